"""`consenso reload` on real daemons, with the simulator behind them and clients on them."""

import asyncio
import json
import time

from asyncua import ua
from pymodbus.client import AsyncModbusTcpClient

from support.changing import railway_before_the_siding, reload_to
from support.plants import edit
from support.recorded import entries
from support.running import Heard, Scada, add_users, fetch, mqtt_listener, run_cli, until

HOME, ROUTE, SIDING = "Alba/Signals/H1", "Alba/Routes/H1-S1", "Bra/Points/03"
OVER_THE_NEW_POINTS = "Bra/Routes/S1-east"
MODEL_CHANGE = ua.ObjectIds.GeneralModelChangeEventType
# The simulator and the daemon may both be starved on a busy test machine.
PATIENT = ("--scan-limit", "5s")


class Statuses(Heard):
    def datachange_notification(self, _node, value, data):
        self.append((data.monitored_item.Value.StatusCode.name, value))


async def watch(scada, path):
    seen = Statuses()
    subscription = await scada.create_subscription(20, seen)
    await subscription.subscribe_data_change(scada.node(path), queuesize=20)
    await until(lambda: seen)
    return seen


async def set_route(scada, route):
    async def is_accepted():
        return (await scada.command(f"{route}/SetRoute"))[0]

    await until(is_accepted, f"{route} to be accepted")
    await scada.wait(f"{route}/State", "Set")


def fingerprint_of(line, text):
    (file := line.folder / "other.yaml").write_text(text, encoding="utf-8")
    built = run_cli("build", file, "-o", line.folder / "other.image", "--json")
    return json.loads(built.stdout)["fingerprint"]


def assert_replays(line):
    replayed = run_cli("replay", line.state, "--json")
    assert json.loads(replayed.stdout)["identical"], replayed


def assert_no_trouble(line):
    assert [one for one in line.log() if one["level"] == "error"] == []
    assert "Traceback" not in line.daemon.log()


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
