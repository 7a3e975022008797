"""The scan loop in this process, against a hand-made module, so that it can be made to fail."""

import asyncio
import contextlib
import time

import pytest

from consenso.controller import scanning
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.kernel.commands import Request
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.cabinet import station
from support.racks import serve_line
from support.recorded import entries
from support.running import until

PERIOD_S, LIMIT_S, SETTLING_S = 0.02, 5, 0.5


class Cabin:
    def __init__(self, line, folder, period=PERIOD_S):
        text = (
            station(f"io: {{{line.keys}, timeout: 10s}}") + f"practice: {{settling: {SETTLING_S}s}}"
        )
        image = build_image(parse_plant(text))
        self.logic = logic = image.logic
        (wiring,) = wirings = image.wirings
        self.unit, self.folder = line.units[1], folder
        self.at = {f"{c.wire[0].id}/{c.wire[1]}": c.address for c in wiring.channels}
        self.unit.inputs[self.at["01/DetectedReverse"]] = 0
        self.engine = JournalledMachine(image, folder, 10**7, period)
        self.asked, self.during_scan = [], None
        self.results, self.ticks = [], 0
        self.scanner = scanning.Scanner(self.engine, PlantIo(logic, wirings, {}), period, LIMIT_S)
        self.task = asyncio.create_task(self.scanner.run(self))

    def inputs(self, *_):
        return {}

    def requests(self, *_):
        during, self.during_scan = self.during_scan, None
        if during:
            during()
        asked, self.asked = self.asked, []
        return asked

    def scanned(self, result, woke_ns):
        self.results.append(result)
        self.ticks += woke_ns is not None

    def shows(self, path):
        (found,) = (i for i in self.logic.indications() if i.element.member(i.name) == f"A/{path}")
        return found.read(self.engine.shown.relays, self.engine.shown.counts)

    @property
    def proceed(self):
        return self.unit.coils[self.at["H/Proceed"]]

    def set_route(self):
        self.asked.append(UserRequest(Request(self.logic.commands()["A/Routes/H-I/SetRoute"]), ""))

    async def clear_the_signal(self):
        await until(lambda: self.shows("Sections/I/Occupied") is False)
        self.set_route()
        await until(lambda: self.proceed, "the signal to clear")

    async def stop(self):
        self.task.cancel()
        await asyncio.wait([self.task])


@contextlib.asynccontextmanager
async def running_cabin(line, folder, period=PERIOD_S):
    cabin = Cabin(line, folder, period)
    try:
        yield cabin
    finally:
        await cabin.stop()


@pytest.fixture
async def line():
    async with serve_line() as line:
        yield line


@pytest.fixture
async def cabin(line, tmp_path):
    async with running_cabin(line, tmp_path) as cabin:
        yield cabin


async def test_a_scan_that_raises_writes_safe_outputs_and_says_why(cabin):
    await cabin.clear_the_signal()
    cabin.during_scan = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        await cabin.task
    assert not cabin.proceed
    assert "ZeroDivisionError" in entries(cabin.folder)[-1].detail["message"]


async def test_a_scan_that_overruns_has_none_of_its_outputs_written(cabin, monkeypatch):
    await cabin.clear_the_signal()
    clock = scanning._stall_clock

    def take_too_long():
        monkeypatch.setattr(scanning, "_stall_clock", lambda: clock() + LIMIT_S + 1)
        cabin.unit.writes.clear()

    cabin.during_scan = take_too_long
    await until(lambda: cabin.shows("Controllers/interlocking/Overrun"))
    await asyncio.sleep(2 * SETTLING_S)
    assert cabin.unit.writes
    assert not any(any(values) for _, values in cabin.unit.writes[1:])
    assert (cabin.proceed, cabin.shows("Routes/H-I/State")) == (0, "Set")
    await cabin.clear_the_signal()


async def test_a_freeze_just_after_a_reload_has_none_of_the_old_outputs_written(cabin, monkeypatch):
    await cabin.clear_the_signal()
    clock, io, confirmed = scanning._stall_clock, cabin.scanner._io, []
    write_outputs = io.write_outputs

    def note_and_write(changed, *times):
        confirmed.extend(changed.values())
        write_outputs(changed, *times)

    def reload_and_freeze(*_):
        del cabin.scanned
        cabin.scanner.note_reload([])
        monkeypatch.setattr(io, "write_outputs", note_and_write)
        monkeypatch.setattr(scanning, "_stall_clock", lambda: clock() + LIMIT_S + 1)

    cabin.scanned = reload_and_freeze
    await until(lambda: cabin.shows("Controllers/interlocking/Overrun") and not cabin.proceed)
    assert not any(confirmed)


