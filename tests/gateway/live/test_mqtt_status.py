"""`status` tells the truth. The demo's broker ends no old connection, so every will comes late."""

import asyncio

import pytest
from structlog.testing import capture_logs

from consenso.gateway import mqtt, mqtt_leftovers
from consenso.gateway.mqtt_topics import client_id
from support.plants import SHORT
from support.running import mqtt_listener, until
from support.telemetry import SUBSCRIBE, plant_of, proxy_to, publishing, status_of, until_status


def test_each_daemon_has_an_id_of_its_own_that_any_broker_takes():
    daemons = [("a", None), ("b", None), ("a", "b"), ("a", "c"), ("ab", None), ("Cantù" * 12, "#")]
    ids = {client_id(*daemon) for daemon in daemons}
    assert len(ids) == len(daemons)
    assert all(id_.isascii() and id_.isalnum() and len(id_) <= 23 for id_ in ids)
    assert client_id("langhe", None) == "consenso5f3ec095254344e", (
        "access lists on brokers may name it"
    )


@pytest.mark.parametrize(
    ("station", "topic", "may_subscribe"),
    [(None, "status", True), ("A", "status/A", True), (None, "status", False)],
)
async def test_a_late_will_is_put_right(broker, monkeypatch, station, topic, may_subscribe):
    monkeypatch.setattr(mqtt, "STATUS_EVERY_S", 600 if may_subscribe else 0.3)
    monkeypatch.setattr(mqtt_leftovers, "SURVEY_LIMIT_S", 60 if may_subscribe else 0.2)

    def statuses():
        return [said["status"] for name, said in heard if name == f"consenso/short/{topic}"]

    async with proxy_to(broker) as proxy, mqtt_listener(broker) as heard:
        proxy.hangs_up_on = None if may_subscribe else SUBSCRIBE
        async with publishing(proxy.address, plant_of(SHORT, station)):
            await until(lambda: "online" in statuses())
            forgotten = proxy.reset_the_daemon_s_side()
            heard.clear()
            await until(lambda: len(dict(heard)) > 1 and statuses()[-1:] == ["online"])
            heard.clear()
            connections = len(proxy.connections)
            forgotten.transport.abort()
            await until(lambda: "offline" in statuses() and statuses()[-1] == "online")
            assert len(proxy.connections) == connections


async def test_the_status_names_the_areas_that_it_vouches_for_and_what_fails(broker):
    topic = "consenso/short/status/A"
    async with publishing(broker, plant_of(SHORT, "A")) as publisher:
        await until_status(broker, topic, "online")
        status = await status_of(broker, topic)
        assert (status["areas"], status["failing"]) == (["A", "A-B"], [])
        publisher.show_failing(["alarm list"])

        async def failing():
            return (await status_of(broker, topic))["failing"]

        assert await until(failing) == ["alarm list"]


async def test_a_connection_that_keeps_ending_is_explained_once(broker):
    with capture_logs() as lines:
        async with proxy_to(broker) as proxy, publishing(proxy.address, plant_of(SHORT)) as daemon:
            for number in range(1, 7):
                await until(lambda n=number: len(proxy.connections) == n and daemon.is_connected)
                await asyncio.sleep(0.15)
                proxy.reset_the_daemon_s_side()
    events = [line["event"] for line in lines]
    assert "second daemon" in events[-1]
    assert len(events) == 2 * mqtt.BRIEF_SESSIONS_LOGGED
