"""When scans come, on a clock that jumps to the next timer."""

import asyncio
import gc
import math
import selectors
import sys
import time
from itertools import pairwise

import pytest

from consenso.controller.pacing import Pacer, ScanCause, tuned_interpreter

TICK, WAKE, NEWS = ScanCause
MS = 1_000_000


class JumpingClock(selectors.DefaultSelector):
    now_ns = 0

    def select(self, timeout=None):
        if not (events := super().select(0)):
            self.now_ns += math.ceil(timeout * 1e9)
        return events


@pytest.fixture
def scans(monkeypatch):
    """Runs 10 ms periods for 35 ms, and gives each scan's cause, time and due time in ms."""
    clock = JumpingClock()

    async def run(news_at, wakes_at, scan_ms, flood):
        loop, news, found = asyncio.get_running_loop(), [], []
        pacer = Pacer(0.01, lambda: bool(news))

        def bring_news():
            news.append(True)
            pacer.look_again()

        for times, event in ((news_at, bring_news), (wakes_at, pacer.wake)):
            for at_ms in times:
                loop.call_at(at_ms / 1000, event)
        pacer.start()
        while (cause := await pacer.next_scan()) and clock.now_ns < 35 * MS:
            found.append((cause, round(clock.now_ns / MS, 1), round(pacer.due_ns / MS, 1)))
            news.clear()
            clock.now_ns += round(scan_ms * MS)
            if flood:
                (pacer.wake if flood is WAKE else bring_news)()
        return found

    def scans(news_at=(), wakes_at=(), scan_ms=0.5, flood=None):
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic_ns", lambda: clock.now_ns)
            patch.setattr(time, "monotonic", lambda: clock.now_ns / 1e9)
            loop = asyncio.SelectorEventLoop(clock)
            try:
                return loop.run_until_complete(run(news_at, wakes_at, scan_ms, flood))
            finally:
                loop.close()

    return scans


def between_ticks(found):
    assert [at for cause, at, _ in found if cause is TICK] == [0, 10, 20, 30]
    return [(cause, at) for cause, at, _ in found if cause is not TICK]


def test_with_no_cause_there_are_only_ticks(scans):
    assert scans() == [(TICK, at, at) for at in (0, 10, 20, 30)]


def test_a_tick_that_a_scan_overran_is_skipped_and_the_grid_stays(scans):
    assert scans(scan_ms=12) == [(TICK, 0, 0), (TICK, 20, 20)]


def test_news_and_a_wake_are_each_scanned_at_once(scans):
    assert between_ticks(scans(news_at=[6], wakes_at=[14])) == [(NEWS, 6), (WAKE, 14)]


def test_they_leave_a_gap_after_a_scan_and_wait_for_a_tick_that_is_near(scans):
    found = scans(news_at=[0.7, 9.5], wakes_at=[11, 19])
    assert between_ticks(found) == [(NEWS, 1.5), (WAKE, 12.5)]


def test_a_scan_of_news_does_not_use_up_a_wake_which_needs_a_reading(scans):
    assert between_ticks(scans(news_at=[1], wakes_at=[1])) == [(NEWS, 1.5), (WAKE, 4)]


@pytest.mark.parametrize(("flood", "scan_ms", "gap_ms"), [(NEWS, 0.5, 1), (WAKE, 2.4, 2.4)])
def test_a_flood_leaves_gaps_for_the_field_and_makes_no_tick_late(scans, flood, scan_ms, gap_ms):
    found = scans(scan_ms=scan_ms, flood=flood)
    assert len(between_ticks(found)) >= 3
    for (_, before, _), (cause, at, _) in pairwise(found):
        assert cause is TICK or round(at - before, 1) >= scan_ms + gap_ms


def test_the_collector_passes_over_the_program_only_while_it_runs():
    program, turn = [[]], sys.getswitchinterval()
    with tuned_interpreter():
        assert not any(tracked is program for tracked in gc.get_objects())
        assert sys.getswitchinterval() < turn
    assert any(tracked is program for tracked in gc.get_objects())
    assert sys.getswitchinterval() == turn
