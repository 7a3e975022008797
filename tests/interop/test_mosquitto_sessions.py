"""Debian's mosquitto: a status that stays true, and no topics left over."""

import asyncio
import json
import os
import signal
import subprocess

import pytest

from consenso.gateway import mqtt, mqtt_client
from interop.test_mosquitto_and_mbpoll import mosquitto
from support.plants import SHORT, edit
from support.running import free_address, mqtt_listener, railway, until
from support.telemetry import (
    REBUILT,
    plant_of,
    proxy_to,
    publishing,
    retain,
    retained,
    run_once,
    status_of,
    until_status,
)

STATUS = "consenso/short/status"
READER = {"username": "reader", "password": "secret"}


@pytest.fixture
def broker(tmp_path):
    with mosquitto(tmp_path, address := free_address()):
        yield address


@pytest.fixture
def write_only_broker(tmp_path):
    """A daemon may publish, and hears nothing. Only READER does."""
    users, rights = tmp_path / "users", tmp_path / "rights"
    subprocess.run(["mosquitto_passwd", "-c", "-b", users, *READER.values()], check=True)
    rights.write_text("topic write consenso/#\nuser reader\ntopic read #\n")
    lines = "allow_anonymous true", f"password_file {users}", f"acl_file {rights}"
    with mosquitto(tmp_path, address := free_address(), *lines):
        yield address


@pytest.mark.parametrize("station", [None, "A"])
async def test_a_new_connection_ends_the_old_one_so_no_will_comes_late(
    write_only_broker, monkeypatch, station
):
    """Neither of the other remedies is at work: the daemon hears nothing, and does not repeat."""
    monkeypatch.setattr(mqtt, "STATUS_EVERY_S", 600)
    broker, topic = write_only_broker, f"{STATUS}/{station}" if station else STATUS
    async with proxy_to(broker) as proxy, publishing(proxy.address, plant_of(SHORT, station)):
        await until_status(broker, topic, "online", **READER)
        first = await status_of(broker, topic, **READER)
        forgotten = proxy.reset_the_daemon_s_side()
        await until(forgotten.is_closing, "the broker to end the old connection", seconds=15)
        await until_status(broker, topic, "online", **READER)
        await asyncio.sleep(1)
        status = await status_of(broker, topic, **READER)
        assert (status["status"], status["time"] > first["time"]) == ("online", True)


async def test_plants_and_stations_on_one_broker_do_not_end_each_other_s_connections(broker):
    other = edit(SHORT, "plant: short", "plant: other")
    async with (
        proxy_to(broker) as proxy,
        publishing(proxy.address, plant_of(SHORT, "A")),
        publishing(proxy.address, plant_of(SHORT, "B")),
        publishing(proxy.address, plant_of(other)),
    ):
        for topic in (f"{STATUS}/A", f"{STATUS}/B", "consenso/other/status"):
            await until_status(broker, topic, "online")
        await asyncio.sleep(2 * mqtt.RECONNECT_DELAY_S)
        assert len(proxy.connections) == 3


async def test_a_real_daemon_stays_online_through_a_reset_and_a_new_gateway(broker, tmp_path):
    def statuses():
        return [said["status"] for topic, said in heard if topic == STATUS]

    async with proxy_to(broker) as proxy, mqtt_listener(broker) as heard:
        with railway(tmp_path, SHORT, "--mqtt", proxy.address) as line:
            for kills_the_gateway in (False, True):
                await until(lambda: statuses()[-1:] == ["online"])
                heard.clear()
                forgotten = proxy.reset_the_daemon_s_side()
                if kills_the_gateway:
                    os.kill(line.daemon.ready["pids"]["gateway"], signal.SIGKILL)
                await until(lambda: "offline" in statuses() and statuses()[-1] == "online")
                assert forgotten.is_closing()
            heard.clear()
            # Past the time at which the broker would have given up on an old connection.
            await asyncio.sleep(1.5 * mqtt_client.KEEPALIVE_S + 3)
            assert set(statuses()) == {"online"}
        await until_status(broker, STATUS, "offline")


async def test_thousands_of_leftovers_are_cleared(broker):
    await run_once(broker, plant_of(SHORT))
    before = await retained(broker)
    model = json.loads(before["consenso/short/A/signals/S1"])
    await retain(
        broker,
        {
            f"consenso/short/Old/signals/{n}": json.dumps(model | {"element": f"Old/Signals/{n}"})
            for n in range(3000)
        },
    )
    await run_once(broker, plant_of(SHORT))
    assert (await retained(broker)).keys() == before.keys()


async def test_leftovers_are_cleared_where_the_daemon_may_not_read(write_only_broker, tmp_path):
    for text in (SHORT, REBUILT):
        await run_once(write_only_broker, plant_of(text), tmp_path, **READER)
    topics = await retained(write_only_broker, **READER)
    assert {topic.split("/")[2] for topic in topics} == {"status", "A", "A-C", "C"}
    signals = {topic.split("/")[4] for topic in topics if "/A/signals/" in topic}
    assert signals == {"H", "S1", "S9"}
