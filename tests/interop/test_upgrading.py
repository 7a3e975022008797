"""Follows docs/upgrading.md with the last release itself, and opens the folders that it leaves."""

import contextlib
import json
import os
import re
import shutil
import signal

import pytest

from interop.test_last_release import release  # noqa: F401
from support.plants import LINE, ROOT
from support.running import (
    CONSENSO,
    PASSWORD,
    ROLES,
    Railway,
    Scada,
    free_address,
    run_cli,
    service,
    until,
)
from support.tutorial import follow
from support.versions import RENAMED_POINTS, SIDING

PAGE = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
BEFORE, AFTER = re.split(r"```console\n\$ consenso run .*\n```", PAGE)


def kill(daemon):
    os.killpg(daemon.pid, signal.SIGKILL)
    daemon.wait()


@pytest.fixture
async def old(release, tmp_path, monkeypatch):  # noqa: F811
    """The last release, with a route locked, an M45 standing, a seal broken and a refusal."""
    command = [release / "consenso"]

    def either(log, name, *arguments, **variables):
        chosen = command if name == "run" else CONSENSO
        return service(log, name, *arguments, command=chosen, **variables)

    monkeypatch.setattr("support.running.service", either)
    with contextlib.ExitStack() as stack:
        line = Railway(stack, tmp_path, LINE, "--journal-limit", "1MB")
        command = CONSENSO
        await until(lambda: line.cli("ctl", "SetRoute", "Alba/H1-S2").returncode == 0)
        assert line.cli("ctl", "StartM45", "Bra/02", "Form=7").returncode == 0
        assert line.cli("ctl", "Unseal", "Bra/Release").returncode == 0
        assert line.cli("ctl", "ThrowNormal", "Alba/01").returncode == 1
        async with Scada(line.url) as scada:
            await scada.wait("Alba/Signals/H1/AtStop", False)
        yield line


async def shown(line, *paths):
    async with Scada(line.url) as scada:
        return [await scada.value(path) for path in paths]


def replayed(folder):
    report = json.loads(run_cli("replay", folder, "--json").stdout)
    assert (report["identical"], report["errors"]) == (True, []), report
    return report


async def test_the_recipe_works(old, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert follow(BEFORE) == ["check", "replay", "replay"]
    old.daemon.terminate()
    old.daemon.wait()
    old.start_daemon()
    async with Scada(old.url) as scada:
        await scada.wait("Alba-Bra/Blocks/1/Clear", True)
        await scada.wait("Alba/Points/01/Position", "Reverse")
    variables = {"CONSENSO_OPCUA": old.url, "CONSENSO_PASSWORD": PASSWORD}
    variables["CONSENSO_SECURITY_DIR"] = str(old.security)
    assert follow(AFTER, **variables) == ["journal", "ctl", "replay"]
    assert await shown(old, "Bra/Points/02/M45", "Bra/Keys/Release/Unsealed") == [True, True]


async def test_a_rotated_folder_opens_whole_even_if_the_plant_changed_too(old, tmp_path):
    async with Scada(old.url) as scada:
        while not (old.state / "journal-000003.sqlite").exists():
            await scada.command("Bra/Points/02/StartM45", "線" * 200)
        await scada.command("Bra/Points/02/StartM45", "8")
    kill(old.daemon)
    # As the daemon does at its limit, which would take minutes to reach.
    (old.state / "journal-000001.sqlite").unlink()
    report = replayed(old.state)
    codes = {each["code"] for each in report["not_compared"]}
    assert report["files"] >= 2
    assert codes >= {"uncompared-scans", "uncompared-reasons", "uncompared-alarms"}

    left = shutil.copytree(old.state, tmp_path / "left")
    alarms = [
        f"{station}/Controllers/interlocking/{name}"
        for station in ("Alba", "Bra")
        for name in ("PlantChanged", "PartsHeld", "RestrictionLost")
    ]
    for text, points, raised in ((LINE, "02", 0), (SIDING, "02", 0), (RENAMED_POINTS, "22", 2)):
        shutil.rmtree(old.state)
        shutil.copytree(left, old.state)
        old.file.write_text(text, encoding="utf-8")
        old.start_daemon()
        async with Scada(old.url) as scada:
            await scada.wait("Alba/Routes/H1-S2/Locked", True)
        assert await shown(old, "Bra/Keys/Release/Unsealed") == [True]
        assert await shown(old, *alarms) == [False] * (6 - raised) + [True] * raised
        # A second form is refused while the first stands.
        verdict = json.loads(old.cli("ctl", "StartM45", f"Bra/{points}", "Form=8", "--json").stdout)
        assert verdict["accepted"] == bool(raised), verdict
        kill(old.daemon)
        replayed(old.state)
    assert "M45 stood on Bra/Points/02" in run_cli("journal", old.state, "--type", "note").stdout


async def test_stations_upgrade_one_at_a_time_and_then_link_again(release, tmp_path):  # noqa: F811
    (plant := tmp_path / "plant.yaml").write_text(LINE, encoding="utf-8")
    links = {"Alba": free_address(), "Bra": free_address()}
    secrets = {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_LINK_KEY": "a key for this test"}
    with contextlib.ExitStack() as stack:
        sim_flags = ["--free-ports", "--instructor", "127.0.0.1:0"]
        sim = stack.enter_context(service(tmp_path / "sim.log", "sim", plant, *sim_flags))

        def start(name, command):
            (other,) = links.keys() - {name}
            flags = ["--area", name, "--link", links[name], f"--neighbour={other}={links[other]}"]
            flags += [f"--module={module}={at}" for module, at in sim.ready["modules"].items()]
            flags += ["--opcua", "127.0.0.1:0", "--modbus", "127.0.0.1:0", "--link-timeout", "3s"]
            flags += ["--state-dir", tmp_path / name, "--security-dir", tmp_path / f"{name}-users"]
            log, variables = tmp_path / f"{name}.log", {"CONSENSO_ROLES": ROLES, **secrets}
            return stack.enter_context(
                service(log, "run", plant, *flags, command=command, **variables)
            )

        alba, bra = (start(name, [release / "consenso"]) for name in links)
        async with Scada(bra.ready["opcua"]) as scada:
            await scada.wait("Bra/Links/Alba/Lost", False)
            await until(lambda: accepts(scada, "Bra/Routes/H2-S4/SetRoute"))
            await scada.wait("Bra/Signals/H2/AtStop", False)
        kill(bra)
        bra = start("Bra", CONSENSO)
        await until(lambda: "differs in its plant file, or its release" in bra.log())
        async with Scada(bra.ready["opcua"]) as scada:
            await scada.wait("Bra/Routes/H2-S4/Locked", True)
            assert (await scada.command("Bra/Routes/S4-toAlba/SetRoute"))[:2] == [False, "GEN-1"]
            kill(alba)
            start("Alba", CONSENSO)
            await scada.wait("Bra/Links/Alba/Lost", False)
            await until(lambda: accepts(scada, "Bra/Routes/S4-toAlba/SetRoute"))
            await scada.wait("Bra/Relays/Request-toAlba/Granted", True)
    for station in links:
        replayed(tmp_path / station)


async def accepts(scada, command):
    return (await scada.command(command))[0]
