"""`consenso reload` on real daemons, with the simulator behind them and clients on them."""

import asyncio
import contextlib
import json
import os
import signal
import time

from asyncua import ua
from pymodbus.client import AsyncModbusTcpClient

from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.reader import Reader
from support.changing import (
    WITH_SIDING,
    assert_no_trouble,
    assert_replays,
    fingerprint_of,
    railway_before_the_siding,
    reload_to,
    set_route,
    watch,
    write_pinned,
)
from support.plants import LINE, edit
from support.recorded import entries
from support.running import (
    PASSWORD,
    ROLES,
    Scada,
    add_users,
    fetch,
    free_address,
    mqtt_listener,
    run_cli,
    service,
    until,
)

HOME, ROUTE, SIDING = "Alba/Signals/H1", "Alba/Routes/H1-S1", "Bra/Points/03"
OVER_THE_NEW_POINTS = "Bra/Routes/S1-east"
STATIONS = ("Alba", "Bra")
MODEL_CHANGE = ua.ObjectIds.GeneralModelChangeEventType
# The simulator and the daemon may both be starved on a busy test machine.
PATIENT = ("--scan-limit", "5s")


async def test_a_siding_comes_and_goes_while_everything_else_runs_on(tmp_path, broker):
    flags = *PATIENT, "--mqtt", broker, "--metrics", "127.0.0.1:0"
    with railway_before_the_siding(tmp_path, *flags) as line:
        async with Scada(line.url) as scada, mqtt_listener(broker) as published:
            await set_route(scada, ROUTE)
            await set_route(scada, "Bra/Routes/S3-toAlba")
            await scada.wait("Bra/Signals/S3/AtStop", False)
            await scada.accepted("Alba/Keys/Resume/Unseal")
            alarms, changes = await scada.hear(), await scada.hear(event_type=MODEL_CHANGE)
            await scada.refresh(alarms)
            (unsealed,) = await until(lambda: alarms.having(ConditionName="Unsealed"))
            steady = [f"{HOME}/AtStop", "Bra/Signals/S3/AtStop", "Alba-Bra/Crossings/PL3/State"]
            seen = [await watch(scada, path) for path in steady]
            fingerprints = await watch(scada, "/Plant/Fingerprint")
            began = time.time()

            report = await reload_to(line, line.after)
            assert report["accepted"], report
            assert SIDING in report["added"]
            assert report["fingerprint"] == fingerprint_of(line, line.after)
            assert await scada.value("/Plant/Text") == line.after
            await until(lambda: fingerprints[-1] == ("Good", report["fingerprint"]))
            (event,) = await until(lambda: changes)
            assert (SIDING, 1) in [(one.Affected.Identifier, one.Verb) for one in event["Changes"]]

            # The new points were read before the first scan, and everything knows them.
            position = await watch(scada, f"{SIDING}/Position")
            assert await scada.value(f"{SIDING}/Position") == "Normal"
            await scada.accepted(f"{SIDING}/ThrowReverse")
            await scada.wait(f"{SIDING}/Position", "Reverse")
            topic = "consenso/langhe/Bra/points/03"
            await until(lambda: dict(published).get(topic))
            assert (await asyncio.to_thread(line.cli, "why", "Bra/G")).returncode == 0
            health = json.loads(fetch(f"{line.daemon.ready['metrics']}/health")[1])
            assert (health["status"], health["fingerprint"]) == ("ok", report["fingerprint"])
            async with AsyncModbusTcpClient(line.modbus.host, port=line.modbus.port) as modbus:
                at = line.at["discrete_input", f"{SIDING}/DetectedReverse"]
                assert (await modbus.read_discrete_inputs(at)).bits[0]

            # An event from before the reload can still be acknowledged.
            alarm = scada.node("Alba/Keys/Resume/Unsealed")
            method = ua.NodeId(ua.ObjectIds.AcknowledgeableConditionType_Acknowledge)
            await alarm.call_method(method, unsealed["EventId"], ua.LocalizedText("seen"))

            await scada.accepted(f"{SIDING}/ThrowNormal")
            await scada.wait(f"{SIDING}/Position", "Normal")
            back = await reload_to(line, line.before)
            assert (back["accepted"], back["removed"]) == (True, report["added"])
            assert back["fingerprint"] == line.daemon.ready["fingerprint"]
            await until(lambda: position[-1][0] == "BadNodeIdUnknown")
            await until(lambda: dict(published)[topic] is None)
            assert await scada.value("Alba/Keys/Resume/Unsealed/AckedState/Id") is True

            assert (await reload_to(line, line.after))["accepted"]
            await until(lambda: position[-1][0] == "Good")
            assert [len(values) for values in seen] == [1, 1, 1]
            assert {one["ConditionName"] for one in alarms.having(Retain=True)} == {"Unsealed"}
        assert not (await line.instruct())["hazards"]
        assert_no_trouble(line)
        since = [entry for entry in entries(line.state) if entry.time > began]
        assert {entry.element for entry in since if entry.type == "output"} == {SIDING}
        told = [(entry.type, entry.value) for entry in since if entry.name == "Reload"]
        assert told == [("note", None), ("command", True)] * 3
        assert_replays(line)


