"""Retained topics of what the plant no longer has are cleared, and nobody else's are."""

import json

import pytest

from consenso.apps.demo.broker import embedded_broker
from consenso.gateway import mqtt_leftovers
from consenso.gateway.mqtt_leftovers import LIST_NAME
from support.plants import SHORT, edit
from support.running import free_address
from support.telemetry import (
    REBUILT,
    SUBSCRIBE,
    plant_of,
    proxy_to,
    publishing,
    retain,
    retained,
    run_once,
    until_status,
)

OURS = {"schema": 1, "time": "2026-01-01T00:00:00.000Z", "quality": "good"}
FOREIGN = {
    "consenso/short/A/signals/notes": b"painted in May",
    "consenso/short/A/signals/bytes": b"\xff\xfe\x00",
    "consenso/short/A/signals/list": b"[1]",
    "consenso/short/A/signals/copy": json.dumps(OURS | {"element": "A/Signals/S2"}).encode(),
    "consenso/short/A/cameras/1": json.dumps(OURS | {"element": "A/Cameras/1"}).encode(),
    "consenso/short/A/signals/S2/label": b"platform 2",
    "consenso/short/status/dashboard": b'{"status": "offline"}',
    "weather/short/A/signals/S2": b"rain",
}


async def topics_on_a_new_broker(*plants):
    async with embedded_broker(address := free_address()):
        for plant in plants:
            await run_once(address, plant)
        return (await retained(address)).keys()


def under(prefix, topics):
    return {name: payload for name, payload in topics.items() if name.startswith(prefix)}


async def test_renamed_and_removed_elements_and_areas_go_and_all_else_stays(broker):
    await run_once(broker, plant_of(edit(SHORT, "plant: short", "plant: short2")))
    await retain(broker, FOREIGN)
    others = await retained(broker)
    await run_once(broker, plant_of(SHORT))
    assert "consenso/short/A-B/crossings/PL" in await retained(broker)
    await run_once(broker, plant_of(REBUILT))
    now = await retained(broker)
    assert now.keys() - others.keys() == await topics_on_a_new_broker(plant_of(REBUILT))
    assert others.items() <= now.items()


async def test_a_member_that_is_gone_goes_from_its_element(broker):
    topic = "consenso/short/A/signals/S1"
    await retain(broker, {topic: json.dumps(OURS | {"element": "A/Signals/S1", "state": {"X": 1}})})
    await run_once(broker, plant_of(SHORT))
    state = json.loads((await retained(broker))[topic])["state"]
    assert ("X" in state, "AtStop" in state) == (False, True)


async def test_a_station_s_daemon_clears_its_own_areas_and_not_its_neighbour_s(broker):
    for station in "AB":
        await run_once(broker, plant_of(SHORT, station))
    before = await retained(broker)
    renamed = edit(SHORT, "S2:", "S9:", "S: {", "T: {", "PL:", "PL9:")
    await run_once(broker, plant_of(renamed, "A"))
    now = await retained(broker)
    assert {"consenso/short/A/signals/S2", "consenso/short/A-B/crossings/PL"}.isdisjoint(now)
    for prefix in ("consenso/short/B/", "consenso/short/status/B"):
        assert under(prefix, now) == under(prefix, before) != {}


@pytest.mark.parametrize("says_its_areas", [True, False])
async def test_a_station_that_our_file_lacks_is_cleared_only_once_its_daemon_is_offline(
    broker, says_its_areas
):
    status = "consenso/short/status/B"
    async with publishing(broker, plant_of(SHORT, "B")):
        await until_status(broker, status, "online")
        if not says_its_areas:
            await retain(broker, {status: json.dumps(OURS | {"status": "online"})})
        before = await retained(broker)
        await run_once(broker, plant_of(REBUILT, "A"))
        assert before.keys() <= (await retained(broker)).keys()
    await until_status(broker, status, "offline")
    await run_once(broker, plant_of(REBUILT, "A"))
    assert before.keys().isdisjoint(await retained(broker))


async def test_without_a_subscription_the_list_in_the_state_folder_serves(
    broker, tmp_path, monkeypatch
):
    monkeypatch.setattr(mqtt_leftovers, "SURVEY_LIMIT_S", 0.2)
    async with proxy_to(broker) as proxy:
        proxy.hangs_up_on = SUBSCRIBE
        for text in (SHORT, REBUILT):
            await run_once(broker, plant_of(text), tmp_path, through=proxy.address)
    assert (await retained(broker)).keys() == await topics_on_a_new_broker(plant_of(REBUILT))


async def test_a_state_folder_copied_from_another_plant_clears_nothing_of_it(broker, tmp_path):
    await run_once(broker, plant_of(SHORT), tmp_path)
    before = await retained(broker)
    await run_once(broker, plant_of(edit(REBUILT, "plant: short", "plant: other")), tmp_path)
    assert under("consenso/short/", await retained(broker)) == before


@pytest.mark.parametrize("content", ["[", "7", '[7, "consenso/short/A/#/x", "consenso/short"]'])
async def test_a_spoilt_list_is_written_anew(broker, tmp_path, content):
    (tmp_path / LIST_NAME).write_text(content)
    await run_once(broker, plant_of(SHORT), tmp_path)
    assert set(json.loads((tmp_path / LIST_NAME).read_text())) == (await retained(broker)).keys()


async def test_a_list_that_cannot_be_written_is_reported_and_costs_no_telemetry(broker, tmp_path):
    async with publishing(broker, plant_of(SHORT), tmp_path / "missing") as publisher:
        await until_status(broker, "consenso/short/status", "online")
    assert LIST_NAME in publisher.chores.report()["clearing of MQTT topics"]["cause"]
