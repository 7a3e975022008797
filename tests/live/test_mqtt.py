import asyncio
import contextlib
from datetime import UTC, datetime

import pytest

from consenso.demo.broker import embedded_broker
from consenso.gateway import mqtt
from consenso.gateway.view import View
from consenso.plant.model import parse_plant
from consenso.rules.build import build_logic
from plants import DOUBLE, edit
from running import free_address, mqtt_listener, until

LOGIC = build_logic(parse_plant(edit(DOUBLE, "PL1:", "'PL #1+':")))
STATUS = "consenso/brianza/status"


@contextlib.asynccontextmanager
async def publishing(address):
    view = View(LOGIC)
    state = LOGIC.program.initial_state()
    view.update(bytes(state.relays), state.counts, datetime.now(UTC))
    publisher = mqtt.Publisher("brianza", LOGIC, view, address)
    task = asyncio.create_task(publisher.run())
    try:
        yield publisher
    finally:
        task.cancel()
        await asyncio.wait([task])


@pytest.fixture(autouse=True)
def _quick_reconnect(monkeypatch):
    monkeypatch.setattr(mqtt, "RECONNECT_DELAY_S", 0.3)


async def test_every_element_is_published_and_ids_stay_text_in_topics():
    address = free_address()
    async with embedded_broker(address), mqtt_listener(address) as heard:
        async with publishing(address):
            await until(lambda: STATUS in dict(heard))
            await until(lambda: len(dict(heard)) == len(LOGIC.elements) + 1)
            assert dict(heard)[STATUS]["status"] == "online"
        await until(lambda: dict(heard)[STATUS]["status"] == "offline")
    crossing = dict(heard)["consenso/brianza/Cantù-Mariano/crossings/PL %231%2B"]
    assert crossing["element"] == "Cantù-Mariano/Crossings/PL #1+"
    assert (crossing["schema"], crossing["quality"]) == (1, "bad")
    assert (crossing["state"]["Open"], crossing["alarms"]["SupplyFailure"]) == (False, True)


async def test_a_broker_that_comes_late_gets_the_state_and_a_count_of_dropped_events(monkeypatch):
    monkeypatch.setattr(mqtt, "MAX_QUEUED_EVENTS", 5)
    address = free_address()
    async with publishing(address) as publisher:
        for number in range(8):
            publisher.event({"number": number}, datetime.now(UTC))
        await asyncio.sleep(0.1)
        async with embedded_broker(address), mqtt_listener(address) as heard:
            await until(lambda: STATUS in dict(heard) and len(dict(heard)) > len(LOGIC.elements))
            assert dict(heard)[STATUS]["dropped_events"] == 3
