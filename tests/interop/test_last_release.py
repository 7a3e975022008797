"""The two promises, against the last release itself, installed from git."""

import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from consenso import api
from support.plants import LINE, ROOT
from support.release import LAST_RELEASE
from support.running import PASSWORD, Railway, run_cli, service, until
from support.shuffling import shuffled

ITS_EDITION = "1"


@pytest.fixture(scope="module")
def its_config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    archive = subprocess.check_output(["git", "archive", LAST_RELEASE, "config"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder / "config"


def output(*command, **variables):
    return subprocess.check_output(command, text=True, env=os.environ | variables)


def test_every_name_address_and_stored_program_of_its_plants_is_kept(release, its_config, tmp_path):
    its_own = [*its_config.glob("*.yaml"), *its_config.glob("scenarios/plants/*")]
    todays = (ROOT / "config" / "scenarios" / "plants").glob("*")
    its_names = {plant.name for plant in its_own}
    plants = [*its_own, *(plant for plant in todays if plant.name not in its_names)]
    for plant in its_config.glob("*.yaml"):
        plants.append(reordered := tmp_path / plant.name)
        reordered.write_text(shuffled(plant.read_text(encoding="utf-8"), 1), encoding="utf-8")
    script = Path(__file__).with_name("describe_release.py")
    then = json.loads(output(release / "python", script, *plants))
    now = json.loads(output(sys.executable, script, *plants, EDITION=ITS_EDITION))
    assert len(then) > 80
    assert set(map(str, its_own)) <= set(then)
    for name, promised in then.items():
        assert set(promised["names"]) - set(now[name]["names"]) == set(), name
        assert promised["fingerprint"] == now[name]["fingerprint"], name


def test_its_scenarios_pass_unchanged(its_config):
    outcomes = list(map(api.run_scenario, api.load_scenarios([its_config / "scenarios"])))
    assert len(outcomes) == 522
    assert [outcome.explain() for outcome in outcomes if not outcome.passed] == []


async def test_its_killed_daemon_is_taken_over_with_every_lock(release, tmp_path, monkeypatch):
    command = [release / "consenso"]

    def either(log, *arguments, **variables):
        return service(log, *arguments, command=command, **variables)

    monkeypatch.setattr("support.running.service", either)
    with contextlib.ExitStack() as stack:
        line = Railway(stack, tmp_path, LINE)
        await until(lambda: line.cli("ctl", "SetRoute", "Alba/H1-S2").returncode == 0)
        assert line.cli("ctl", "StartM45", "Bra/02", "Form=7").returncode == 0
        os.killpg(line.daemon.pid, signal.SIGKILL)
        line.daemon.wait()

        command = [sys.executable, "-m", "consenso"]
        line.start_daemon()

        def its_client(*arguments):
            variables = {"CONSENSO_OPCUA": line.url, "CONSENSO_PASSWORD": PASSWORD}
            variables["CONSENSO_SECURITY_DIR"] = str(line.security)
            ctl = [release / "consenso", "ctl", *arguments, "--json"]
            reply = subprocess.run(ctl, capture_output=True, env=os.environ | variables)
            return json.loads(reply.stdout)

        await until(lambda: its_client("SetRoute", "Bra/S3-toAlba")["accepted"])
        assert its_client("ThrowNormal", "Alba/01")["rule"] == "RTE-2"
        assert its_client("SetRoute", "Bra/S1-east")["rule"] == "TCL-6"
    replayed = json.loads(run_cli("replay", line.state, "--json").stdout)
    assert (replayed["identical"], replayed["files"], replayed["errors"]) == (True, 2, [])