async def test_a_module_that_reboots_gets_its_outputs_again_and_its_signal_stays_at_stop(
    cabin, line
):
    await cabin.clear_the_signal()
    cabin.unit.coils.clear()
    line.hang_up()
    await until(lambda: any(e.name == "Live" and not e.value for e in entries(cabin.folder)))
    await until(lambda: len(cabin.unit.coils) == len(cabin.unit.writes[0][1]))
    await until(lambda: not cabin.shows("Modules/io/Lost"))
    await asyncio.sleep(2 * SETTLING_S)
    assert not cabin.proceed


async def test_a_restored_route_waits_for_a_module_that_is_slow_to_answer(cabin, line):
    await cabin.clear_the_signal()
    await cabin.stop()
    assert not cabin.proceed
    cabin.unit.trouble, before = "exception", len(cabin.unit.requests)
    async with running_cabin(line, cabin.folder) as again:
        await until(lambda: len(cabin.unit.requests) >= before + 2)
        cabin.unit.trouble = None
        await until(lambda: again.engine.scans > cabin.engine.scans + 5)
        assert (again.shows("Routes/H-I/State"), again.proceed) == ("Set", 0)


async def test_a_restart_goes_on_without_a_module_that_stays_away(cabin, line, monkeypatch):
    monkeypatch.setattr(scanning, "MODULE_PATIENCE_S", 0.2)
    await cabin.clear_the_signal()
    await cabin.stop()
    cabin.unit.trouble = "exception"
    async with running_cabin(line, cabin.folder) as again:
        await until(lambda: again.shows("Modules/io/Lost"))
        assert again.shows("Routes/H-I/Locked")


@pytest.mark.parametrize("jump", [3600, -3600])
async def test_a_timer_runs_its_whole_time_though_the_wall_clock_jumps(cabin, monkeypatch, jump):
    """The track is clear from the first reading on, so its settling time starts with the scan."""
    began, wall_clock = time.monotonic(), time.time
    await until(lambda: cabin.shows("Sections/I/Occupied") is False)
    monkeypatch.setattr(time, "time", lambda: wall_clock() + jump)
    await cabin.clear_the_signal()
    assert time.monotonic() - began >= SETTLING_S
    assert not cabin.shows("Controllers/interlocking/Overrun")


@pytest.fixture
async def woken(line, tmp_path):
    """Its signal is clear, and it has had only its first tick: every other scan was asked for."""
    async with running_cabin(line, tmp_path, period=3600) as cabin:

        def wake_until_ready():
            cabin.scanner.wake()
            return cabin.shows("Sections/I/Occupied") is False

        await until(wake_until_ready)
        settled = cabin.results[-1].now_ns + 2 * SETTLING_S * 1e9
        await until(lambda: wake_until_ready() and cabin.results[-1].now_ns > settled)
        await asyncio.sleep(PERIOD_S)
        cabin.set_route()
        cabin.scanner.wake()
        await until(lambda: cabin.proceed, "the disk to wake the scan that lets the signal clear")
        yield cabin
        assert cabin.ticks == 1


async def test_a_late_reply_drops_a_signal_with_no_tick(woken, line):
    line.echo = lambda _, reply: [*[b""] * 50, reply]  # Each piece takes a millisecond.
    woken.unit.inputs[woken.at["01/DetectedNormal"]] = 0
    woken.scanner.wake()
    await until(lambda: not woken.proceed)


async def test_a_scan_that_is_asked_for_has_a_new_reading(woken, monkeypatch):
    monkeypatch.setattr(scanning, "READ_PATIENCE_S", 5)
    seen = []
    woken.unit.inputs[woken.at["II/Clear"]] = 0
    woken.during_scan = lambda: seen.append(len(woken.results))
    woken.scanner.wake()
    await until(lambda: seen)
    inputs = (t for element in woken.logic.elements.values() for t in element.inputs)
    (clear,) = (t.relay.slot for t in inputs if (t.element.id, t.name) == ("II", "Clear"))
    assert woken.results[seen[0]].relays[clear] is False


async def test_when_the_channels_disagree_the_zeros_go_out_before_a_machine_is_made(
    cabin, monkeypatch
):
    await cabin.clear_the_signal()
    engine, renew, coils_then = cabin.engine, cabin.engine.renew, []

    def watched_renew():
        if engine.machine.disagreement:
            coils_then.append(any(cabin.unit.coils.values()))
        renew()

    monkeypatch.setattr(scanning, "ZEROS_PATIENCE_S", 5)
    monkeypatch.setattr(engine, "renew", watched_renew)
    (live,) = cabin.logic.module_live.values()
    engine.machine.channel_b.relays[live.slot] ^= 1
    await until(lambda: cabin.shows("Controllers/interlocking/Overrun"))
    assert coils_then == [False]
    assert (cabin.proceed, cabin.shows("Modules/io/Lost")) == (0, False)
    await asyncio.sleep(2 * SETTLING_S)
    await cabin.clear_the_signal()