async def test_refusals_name_their_cause_and_a_crash_then_brings_back_the_old_program(tmp_path):
    with railway_before_the_siding(tmp_path, *PATIENT) as line:
        add_users(line.security, anna="operator", bruno="maintainer@Bra")
        old = line.daemon.ready["fingerprint"]
        assert (await reload_to(line, line.before))["code"] == "reload-changes-nothing"
        for user, code in (("anna", "lacks-maintainer-role"), ("bruno", "user-works-elsewhere")):
            assert (await reload_to(line, line.after, CONSENSO_USER=user))["code"] == code
        renamed = await reload_to(line, edit(line.before, "plant: langhe", "plant: roero"))
        assert renamed["code"] == "reload-of-another-plant"

        async def crash_and_find_the_old_program():
            line.daemon.kill()
            line.daemon.wait()
            line.start_daemon()
            assert line.daemon.ready["fingerprint"] == old
            assert "the last reload did not take" in line.daemon.log()
            async with Scada(line.url) as scada:
                assert await scada.value(f"{OVER_THE_NEW_POINTS}/Locked")

        async with Scada(line.url) as scada:
            await set_route(scada, OVER_THE_NEW_POINTS)
        in_use = await reload_to(line, line.after)
        assert (in_use["code"], in_use["rule"]) == ("reload-in-use", "GEN-3")
        assert "Bra/S1-east" in in_use["message"]
        assert "Bra/S1-east" in [use["element"] for use in in_use["in_use"]]
        await crash_and_find_the_old_program()

        broken = await reload_to(line, edit(line.before, "track: west, ", "track: vest, "))
        assert broken["code"] == "reload-fails-check"
        assert [error["element"] for error in broken["errors"]] == [broken["element"]]
        await crash_and_find_the_old_program()
        refusals = [entry for entry in entries(line.state) if entry.name == "Reload"][1:]
        assert [entry.value for entry in refusals] == [False] * 5

        # Whoever stops the daemon on purpose wants the file as it is.
        line.file.write_text(line.after, encoding="utf-8")
        line.daemon.terminate()
        line.daemon.wait()
        line.start_daemon()
        assert line.daemon.ready["fingerprint"] != old
        assert_replays(line)


async def test_a_timer_runs_on_and_a_gateway_that_dies_meanwhile_gets_the_new_plant(tmp_path):
    with railway_before_the_siding(tmp_path, *PATIENT) as line:
        async with Scada(line.url) as scada:
            await set_route(scada, "Alba/Routes/S1-toBra")
        reloading = asyncio.create_task(reload_to(line, line.after))
        await until(lambda: "reloading" in [one["event"] for one in line.log()])
        os.kill(line.daemon.ready["pids"]["gateway"], signal.SIGKILL)
        assert (await reloading)["accepted"]
        async with Scada(line.url) as scada:
            await scada.wait("/Plant/Text", line.after)
            await scada.wait("Alba/Signals/S1/AtStop", False)
        old, new = journal_files(line.state)
        with Reader(new) as reader:
            opening = reader.state("first")
        with Reader(old) as reader:
            last_clock = max(mark.clock_ns for mark in reader.marks(opening.scan))
        running = [start for start in opening.timer_starts if start is not None]
        assert running
        assert max(running) <= last_clock
        assert_replays(line)


