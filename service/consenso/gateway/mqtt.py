"""MQTT telemetry. It takes no commands, and a missing broker costs nothing but the telemetry."""

from __future__ import annotations

import asyncio
import contextlib
import functools
import itertools
import time
from collections import deque
from collections.abc import Mapping
from datetime import UTC, datetime

import aiomqtt
import structlog

from consenso.base.chores import Chores
from consenso.base.lifetime import first_to_end, raise_if_cancelled
from consenso.base.names import Ref
from consenso.gateway.mqtt_client import broker_client
from consenso.gateway.mqtt_leftovers import Leftovers, decoded, survey
from consenso.gateway.mqtt_payloads import element_payload, event_payload, payload, quality
from consenso.gateway.mqtt_topics import client_id, element_topic, status_topic, topic
from consenso.gateway.mqtt_turn import Turn
from consenso.gateway.pair import pair_view
from consenso.gateway.settings import Settings, mqtt_tls_context
from consenso.gateway.view import View
from consenso.kernel.image import Image
from consenso.protocol.events import AlarmEvent, AlarmState, PlantEvent

MAX_QUEUED_EVENTS = 1000
STATES_PER_TURN = 50
"""Published together, before the gateway's other work has a turn."""
RECONNECT_DELAY_S = 1.0
FLUSH_PATIENCE_S = 1.0
STATUS_EVERY_S = 10.0
BRIEF_SESSION_S = 5.0
BRIEF_SESSIONS_LOGGED = 3

log = structlog.get_logger(__name__)


