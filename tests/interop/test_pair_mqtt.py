"""Two publishers of one pair, in this process, on mosquitto and on a broker with no MQTT 5."""

import asyncio
import contextlib
import socket
import time

import pytest

from consenso.apps.demo.broker import embedded_broker
from consenso.base.reasons import reason
from consenso.gateway import mqtt, mqtt_turn
from consenso.protocol.pair import NONE_ACTIVE, PAIR_RULE, PairStatus, Part
from interop.test_mosquitto_and_mbpoll import mosquitto
from support.plants import SHORT
from support.running import free_address, mqtt_listener, until
from support.telemetry import plant_of, proxy_to, publishing, until_status

STATUS = "consenso/short/status"
LACK = reason(NONE_ACTIVE, PAIR_RULE)


class Daemon:
    def __init__(self, name, publisher, proxy):
        self.name, self.publisher, self._proxy = name, publisher, proxy

    def become(self, part, lack=None):
        view = self.publisher._view
        view.note_pair(PairStatus(self.name, part, lack=lack))
        view.shown_at = time.time() + 600
        self.publisher.turn.notice()

    def die(self):
        """The broker sees the connection break, and the publisher never comes back."""
        self.publisher._view.shown_at = 0
        self._proxy.connections[-1][1].get_extra_info("socket").shutdown(socket.SHUT_RDWR)

    def has_connected(self):
        return bool(self._proxy.connections)


@contextlib.asynccontextmanager
async def pair_on(broker):
    """Yields both, and the statuses heard, once the first publishes."""
    async with contextlib.AsyncExitStack() as stack:
        heard, daemons = await stack.enter_async_context(mqtt_listener(broker)), []
        for name, part in (("one", Part.ACTIVE), ("two", Part.STANDBY)):
            proxy = await stack.enter_async_context(proxy_to(broker))
            publisher = await stack.enter_async_context(publishing(proxy.address, plant_of(SHORT)))
            daemons.append(Daemon(name, publisher, proxy))
            daemons[-1].become(part)

        def statuses():
            return [(one["pair"]["node"], one["status"]) for topic, one in heard if topic == STATUS]

        await until(statuses, "a status")
        yield *daemons, statuses


@pytest.fixture(params=["mosquitto", "MQTT 3.1.1"])
async def any_broker(request, tmp_path, monkeypatch):
    monkeypatch.setattr(mqtt_turn, "WILL_DELAY_S", 2)
    monkeypatch.setattr(mqtt, "RECONNECT_DELAY_S", 0.05)
    async with contextlib.AsyncExitStack() as stack:
        if request.param == "mosquitto":
            stack.enter_context(mosquitto(tmp_path, address := free_address()))
        else:
            await stack.enter_async_context(embedded_broker(address := free_address()))
        yield address


async def test_only_the_death_of_the_last_daemon_marks_the_plant_offline(any_broker):
    async with pair_on(any_broker) as (one, two, statuses):
        assert not two.has_connected()
        one.die()
        two.become(Part.ACTIVE, LACK)
        await until(lambda: ("two", "online") in statuses(), "the new publisher")
        await asyncio.sleep(mqtt_turn.WILL_DELAY_S + 1.5)
        assert set(statuses()) == {("one", "online"), ("two", "online")}
        two.die()
        await until_status(any_broker, STATUS, "offline")


async def test_a_daemon_that_loses_its_standby_leaves_a_will(any_broker):
    async with pair_on(any_broker) as (one, _, statuses):
        one.become(Part.ACTIVE, LACK)
        await until(lambda: one.publisher.is_connected and one.publisher.turn.ends_with_us)
        await asyncio.sleep(0.5)
        assert set(statuses()) == {("one", "online")}
        one.die()
        await until_status(any_broker, STATUS, "offline")


async def test_a_switchover_moves_the_publisher_and_says_nothing_of_offline(any_broker):
    async with pair_on(any_broker) as (one, two, statuses):
        one.become(Part.STANDBY)
        await until(lambda: not one.publisher.is_connected)
        two.become(Part.ACTIVE)
        await until(lambda: ("two", "online") in statuses(), "the new publisher")
        assert {status for _, status in statuses()} == {"online"}


@pytest.mark.parametrize("any_broker", ["mosquitto"], indirect=True)
async def test_under_mqtt_5_both_may_die_at_once(any_broker):
    async with pair_on(any_broker) as (one, _, _):
        one.die()
        await until_status(any_broker, STATUS, "offline")