async def test_a_kill_at_any_step_leaves_one_program_whole(tmp_path):
    """Each kill waits for a sign of its step: the order, the build, the swap, or the new file."""
    with railway_before_the_siding(tmp_path, *PATIENT) as line:
        texts = {fingerprint_of(line, text): text for text in (line.before, line.after)}
        async with Scada(line.url) as scada:
            await set_route(scada, ROUTE)
            await scada.accepted("Bra/Points/01/StartM45", "worn")
        mark = line.state / "untaken-file.json"
        signs = {
            "marked": lambda _: mark.exists(),
            "built": lambda _: mark.exists() and "not yet" not in mark.read_text(),
            "swapped": lambda _: "the reload is done" in line.daemon.log(),
            "recorded": lambda files: journal_files(line.state) != files,
        }
        for step, has_come in signs.items():
            mark.unlink(missing_ok=True)
            old, files = line.daemon.ready["fingerprint"], journal_files(line.state)
            (new,) = texts.keys() - {old}
            line.file.write_text(texts[new], encoding="utf-8")
            async with Scada(line.url) as scada:
                asking = asyncio.create_task(scada.command("/Plant/Reload", ""))
                while not has_come(files):
                    await asyncio.sleep(0.001)
                line.daemon.kill()
                line.daemon.wait()
                asking.cancel()
            line.start_daemon()
            running = line.daemon.ready["fingerprint"]
            assert running in {"marked": [old], "recorded": [new]}.get(step, [old, new]), step
            async with Scada(line.url) as scada:
                assert await scada.value("/Plant/Text") == texts[running]
                assert await scada.value(f"{ROUTE}/Locked")
                assert await scada.value("Bra/Points/01/M45")
                for alarm in ("PlantChanged", "StateDamaged", "PartsHeld"):
                    assert not await scada.value(f"Bra/Controllers/interlocking/{alarm}"), step
        assert_replays(line)


async def test_one_station_takes_a_new_image_and_its_neighbour_notices_nothing(tmp_path):
    before = write_pinned(tmp_path, LINE, "wiring.csv")
    plant, images = tmp_path / "plant.yaml", {name: tmp_path / f"{name}.image" for name in STATIONS}
    for image in images.values():
        assert run_cli("build", plant, "-o", image).returncode == 0
    assert write_pinned(tmp_path, WITH_SIDING, "wiring.csv") != before
    links = {name: free_address() for name in STATIONS}
    login = {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_SECURITY_DIR": str(tmp_path / "security")}
    with contextlib.ExitStack() as stack:
        flags = "--free-ports", "--instructor", "127.0.0.1:0"
        sim = stack.enter_context(service(tmp_path / "sim.log", "sim", plant, *flags))
        urls = {}
        for name, other in (STATIONS, STATIONS[::-1]):
            flags = [*PATIENT, "--area", name, "--link", links[name], "--link-timeout", "5s"]
            flags += [f"--neighbour={other}={links[other]}", "--state-dir", tmp_path / name]
            flags += [f"--module={module}={at}" for module, at in sim.ready["modules"].items()]
            flags += ["--opcua", "127.0.0.1:0", "--modbus", "127.0.0.1:0"]
            secrets = {"CONSENSO_LINK_KEY": "a key for this test", "CONSENSO_ROLES": ROLES, **login}
            daemon = service(tmp_path / f"{name}.log", "run", images[name], *flags, **secrets)
            urls[name] = stack.enter_context(daemon).ready["opcua"]
        async with Scada(urls["Alba"]) as alba, Scada(urls["Bra"]) as bra:
            await set_route(alba, "Alba/Routes/S1-toBra")
            await alba.wait("Alba/Signals/S1/AtStop", False)
            seen = [
                await watch(alba, "Alba/Signals/S1/AtStop"),
                await watch(alba, "Alba/Links/Bra/Lost/ActiveState/Id"),
                await watch(bra, "Bra/Links/Alba/Lost/ActiveState/Id"),
            ]

            def reload():
                result = run_cli("reload", "--opcua", urls["Bra"], "--json", **login)
                return json.loads(result.stdout)

            images["Bra"].write_bytes(images["Bra"].read_bytes()[:-1])
            assert (await asyncio.to_thread(reload))["code"] == "reload-cannot-run"
            assert run_cli("build", plant, "--area", "Bra", "-o", images["Bra"]).returncode == 0
            assert SIDING in (await asyncio.to_thread(reload))["added"]
            await bra.accepted(f"{SIDING}/ThrowReverse")
            await bra.wait(f"{SIDING}/Position", "Reverse")
            assert [len(values) for values in seen] == [1, 1, 1]
