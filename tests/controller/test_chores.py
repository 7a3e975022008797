"""Nothing that is not vital may stop the scan: a whole daemon in this process, made to fail."""

import asyncio
import contextlib
import os
import socket
import struct
import threading
import time
from unittest import mock

import msgspec
import pytest
from structlog.testing import capture_logs

from consenso.base import chores
from consenso.base.problems import UsageError
from consenso.cli.launching import launch_for
from consenso.controller import feed, inbox, supervisor
from consenso.controller.alarms import AlarmBook
from consenso.controller.commands.intake import Intake
from consenso.controller.commands.ledger import Ledger
from consenso.controller.commands.rights import Rights
from consenso.controller.control import Control
from consenso.controller.daemon import Daemon
from consenso.controller.field.connection import LinkError, connect
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.field.process_image import ProcessImage
from consenso.controller.journal.folder import Folder
from consenso.controller.journal.recorder import Recorder
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.systemd import Notifier
from consenso.gateway.settings import load_settings
from consenso.kernel.scan import Machine
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from consenso.protocol.commands import Answer
from consenso.protocol.events import AlarmEvent
from consenso.protocol.health import ChoresReport
from consenso.protocol.link import ProcessLink, decode_for_gateway
from consenso.protocol.messages import GatewayStart
from consenso.protocol.stream import Beat
from support.plants import SHORT, edit
from support.racks import serve_line
from support.recorded import entries
from support.running import until

UNITS = {"A": 1, "B": 2, "A-B": 3}
READY = {"kind": "GatewayReady", "opcua": ["127.0.0.1", 1]}
MEMORY = "record of alarms, figures and control"


def broken(*_arguments, **_keywords):
    raise ZeroDivisionError("made to fail")


def framed(body):
    return struct.pack("!I", len(body)) + body


def command(path, roles=("operator", "keyholder"), **fields):
    element, _, name = path.rpartition("/")
    who = {"name": "anna", "roles": roles}
    asked = {"element": element, "command": name, "arguments": {}, "sent_ns": time.monotonic_ns()}
    return {"kind": "Submission", "call": asked["sent_ns"], **asked, "who": who, **fields}


class Cabin:
    """The test takes the gateway's end of the link, and a sleeping child stands in for it."""

    def __init__(self, rack, folder, monkeypatch):
        module = "    modules: {{io: {{{}, unit: {}, timeout: 10s}}}}\n"
        text = edit(SHORT, "settling: 500ms", "settling: 100ms")
        text = text.replace("direction:", "proved: no, direction:")
        for area, unit in UNITS.items():
            text = edit(text, f"  {area}:\n", f"  {area}:\n{module.format(rack.keys, unit)}")
        self.image, self.folder, self._rack = build_image(parse_plant(text)), folder, rack
        wirings = self.image.wirings
        self._at = {c.wire[0].member(c.wire[1]): c.address for w in wirings for c in w.channels}
        self.set_input("A/Points/01/DetectedReverse", 0)
        self.set_input("A-B/Crossings/PL/DetectedOpen", 0)
        self.ends, self.heard, self.on_ready, self.tasks = [], [], lambda _: None, []
        monkeypatch.setattr(supervisor, "own_command", self._stand_in)
        monkeypatch.setattr(supervisor, "RESTART_DELAYS_S", (0.01, 0.01))
        monkeypatch.setattr(feed, "BEAT_EVERY_S", 0.02)

    def _stand_in(self, _module, descriptor):
        self.ends.append(socket.socket(fileno=os.dup(int(descriptor))))
        return ["sleep", "600"]

    def start(self, period="10ms"):
        flags = {"period": period, "scan_limit": "10s", "modbus": "127.0.0.1:0"}
        settings = load_settings(None, flags | {"state_dir": self.folder})
        launch = launch_for(self.image, settings)
        self.daemon = Daemon(self.image, launch, lambda ready: self.on_ready(ready))
        self.running = asyncio.create_task(self.daemon.run())
        self.tasks.append(self.running)

    async def connect(self):
        await until(lambda: self.ends, "a gateway to be started")
        reader, self._writer = await asyncio.open_connection(sock=self.ends.pop(0))
        self.tasks.append(asyncio.create_task(self._listen(ProcessLink(reader, self._writer))))
        self.send({"kind": "Subscribe"}, READY)

    async def _listen(self, link):
        with contextlib.closing(link):
            bodies = link.bodies()
            self.sent_image = await anext(bodies, b"")
            async for body in bodies:
                self.heard.append(decode_for_gateway(body))

    def send(self, *messages):
        for message in messages:
            is_raw = isinstance(message, bytes)
            self._writer.write(message if is_raw else framed(msgspec.msgpack.encode(message)))

    async def hears(self, kind, **fields):
        def is_wanted(message):
            return (
                type(message) is kind and fields.items() <= msgspec.structs.asdict(message).items()
            )

        return await until(lambda: next(filter(is_wanted, self.heard), None), kind)

    async def ask(self, path, **fields):
        self.send(asked := command(path, **fields))
        return (await self.hears(Answer, call=asked["call"])).outcome

    def set_input(self, path, level):
        self._rack.units[UNITS[path.partition("/")[0]]].inputs[self._at[path]] = level

    @property
    def proceed(self):
        return self._rack.units[1].coils[self._at["A/Signals/H/Proceed"]]

    async def scans(self, count=5):
        last = self.daemon._engine.scans + count
        await until(lambda: self.daemon._engine.scans >= last or self.running.done())
        assert not self.running.done(), self.running.exception()

    async def clear_the_signal(self):
        await self.scans(15)
        assert (await self.ask("A/Routes/H-I/SetRoute")).accepted
        await until(lambda: self.proceed, "the signal to clear")

    async def assert_still_at_work(self):
        """The signal has stayed clear, and still falls for a train."""
        await self.scans()
        assert self.proceed
        self.set_input("A/Sections/11/Clear", 0)
        await until(lambda: not self.proceed, "the signal to fall")
        await self.scans()

    def failing(self):
        return {name for name, report in self.daemon._chores.report().items() if report["cause"]}

    async def stop(self):
        for task in self.tasks:
            task.cancel()
        await asyncio.wait(self.tasks)