class Publisher:
    def __init__(self, image: Image, view: View, settings: Settings, chores: Chores) -> None:
        assert settings.mqtt is not None
        assert settings.state_dir is not None
        self.is_connected = False
        self.dropped = 0
        self.turn = Turn(view)
        self._plant = image.name
        self._status_topic = status_topic(image.name, image.area)
        self._client_id = client_id(image.name, image.area)
        self._leftovers = Leftovers(image, view.elements, settings.state_dir)
        self._earlier_topics: set[str] = set()
        """Those from before a reload, until the ones that it took away are cleared."""
        self._clearing = chores["clearing of MQTT topics"]
        self._view = view
        self._settings = settings
        self._broker = settings.mqtt
        self._tls = mqtt_tls_context(settings)
        self._unacknowledged: set[str] = set()
        self._stale: dict[Ref, None] = {}
        self._events: deque[str] = deque()
        self._work = asyncio.Event()
        self._states_are_out = asyncio.Event()
        self._idle = asyncio.Event()
        self._trouble = ""
        self._failing: list[str] = []
        self._reported: object = None
        self._may_subscribe = True
        self._brief_sessions = 0

    def take_up(self, image: Image, view: View) -> None:
        """After a reload, every state is published again, and the topics that are gone cleared."""
        assert self._settings.state_dir is not None
        self._earlier_topics |= self._leftovers.in_use
        self._leftovers = Leftovers(image, view.elements, self._settings.state_dir)
        self._view = self.turn.view = view
        self._stale = dict.fromkeys(view.elements)
        self._owe_status()

    def changed(self, element: Ref) -> None:
        if element in self._view.elements:
            self._stale[element] = None
            self._wake()

    def event(self, event: PlantEvent) -> None:
        if isinstance(event, AlarmEvent):
            self._note_alarm(event.path, event.state.acknowledged)
        if self.turn.is_ours:
            self._events.append(event_payload(event))
        self._trim_events()
        self._wake()

    def restore_alarms(self, alarms: Mapping[str, AlarmState]) -> None:
        for path, state in alarms.items():
            self._note_alarm(path, state.acknowledged)

    def show_failing(self, chores: list[str]) -> None:
        if chores != self._failing:
            self._failing = chores
            self._wake()

    async def flush(self) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(FLUSH_PATIENCE_S if self.is_connected else 0):
                await self._idle.wait()

    def _wake(self) -> None:
        if self.turn.is_ours:
            self._idle.clear()
            self._work.set()

    def _note_alarm(self, path: str, acknowledged: bool) -> None:
        (self._unacknowledged.discard if acknowledged else self._unacknowledged.add)(path)
        self.changed(Ref.from_path(path.rpartition("/")[0]))

    def _trim_events(self) -> None:
        while len(self._events) > MAX_QUEUED_EVENTS:
            self._events.popleft()
            self.dropped += 1

    async def run(self) -> None:
        while True:
            await self.turn.begins()
            try:
                await self._session()
            except aiomqtt.MqttError as error:
                if self._trouble != str(error):
                    log.warning("MQTT broker is lost", broker=str(self._broker), cause=str(error))
                self._trouble = str(error)
            raise_if_cancelled()
            if not self.turn.is_ours:
                self._events.clear()  # The other daemon has these too.
            if self._trouble or self._brief_sessions:
                await asyncio.sleep(RECONNECT_DELAY_S)

    def _status(self, state: str) -> str:
        return payload(
            datetime.now(UTC),
            quality=quality(state == "online" and self._view.is_live),
            status=state,
            dropped_events=self.dropped,
            areas=self._leftovers.own_areas,
            failing=self._failing,
            **({"pair": pair_view(self._view.pair)._asdict()} if self._view.pair else {}),
        )

    async def _session(self) -> None:
        status = self._status_topic
        new_client = functools.partial(broker_client, self._settings, self._tls, self._client_id)
        will = aiomqtt.Will(status, self._status("offline"), qos=1, retain=True)
        async with self.turn.connected(new_client, will) as client:
            if self._brief_sessions < BRIEF_SESSIONS_LOGGED:
                log.info("MQTT broker is connected", broker=str(self._broker), id=self._client_id)
            self.is_connected, self._trouble, began = True, "", time.monotonic()
            try:
                raise_if_cancelled()
                await first_to_end(self._converse(client), self.turn.ends())
            except aiomqtt.MqttError:
                self._count_session(time.monotonic() - began)
                if self._brief_sessions < BRIEF_SESSIONS_LOGGED:
                    raise
            finally:
                self.is_connected = False
                # A clean disconnection does not send the will.
                with contextlib.suppress(aiomqtt.MqttError):
                    if self.turn.ends_with_us:
                        await client.publish(status, self._status("offline"), 1, True, timeout=1)

    def _count_session(self, seconds: float) -> None:
        self._brief_sessions = self._brief_sessions + 1 if seconds < BRIEF_SESSION_S else 0
        if self._brief_sessions == BRIEF_SESSIONS_LOGGED:
            log.warning(
                "the MQTT broker keeps ending the connection. Is a second daemon publishing this "
                "plant or station? Further brief connections are not logged",
                id=self._client_id,
            )

    async def _converse(self, client: aiomqtt.Client) -> None:
        retained: dict[str, bytes] = {}
        # Some brokers refuse a subscription by hanging up. The next session then goes without.
        if self._may_subscribe:
            self._may_subscribe = False
            retained = await survey(client, self._plant, self._status_topic)
        self._may_subscribe = True
        await self._clear_leftovers(client, retained)
        self._states_are_out.clear()
        publishing = self._publish(client), self._publish_confirmed(client)
        await first_to_end(*publishing, self._listen(client), self._repeat_status())

    async def _clear_leftovers(self, client: aiomqtt.Client, retained: Mapping[str, bytes]) -> None:
        leftovers, listed, gone = self._leftovers, set[str](), list[str]()
        with self._clearing:
            listed = await asyncio.to_thread(leftovers.read_list)
        earlier, self._earlier_topics = self._earlier_topics, set()
        with self._clearing:
            gone = leftovers.find(retained, listed | earlier)
        for name in gone:
            await client.publish(name, b"", 1, True)
            raise_if_cancelled()
        if gone:
            log.info("cleared MQTT topics that the plant no longer has", topics=len(gone))
        if listed != leftovers.in_use:
            with self._clearing:
                await asyncio.to_thread(leftovers.write_list, leftovers.in_use)

    async def _listen(self, client: aiomqtt.Client) -> None:
        """Puts right a status that a late will has overwritten. Raises when the connection ends."""
        async for message in client.messages:
            is_ours = message.topic.value == self._status_topic
            if is_ours and decoded(message.payload).get("status") != "online":
                self._owe_status()

    async def _repeat_status(self) -> None:
        """For a broker that does not let us hear a late will, and to show that `online` is new."""
        while True:
            await asyncio.sleep(STATUS_EVERY_S)
            self._owe_status()

    def _owe_status(self) -> None:
        self._reported = None
        self._wake()

    async def _publish(self, client: aiomqtt.Client) -> None:
        # The broker may have lost everything that it retained.
        self._stale, self._reported = dict.fromkeys(self._view.elements), None
        while True:
            self._work.clear()
            if self._earlier_topics:
                await self._clear_leftovers(client, {})
            for _ in range(0, len(self._stale), STATES_PER_TURN):
                await self._publish_states(client)
                raise_if_cancelled()
            self._states_are_out.set()
            await self._work.wait()

    async def _publish_states(self, client: aiomqtt.Client) -> None:
        messages = []
        for element in list(itertools.islice(self._stale, STATES_PER_TURN)):
            del self._stale[element]
            state = element_payload(self._view, element, self._unacknowledged)
            messages.append((element_topic(self._plant, element), state))
        # aiomqtt takes several turns of the loop for each message. They leave in order, so we
        # queue them on the client inside it, and wait only for the last.
        for message in messages[:-1]:
            client._client.publish(*message, retain=True)
        if messages:
            await client.publish(*messages[-1], retain=True)

    async def _publish_confirmed(self, client: aiomqtt.Client) -> None:
        """The status and the events follow their states. No state waits for their confirmation."""
        while True:
            await self._states_are_out.wait()
            self._states_are_out.clear()
            news = self.dropped, self._view.is_live, self._failing, self._view.pair
            if self._reported != news:
                self._reported = news
                await client.publish(self._status_topic, self._status("online"), 1, True)
            for _ in range(len(self._events)):
                await self._publish_event(client)
            raise_if_cancelled()
            if not (self._stale or self._work.is_set() or self._states_are_out.is_set()):
                self._idle.set()

    async def _publish_event(self, client: aiomqtt.Client) -> None:
        event = self._events.popleft()
        try:
            await client.publish(topic(self._plant, "events"), event, qos=1)
        except BaseException:
            self._events.appendleft(event)
            self._trim_events()
            raise
