import asyncio
import time
from urllib.parse import quote

import aiomqtt
import psutil
import pytest
from amqtt.broker import Broker

from consenso.apps.demo.broker import embedded_broker
from consenso.base.reasons import Reason
from consenso.base.wording import show
from consenso.gateway import mqtt
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from consenso.protocol.events import LoginEvent
from support import telemetry
from support.plants import DOUBLE, edit
from support.running import PATIENCE_S, free_address, mqtt_listener, until

PLANT = parse_plant(edit(DOUBLE, "PL1:", "'PL #1+':"))
LOGIC = build_logic(PLANT)
ELEMENTS = len(LOGIC.elements) + len(PLANT.layout.stations)
STATUS = "consenso/brianza/status"


def publishing(address):
    return telemetry.publishing(address, PLANT)


@pytest.fixture(autouse=True)
def _quick_reconnect(monkeypatch):
    monkeypatch.setattr(mqtt, "RECONNECT_DELAY_S", 0.3)


async def test_every_element_is_published_and_ids_stay_text_in_topics():
    address = free_address()
    async with embedded_broker(address), mqtt_listener(address) as heard:
        async with publishing(address):
            await until(lambda: STATUS in dict(heard))
            await until(lambda: len(dict(heard)) == ELEMENTS + 1)
            assert dict(heard)[STATUS]["status"] == "online"
        await until(lambda: dict(heard)[STATUS]["status"] == "offline")
    crossing = dict(heard)["consenso/brianza/Cantù-Mariano/crossings/PL %231%2B"]
    why = crossing["reasons"]["Reason"]
    told = Reason(why["code"], why["rule"], why["element"], tuple(why["parameters"].items()))
    assert show(told) == crossing["state"]["Reason"]
    assert crossing["element"] == "Cantù-Mariano/Crossings/PL #1+"
    assert (crossing["schema"], crossing["quality"]) == (1, "bad")
    assert (crossing["state"]["Open"], crossing["alarms"]["SupplyFailure"]) == (False, True)


async def test_a_broker_that_comes_late_gets_the_state_and_a_count_of_dropped_events(monkeypatch):
    monkeypatch.setattr(mqtt, "MAX_QUEUED_EVENTS", 5)
    address = free_address()
    async with publishing(address) as publisher:
        for number in range(8):
            publisher.event(LoginEvent(time.time(), str(number), "host", True))
        await asyncio.sleep(0.1)
        async with embedded_broker(address), mqtt_listener(address) as heard:
            await until(lambda: STATUS in dict(heard) and len(dict(heard)) > ELEMENTS)
            assert dict(heard)[STATUS]["dropped_events"] == 3


async def test_no_state_waits_for_the_broker_to_confirm_an_event(monkeypatch):
    unconfirmed = asyncio.Event()

    async def never_confirmed(*_):
        unconfirmed.set()
        await asyncio.Future()

    monkeypatch.setattr(mqtt.Publisher, "_publish_event", never_confirmed)
    address, crossing = free_address(), next(iter(PLANT.layout.crossings))
    async with (
        embedded_broker(address),
        mqtt_listener(address) as heard,
        publishing(address) as publisher,
    ):
        publisher.event(LoginEvent(time.time(), "anna", "host", True))
        await until(lambda: unconfirmed.is_set() and len(dict(heard)) == ELEMENTS + 1)
        heard.clear()
        publisher.changed(crossing)
        await until(lambda: crossing.path in [said.get("element") for _, said in heard])


async def test_a_broker_that_restarts_with_nothing_retained_gets_the_whole_state_again():
    address = free_address()
    async with publishing(address):
        for _ in range(2):
            async with embedded_broker(address), mqtt_listener(address) as heard:
                await until(lambda heard=heard: len(dict(heard)) == ELEMENTS + 1)


async def test_the_demo_s_broker_sends_a_client_only_what_it_subscribed_to():
    address = free_address()
    async with embedded_broker(address), publishing(address):
        await telemetry.until_status(address, STATUS, "online")
        assert (await telemetry.retained(address, "consenso/+/+/crossings/+")).keys() == {
            f"consenso/brianza/{ref.area}/crossings/{quote(ref.id, safe=' ')}"
            for ref in PLANT.layout.crossings
        }


async def test_the_demo_s_broker_listens_on_loopback_only():
    address = free_address()
    async with embedded_broker(address):
        listening = [one.laddr for one in psutil.Process().net_connections() if not one.raddr]
        assert [one.ip for one in listening if one.port == address.port] == ["127.0.0.1"]


@pytest.mark.parametrize("callback", ["_on_connect", "_on_publish"])
async def test_a_cancellation_that_comes_with_the_broker_s_answer_is_not_lost(
    monkeypatch, callback
):
    """Before Python 3.12, the wait_for in aiomqtt drops it."""
    original, cancelled = getattr(aiomqtt.Client, callback), []

    def answer_and_cancel(*arguments):
        original(*arguments)
        if not cancelled:
            name = "Publisher.run" if callback == "_on_connect" else "Publisher._publish"
            cancelled.extend(t for t in asyncio.all_tasks() if t.get_coro().__qualname__ == name)
            asyncio.get_running_loop().call_soon(cancelled[0].cancel)

    monkeypatch.setattr(aiomqtt.Client, callback, answer_and_cancel)
    address = free_address()
    async with embedded_broker(address), publishing(address):
        await until(lambda: cancelled and cancelled[0].cancelled(), "the task to end", 10)


async def test_a_broker_that_hangs_as_it_shuts_down_does_not_hold_up_the_demo(monkeypatch):
    shutdown, finished = Broker.shutdown, []

    async def hang(broker):
        await shutdown(broker)
        await asyncio.sleep(PATIENCE_S)
        finished.append(broker)

    monkeypatch.setattr(Broker, "shutdown", hang)
    async with embedded_broker(free_address()):
        pass
    assert finished == []