@pytest.fixture
async def idle_cabin(tmp_path, monkeypatch):
    async with serve_line() as rack:
        cabin = Cabin(rack, tmp_path, monkeypatch)
        try:
            yield cabin
        finally:
            await cabin.stop()
            for end in cabin.ends:
                end.close()


@pytest.fixture
async def cabin(idle_cabin):
    """With a signal clear."""
    idle_cabin.start()
    await idle_cabin.connect()
    await idle_cabin.clear_the_signal()
    return idle_cabin


async def stir(cabin):
    """Gives every chore something to do: a command, an alarm, a crossing's change, a read."""
    cabin.send(command("B/Keys/Release/Unseal"), command("B/Keys/Control/OfferControl"))
    cabin.send({"kind": "KeepFigures", "crossing": "A-B/Crossings/PL", "text": "{}"})
    cabin.send(command("B/Routes/H-I/Cancel", id="first"))
    cabin.set_input("A-B/Crossings/PL/DetectedOpen", 1)
    cabin.daemon._feed.attach(cabin.daemon._feed._link)
    with contextlib.suppress(LinkError):
        async with connect(cabin.daemon._modbus, 10) as scada:
            await scada.read(1, CellRange(Table.COIL, 0, 1))


@pytest.mark.parametrize(
    ("owner", "name", "chore"),
    [
        (AlarmBook, "observe", "alarm list"),
        (AlarmBook, "snapshot", "alarm list"),
        (Recorder, "alarm", MEMORY),
        (Recorder, "keep", MEMORY),
        (Control, "snapshot", MEMORY),
        (feed.Feed, "_send_beat", "feed"),
        (Neighbourhood, "health", "health report"),
        (feed.Feed, "note_times", "scan timing"),
        (Notifier, "scanned", "systemd"),
        (ProcessImage, "read", "Modbus server"),
        (Rights, "objection", "commands"),
        (Ledger, "is_first", "commands"),
        (Intake, "requests", "commands"),
        (Intake, "answer", "commands"),
        (Neighbourhood, "take_orders", "commands"),
        (inbox, "_reply", "commands"),
    ],
    ids=lambda value: getattr(value, "__name__", value).rpartition(".")[2],
)
async def test_a_chore_that_raises_is_reported_once_and_the_scan_goes_on(
    cabin, monkeypatch, owner, name, chore
):
    monkeypatch.setattr(owner, name, broken)
    with capture_logs() as lines:
        await stir(cabin)
        await until(lambda: cabin.failing(), "the failure")
        await cabin.assert_still_at_work()
    assert cabin.failing() == {chore}
    assert [line["chore"] for line in lines if line["log_level"] == "error"] == [chore]
    cabin.heard.clear()
    assert "made to fail" in (await cabin.hears(ChoresReport)).chores[chore]["cause"]
    if name != "_send_beat":
        await cabin.hears(Beat)
    await cabin.stop()
    (note,) = (entry for entry in entries(cabin.folder) if entry.name == "Failing")
    assert note.detail["message"].startswith(chore)


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (PlantIo, "latch_inputs"),
        (Neighbourhood, "latch_inputs"),
        (Machine, "step"),
        (Recorder, "record"),
        (Neighbourhood, "tell"),
    ],
)
async def test_a_fault_in_something_vital_stops_safely(cabin, monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, broken)
    with pytest.raises(ZeroDivisionError):
        await cabin.running
    assert not cabin.proceed
    assert "made to fail" in entries(cabin.folder)[-1].detail["message"]


