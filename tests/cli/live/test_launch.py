"""`consenso run` as a real process: what it becomes, what that loads, and how a start ends."""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.plants import ROOT, SHORT, edit
from support.running import CONSENSO, PASSWORD, PATIENCE_S, is_running, run_cli, service

REPORT_MODULES = """
import atexit, json, sys

def report(before=set(sys.modules)):
    loaded = [name for name, module in sys.modules.items() if module and name not in before]
    with open("modules.json", "w") as file:
        json.dump({name: getattr(sys.modules[name], "__file__", "") for name in loaded}, file)

if "consenso.controller" in sys.orig_argv:
    atexit.register(report)
"""
OUR_PACKAGES = {
    "consenso",
    "consenso.base",
    "consenso.controller",
    "consenso.controller.change",
    "consenso.controller.commands",
    "consenso.controller.field",
    "consenso.controller.journal",
    "consenso.controller.reloading",
    "consenso.controller.neighbours",
    "consenso.kernel",
    "consenso.kernel.channels",
    "consenso.kernel.image",
    "consenso.kernel.ladder",
    "consenso.kernel.scan",
    "consenso.kernel.wiring",
    "consenso.protocol",
}
LIBRARIES = {"msgspec", "structlog", "wasmtime"}


@pytest.fixture(scope="module")
def image():
    """Its modules are at ports that are held here, and never answer."""
    with contextlib.ExitStack() as stack:
        text = SHORT
        for area in ("A", "B", "A-B"):
            held = stack.enter_context(socket.socket())
            held.bind(("127.0.0.1", 0))
            module = f"    modules: {{io: {{address: 127.0.0.1:{held.getsockname()[1]}}}}}\n"
            text = edit(text, f"\n  {area}:\n", f"\n  {area}:\n{module}")
        yield build_image(parse_plant(text))


def flags(folder):
    places = "--state-dir", folder / "state", "--security-dir", folder / "security"
    return *places, "--opcua", "127.0.0.1:0", "--modbus", "127.0.0.1:0"


@pytest.fixture(scope="module")
def life(tmp_path_factory, image):
    """A daemon that ran from an image alone, took commands, and was stopped."""
    folder = tmp_path_factory.mktemp("life")
    (folder / "short.image").write_bytes(image.data)
    (folder / "sitecustomize.py").write_text(REPORT_MODULES)
    variables = {"PYTHONPATH": str(folder), "CONSENSO_PASSWORD": PASSWORD}
    with service(folder / "log", "run", "short.image", *flags(folder), **variables) as daemon:
        assert "opcua" in daemon.ready, daemon.log()
        client = "--opcua", daemon.ready["opcua"], "--security-dir", folder / "security"
        daemon.verdicts = [
            run_cli("ctl", *words, *client, CONSENSO_PASSWORD=PASSWORD).returncode
            for words in (("SetRoute", "A/S1-toB"), ("OfferControl", "A/Control"))
        ]
        daemon.words = subprocess.check_output(["ps", "-ww", "-o", "args=", "-p", str(daemon.pid)])
        daemon.children = children(daemon.pid)
    daemon.modules = json.loads((folder / "modules.json").read_text())
    return daemon


def children(pid):
    listed = subprocess.check_output(["ps", "-A", "-o", "pid=", "-o", "ppid="], text=True)
    pairs = (map(int, line.split()) for line in listed.splitlines())
    return [child for child, parent in pairs if parent == pid]


def test_the_process_becomes_the_controller_of_that_image(life, image):
    assert (life.ready["fingerprint"], life.ready["pids"]["vital"]) == (image.fingerprint, life.pid)
    assert life.children == [life.ready["pids"]["gateway"]]
    assert (life.verdicts, life.returncode) == ([1, 0], 0)
    assert b"consenso.controller" in life.words
    assert PASSWORD.encode() not in life.words


def test_the_vital_process_imports_only_these(life):
    ours = {name: path for name, path in life.modules.items() if name.startswith("consenso")}
    assert {name for name, path in ours.items() if path.endswith("__init__.py")} == OUR_PACKAGES
    assert ours.keys().isdisjoint({"consenso.kernel.lookup", "consenso.kernel.image.writing"})
    others = {name.partition(".")[0] for name in life.modules.keys() - ours.keys()}
    others -= {*sys.stdlib_module_names, "typing_extensions"}
    assert {name for name in others if not name.startswith("_sysconfigdata")} == LIBRARIES


def test_the_safety_page_states_its_size(life):
    package = ROOT / "service" / "consenso"
    files = [Path(path) for name, path in life.modules.items() if name.startswith("consenso")]
    files += package / "controller" / "__main__.py", *package.glob("kernel/**/*.wat")
    lines = sum(len(file.read_text("utf-8").splitlines()) for file in files)
    page = (ROOT / "docs" / "safety.md").read_text("utf-8")
    stated = re.findall(r"([\d,]+)\s+lines\s+of\s+ours", page)
    assert [int(figure.replace(",", "")) for figure in stated] == [pytest.approx(lines, rel=0.04)]


def start(folder, *words):
    command = [*CONSENSO, "run", *map(str, (*flags(folder), *words)), "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=folder, text=True, start_new_session=True, **pipes)


@pytest.mark.parametrize(
    ("words", "status", "key", "cause"),
    [
        (["bad.yaml"], 1, "errors", "bad.yaml:"),
        (["cut.image"], 2, "error", "consenso: cannot read cut.image: the image is cut short"),
        (["short.image", "--state-dir", "bad.yaml"], 2, "error", "consenso: cannot keep the"),
    ],
)
def test_a_failed_start_is_told_once_by_either_process(tmp_path, image, words, status, key, cause):
    (tmp_path / "bad.yaml").write_text("format: 1\nplant: [\n")
    (tmp_path / "short.image").write_bytes(image.data)
    (tmp_path / "cut.image").write_bytes(image.data[:-1])
    with start(tmp_path, *words) as process:
        out, err = process.communicate(timeout=PATIENCE_S)
    assert (process.returncode, list(json.loads(out))) == (status, [key])
    assert (err.startswith(cause), len(err.splitlines())) == (True, 1), err


@pytest.mark.parametrize(
    ("send", "number", "status"),
    [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGTERM, -signal.SIGTERM)],
)
def test_a_start_is_stopped_without_a_word_or_a_stray_process(tmp_path, send, number, status):
    # The launcher waits for ever to open a pipe that nobody writes.
    os.mkfifo(tmp_path / "plant.yaml")
    with start(tmp_path, "plant.yaml") as process:
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not (launcher := children(process.pid)):
                assert time.monotonic() < deadline
            send(process.pid, number)
            assert process.communicate(timeout=PATIENCE_S) == ("", "")
        finally:
            process.kill()
    assert process.returncode == status
    while is_running(*launcher):
        assert time.monotonic() < deadline
