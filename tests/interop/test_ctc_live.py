"""`consenso ctc` and `consenso dispatch`, against a real daemon, mosquitto and a plain client."""

import json
import signal
from datetime import UTC, datetime

import pytest
from asyncua import ua

from interop.test_manual import commands
from interop.test_mosquitto_and_mbpoll import mosquitto
from support.changing import railway_before_the_siding, reload_to
from support.live_ctc import A_MONDAY, UNDER_CTC, live_ctc
from support.plants import ROOT
from support.running import PASSWORD, Scada, free_address, mqtt_listener, run_cli, service, until

TOPIC = "consenso/langhe/ctc"


async def test_the_ctc_serves_boards_takes_orders_and_outlives_a_kill_and_a_reload(tmp_path):
    broker = free_address()
    with (
        mosquitto(tmp_path, broker),
        railway_before_the_siding(tmp_path, *UNDER_CTC) as line,
        live_ctc(line, *A_MONDAY, "--start", "07:18", "--mqtt", broker) as ctc,
    ):
        async with mqtt_listener(broker) as heard:
            await until(lambda: ctc.picture()["live"])
            await a_booked_train_takes_its_number(ctc, heard)
            the_manuals_orders_succeed(ctc)
            await orders_need_the_role_and_fitting_arguments(ctc)
            await a_stranger_gets_a_placeholder_until_it_is_numbered(ctc, heard)
            wrong_servers_and_second_ctcs_are_refused(ctc)
            await numbers_and_orders_outlive_a_kill(ctc, heard)
            await it_follows_a_reload(ctc)
            await a_lost_daemon_is_told(ctc, heard)


async def a_booked_train_takes_its_number(ctc, heard):
    async with Scada(ctc.line.url) as daemon:
        await daemon.wait("Alba-Bra/Blocks/1/Clear", True)
    await ctc.line.instruct(train="real", at="Alba/S2", length="80", held="yes")
    await until(lambda: ctc.picture()["berths"] == {"Alba/S2": ["201"]})
    assert ctc.dispatch("ExpectLate", "201", "600").returncode == 0

    def first_departure():
        rows = (dict(heard).get(f"{TOPIC}/boards/Alba") or {}).get("departures")
        return rows and rows[0]["delay_s"] >= 600 and rows[0]

    row = await until(first_departure)
    assert (row["number"], row["place"], row["track"]) == ("201", "Bra", "II")
    assert row["booked"] == "2026-03-02T07:20:00+01:00"
    assert "2026-03-02T07:30" < row["expected"] < "2026-03-02T07:35"
    async with Scada(ctc.url, user=None) as board:
        assert await board.value("/Ctc/Berths/Alba/S2/Number") == "201"
        assert (await board.value("/Ctc/Departures/Alba/Numbers"))[:2] == ["201", "103"]
        booked = await board.value("/Ctc/Arrivals/Bra/Booked")
        assert booked[0] == datetime(2026, 3, 2, 6, 23, tzinfo=UTC)
    shown = ctc.dispatch("--board", "alba").stdout.splitlines()
    assert shown[1].split()[:4] == ["07:20", "201", "Bra", "II"]


def the_manuals_orders_succeed(ctc):
    shown = [words for words in commands(ROOT / "docs" / "dispatching.md") if "dispatch" in words]
    assert [ctc.dispatch(*words[1:]).returncode for words in shown] == [0] * 6


async def orders_need_the_role_and_fitting_arguments(ctc):
    refused = ctc.dispatch("Hold", "201", "--json", user="anna")
    assert (refused.returncode, json.loads(refused.stdout)["code"]) == (1, "lacks-dispatcher-role")
    assert ctc.dispatch("Hold", "999").returncode == 1
    async with Scada(ctc.url, user=None) as nobody, Scada(ctc.url, "dora") as dora:
        assert (await nobody.command("/Ctc/Hold", "201", "", True))[:2] == [False, "AUT-1"]
        for wrong in (("201",), ("201", "", "yes"), ("x" * 501, "", True)):
            with pytest.raises(ua.UaStatusCodeError):
                await dora.command("/Ctc/Hold", *wrong)
        with pytest.raises(ua.uaerrors.BadNotWritable):
            await dora.node("/Ctc/Berths/Alba/S2/Number").write_value("666")
        await until(lambda: not ctc.train("201")["held"])
        await dora.accepted("/Ctc/Hold", "201", "", True)
    await until(lambda: ctc.train("201")["held"])


async def a_stranger_gets_a_placeholder_until_it_is_numbered(ctc, heard):
    assert ctc.dispatch("SwitchAutomatic", "station", "Bra", "no").returncode == 0
    await ctc.line.instruct(train="stranger", at="Bra/S1", held="yes")
    found = await until(lambda: [one for one in ctc.picture()["trains"] if one["placeholder"]])
    assert ctc.dispatch("Renumber", found[0]["number"], "W+1").returncode == 0
    await until(lambda: dict(heard).get(f"{TOPIC}/trains/W%2B1"))
    placeholders = [name for name, told in heard if told and told.get("placeholder")]
    assert {dict(heard)[name] for name in placeholders} == {None}


def wrong_servers_and_second_ctcs_are_refused(ctc):
    assert "is a CTC" in run_cli("status", "--opcua", ctc.address).stderr
    assert "is not a CTC" in run_cli("dispatch", "--ctc", ctc.line.url).stderr
    assert "no CTC answers" in run_cli("dispatch", "--ctc", free_address()).stderr
    for password, complaint in ((PASSWORD, "another CTC"), ("wrong", "refused the login")):
        with service(
            ctc.line.folder / "second.log", "ctc", *ctc.flags, CONSENSO_PASSWORD=password
        ) as second:
            assert (second.wait(60), complaint in second.ready["error"]) == (2, True)


async def numbers_and_orders_outlive_a_kill(ctc, heard):
    before = ctc.picture()
    ctc.kill()
    await until(lambda: dict(heard)[f"{TOPIC}/status"]["status"] == "offline")
    ctc.start()
    await until(lambda: dict(heard)[f"{TOPIC}/status"]["quality"] == "good")
    after = ctc.picture()
    assert (after["berths"], after["manual_stations"]) == (before["berths"], ["Bra"])
    assert after["time"] >= before["time"]
    assert ctc.train("201")["held"]


async def it_follows_a_reload(ctc):
    berths = ctc.picture()["berths"]
    assert (await reload_to(ctc.line, ctc.line.after))["accepted"]
    await until(lambda: "the CTC takes it" in ctc.process.log())
    await until(lambda: ctc.picture().get("live"))
    assert ctc.picture()["berths"] == berths


async def a_lost_daemon_is_told(ctc, heard):
    berths = ctc.picture()["berths"]
    await until(lambda: dict(heard)[f"{TOPIC}/boards/Alba"]["quality"] == "good")
    ctc.line.daemon.send_signal(signal.SIGSTOP)
    await until(lambda: dict(heard)[f"{TOPIC}/boards/Alba"]["quality"] == "bad")
    assert [one["code"] for one in ctc.picture()["troubles"]] == ["ctc-daemon-lost"]
    async with Scada(ctc.url, user=None) as board:
        data = await board.data("/Ctc/Berths/Alba/S2/Number")
        assert (data.Value.Value, data.StatusCode.name) == ("201", "UncertainLastUsableValue")
    ctc.line.daemon.send_signal(signal.SIGCONT)
    await until(lambda: ctc.picture()["live"])
    await ctc.line.restart_gateway()
    await until(lambda: "a daemon is lost" in ctc.process.log())
    await until(lambda: ctc.picture()["live"])
    assert ctc.picture()["berths"] == berths