async def test_an_alarm_that_cannot_be_read_hides_no_other_and_is_caught_up(cabin, monkeypatch):
    def raised():
        events = (message for message in cabin.heard if isinstance(message, AlarmEvent))
        return {event.element for event in events if event.alarm == "Unsealed"}

    update = AlarmBook._update
    with monkeypatch.context() as patch:
        patch.setattr(
            AlarmBook, "_update", lambda b, p, *a: (broken if p[:2] == "A/" else update)(b, p, *a)
        )
        cabin.send(command("A/Keys/Release/Unseal"), command("B/Keys/Release/Unseal"))
        assert await until(raised) == {"B/Keys/Release"}
    await until(lambda: len(raised()) == 2)


async def test_a_malformed_message_is_dropped_and_reaches_neither_scan_nor_journal(cabin):
    stop = "A/Signals/H/Stop"
    done = {"kind": "CommandEvent", "time": 0.0, "element": "A/Signals/H", "command": "Stop"}
    done |= {"user": "anna", "arguments": {}, "accepted": True}
    events = None, {}, {"kind": "AlarmEvent"}, done, done | {"accepted": False}
    malformed = [
        *([], 7, {}, {"kind": "Other"}, {"kind": "Submission"}, READY | {"opcua": 1}),
        *({"kind": "RecordEvent", "event": event} for event in events),
        *(command(stop, **{key: [None]}) for key in ("who", "arguments", "sent_ns", "element")),
        command(stop, arguments={"Reason": "x" * 501}),
        command(stop, id="x" * 65),
        command(stop, roles=["king"]),
        command(stop, more=1),
        {"kind": "Beat", "after": 0, "scan": 0, "clock_ns": 0, "time": 0.0},
        {"kind": "KeepFigures", "crossing": "A-B/Crossings/PL", "text": "x" * 2001},
    ]
    cabin.send(*malformed)
    assert (await cabin.ask("B/Keys/Release/Unseal")).accepted
    assert cabin.daemon._chores["gateway's messages"].failures == len(malformed)
    await cabin.assert_still_at_work()
    assert [e.name for e in entries(cabin.folder, types=["command"])] == ["SetRoute", "Unseal"]


async def test_a_command_that_makes_no_sense_is_refused_and_its_fellows_are_not(cabin):
    asked = [
        command("A/Signals/X/Stop"),
        command("A/Nothings/H/Stop"),
        command("A/Signals/H/Stop", arguments={"Padding": "x"}),
        command("A/Signals/H/Acknowledge", occurrence=1),
        command("B/Keys/Release/Unseal"),
    ]
    cabin.send(*asked)
    answers = [(await cabin.hears(Answer, call=message["call"])).outcome for message in asked]
    assert [answer.accepted for answer in answers] == [False] * 4 + [True]
    await cabin.assert_still_at_work()


@pytest.mark.parametrize(
    "garbage",
    [framed(b"{not a message"), framed(b"\x91" * 50_000), b"\xff" * 8],
    ids=["text", "deep", "size"],
)
async def test_a_gateway_that_sends_garbage_is_started_again(cabin, garbage):
    cabin.send(garbage)
    await cabin.connect()
    assert (await cabin.ask("B/Keys/Release/Unseal")).accepted
    await cabin.assert_still_at_work()


async def test_an_answer_goes_when_the_disk_has_it_and_not_at_a_second_tick(idle_cabin):
    idle_cabin.start(period="200ms")
    await idle_cabin.connect()
    await idle_cabin.scans(2)
    ticks = idle_cabin.daemon._feed.note_times = mock.Mock()
    for _ in range(8):
        idle_cabin.send(asked := command("B/Routes/H-I/Cancel"))
        async with asyncio.timeout(30):
            while not any(getattr(heard, "call", 0) == asked["call"] for heard in idle_cabin.heard):
                await asyncio.sleep(0.001)
    assert ticks.call_count < 2 * 8


async def test_a_new_gateway_is_given_the_ports_and_the_figures_of_the_last(cabin):
    cabin.send({"kind": "KeepFigures", "crossing": "A-B/Crossings/PL", "text": "any text"})
    cabin.heard.clear()
    cabin._writer.write_eof()
    await cabin.connect()
    start = await cabin.hears(GatewayStart)
    assert (cabin.sent_image, start.bound) == (cabin.image.data, {"opcua": ("127.0.0.1", 1)})
    assert start.figures == {"A-B/Crossings/PL": "any text"}


