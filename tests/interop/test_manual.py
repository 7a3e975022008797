"""Runs the commands that the manual shows, page by page, as they are typed there.

Servers are left out, since their ports are fixed. One on free ports stands in for them.
"""

import contextlib
import re
import shlex
import shutil
from datetime import datetime

import pytest

from support.plants import LINE, LINE_FILE, ROOT
from support.running import PASSWORD, Scada, add_users, railway, run_cli

SERVERS = ("demo", "run", "sim", "panel")
CLIENTS = ("ctl", "status", "why", "alarms", "ack", "journal", "replay", "instruct")
# The tutorial and the import page need files of their own, and have their own tests.
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES = [page for page in PAGES if page.stem not in ("tutorial", "import")]
SHORTER = {
    "--runs 20 --time 1h": "--runs 1 --time 1min",
    "config/scenarios$": "config/scenarios --match RTE-6",
}


def commands(page):
    text = page.read_text(encoding="utf-8")
    for old, new in SHORTER.items():
        text = re.sub(old, new, text, flags=re.MULTILINE)
    typed = re.findall(r"^\$ consenso (.*)", text, re.MULTILINE)
    shown = [shlex.split(line, comments=True) for line in typed]
    return [words for words in shown if words[0] not in SERVERS and words[:2] != ["cert", "trust"]]


async def set_the_scene(page, line):
    """What the page's prose says has happened."""
    if page == "security":
        add_users(line.security, anna="operator,keyholder@Alba", ctc="dispatcher")
    if page == "journal":
        line.daemon.terminate()
        line.daemon.wait()
        line.file.write_text(LINE.replace("PL3", "PL4"), encoding="utf-8")
        line.start_daemon()
    async with Scada(line.url) as scada:
        if page != "journal":
            await scada.wait("Alba-Bra/Blocks/1/Clear", True)
        if page == "alarms":
            await line.instruct(fault="no_supply", on="Alba-Bra/PL1")
            await scada.wait("Alba-Bra/Crossings/PL1/SupplyFailure", True)
        if page == "operating":
            await line.instruct(fault="jammed", on="Alba-Bra/PL2")
            await scada.accepted("Alba/Routes/S1-toBra/SetRoute")


@pytest.mark.parametrize("page", [*filter(commands, PAGES)], ids=lambda page: page.stem)
async def test_every_command_shown_succeeds(page, tmp_path, monkeypatch):
    shutil.copytree(LINE_FILE.parent, tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    variables = {"CONSENSO_SECURITY_DIR": str(tmp_path / "users"), "CONSENSO_PASSWORD": PASSWORD}
    with contextlib.ExitStack() as stack:
        if any(words[0] in CLIENTS for words in commands(page)):
            line = stack.enter_context(railway(tmp_path, LINE))
            await set_the_scene(page.stem, line)
            variables |= {"CONSENSO_OPCUA": line.url, "CONSENSO_STATE_DIR": str(line.state)}
        for words in commands(page):
            if words[0] == "instruct":
                words += ["--instructor", line.sim.ready["instructor"]]
            if "--at" in words:
                words[words.index("--at") + 1] = datetime.now().isoformat()
            if "--update" in words:
                (tmp_path / words[1]).write_text(f"{LINE}wiring: line.csv\n", encoding="utf-8")
            done = run_cli(*words, stdin=f"{PASSWORD}\n", **variables)
            assert done.returncode == 0, done
