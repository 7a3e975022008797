"""Follows docs/upgrading.md with the last release itself, and opens the folders that it leaves."""

import contextlib
import json
import re
import shutil

import pytest

from support.plants import LINE, ROOT
from support.running import (
    CONSENSO,
    PASSWORD,
    Railway,
    Scada,
    run_cli,
    service,
    until,
)
from support.stations import Stations, kill
from support.tutorial import follow
from support.versions import RENAMED_POINTS, SIDING

PAGE = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
BEFORE, AFTER = re.split(r"```console\n\$ consenso run .*\n```", PAGE)


@pytest.fixture
async def old(release, tmp_path, monkeypatch):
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


async def test_stations_upgrade_one_at_a_time_and_then_link_again(release, tmp_path):
    with contextlib.ExitStack() as stack:
        line = Stations(stack, tmp_path)
        for station in line.links:
            line.start(station, [release / "consenso"])
        async with Scada(line.url("Bra")) as scada:
            await scada.wait("Bra/Links/Alba/Lost", False)
            await until(lambda: accepts(scada, "Bra/Routes/H2-S4/SetRoute"))
            await scada.wait("Bra/Signals/H2/AtStop", False)
        kill(line.daemons["Bra"])
        line.start("Bra")
        await until(lambda: "or its release" in line.daemons["Bra"].log())
        async with Scada(line.url("Bra")) as scada:
            await scada.wait("Bra/Routes/H2-S4/Locked", True)
            assert (await scada.command("Bra/Routes/S4-toAlba/SetRoute"))[:2] == [False, "GEN-1"]
            kill(line.daemons["Alba"])
            line.start("Alba")
            await scada.wait("Bra/Links/Alba/Lost", False)
            await until(lambda: accepts(scada, "Bra/Routes/S4-toAlba/SetRoute"))
            await scada.wait("Bra/Relays/Request-toAlba/Granted", True)
    for station in line.links:
        replayed(tmp_path / station)


async def accepts(scada, command):
    return (await scada.command(command))[0]