async def test_a_flood_of_commands_is_spread_over_scans(cabin, monkeypatch):
    monkeypatch.setattr(inbox, "MAX_ORDERS_PER_SCAN", 3)
    cabin.send(*(command("B/Routes/H-I/Cancel") for _ in range(29)))
    await cabin.ask("B/Routes/H-I/Cancel")
    scans = [entry.scan for entry in entries(cabin.folder) if entry.name == "Cancel"]
    assert (len(scans), max(map(scans.count, scans)) <= 3) == (30, True)


async def test_a_gateway_that_cannot_be_started_again_does_not_flood_the_log(cabin, monkeypatch):
    with monkeypatch.context() as patch, capture_logs() as lines:
        patch.setattr(supervisor, "own_command", broken)
        cabin._writer.write_eof()
        await until(lambda: cabin.daemon._gateway.restarts > 10)
        await cabin.assert_still_at_work()
    assert len([line for line in lines if line["log_level"] == "error"]) == 3
    await cabin.connect()
    assert (await cabin.ask("B/Keys/Release/Unseal")).accepted


async def test_a_first_gateway_that_dies_or_hangs_is_tried_again(idle_cabin, monkeypatch):
    cabin = idle_cabin
    monkeypatch.setattr(supervisor, "GATEWAY_START_S", 1)
    cabin.start()
    await until(lambda: cabin.ends)
    cabin.ends.pop().shutdown(socket.SHUT_RDWR)
    await until(lambda: cabin.ends)
    monkeypatch.setattr(supervisor, "GATEWAY_START_S", 60)
    with cabin.ends.pop():
        await cabin.connect()
    await cabin.clear_the_signal()


async def test_a_gateway_that_never_starts_is_a_clear_error(idle_cabin, monkeypatch):
    monkeypatch.setattr(supervisor, "own_command", lambda *_: ["false"])
    idle_cabin.start()
    with pytest.raises(UsageError, match="the gateway exited with status"):
        await idle_cabin.running


@pytest.mark.parametrize("trouble", ["closed", "full"])
async def test_standard_output_cannot_hold_up_the_scan(idle_cabin, trouble):
    cabin, drained = idle_cabin, threading.Event()
    cabin.on_ready = broken if trouble == "closed" else lambda _: drained.wait(100)
    cabin.start()
    await cabin.connect()
    await cabin.clear_the_signal()
    assert cabin.failing() == ({"standard output"} if trouble == "closed" else set())
    assert cabin.daemon._gateway.restarts == 0
    drained.set()


async def test_a_journal_that_cannot_be_tidied_is_still_written(idle_cabin, monkeypatch):
    monkeypatch.setattr(Folder, "prune", broken)
    idle_cabin.start()
    await idle_cabin.connect()
    await idle_cabin.clear_the_signal()
    assert idle_cabin.failing() == {"tidying of the journal"}


async def test_alarms_that_cannot_be_restored_cost_no_lock(cabin, monkeypatch):
    await cabin.stop()
    monkeypatch.setattr(AlarmBook, "restore", broken)
    cabin.start()
    await cabin.connect()
    await cabin.scans()
    assert cabin.failing() == {MEMORY}
    assert (await cabin.ask("A/Routes/H-II/SetRoute")).accepted is False
    await cabin.clear_the_signal()


def test_a_chore_is_logged_once_a_minute_while_it_fails_and_once_when_it_recovers(monkeypatch):
    now = 1000
    monkeypatch.setattr(chores.time, "monotonic", lambda: now)
    chore, causes = chores.Chores()["sums"], {}
    with capture_logs() as lines:
        for now in range(1000, 1300):
            with chore:
                if now < 1130 and now % 2 == 0:
                    broken()
            causes[now] = chore.cause
    assert [line.get("failures") for line in lines] == [1, 31, 61, None]
    assert "works again" in lines[-1]["event"]
    assert [bool(causes[moment]) for moment in (1001, 1187, 1188)] == [True, True, False]


async def test_a_chore_lets_a_cancellation_through_and_runs_a_failed_job_again(monkeypatch):
    monkeypatch.setattr(chores, "RETRY_S", 0)
    chore = chores.Chores()["sums"]

    async def job():
        if chore.failures < 3:
            broken()
        await asyncio.Event().wait()

    task = asyncio.create_task(chore.keep_running(job))
    await until(lambda: chore.failures == 3)
    task.cancel()
    await asyncio.wait([task])
    assert (task.cancelled(), chore.failures) == (True, 3)
