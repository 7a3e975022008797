"""A locomotive goes into a siding behind hand points, and comes out again (EQP-1, EQP-2).

No route leads there. The motor points on the way are blocked instead, and it moves on hand signals.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from consenso.assurance.traffic.shunting.job import HAND_THROW_S, ShuntingJob, Steps, shunter
from consenso.base.names import Ref
from consenso.dispatching.errands import Call
from consenso.plant.model import Plant
from consenso.plant.schema import Lie
from consenso.protocol.blocking import BLOCK, BLOCKED, NOTE, NUMBERS, UNBLOCK, block_name


class GoodsSiding(NamedTuple):
    signal: Ref
    """The move starts and ends behind it."""
    berth: Ref
    motor_points: Mapping[Ref, Lie]
    keys: tuple[Ref, ...]
    """The hand points, and any derailer."""


def find_goods_siding(plant: Plant, signal: Ref) -> GoodsSiding | None:
    """One that ends at a buffer stop, behind facing hand points on a route from this signal."""
    layout = plant.layout
    for route in (r for r in plant.offered_routes.values() if r.origin == signal and r.approach):
        on_the_way: dict[Ref, Lie] = {}
        for run, following in pairwise(route.path.runs):
            for passage in layout.passages[run.heading]:
                by_hand = passage.lies and all(layout.points[r].by_hand for r, _ in passage.lies)
                leads_off = passage.onto != following.heading
                if by_hand and leads_off and layout.is_buffer_stop(passage.onto):
                    keys = tuple(ref for ref, _ in passage.lies)
                    return GoodsSiding(signal, route.approach[0], on_the_way, keys)
            taken = (p for p in layout.passages[run.heading] if p.onto == following.heading)
            on_the_way |= {
                r: lie for p in taken for r, lie in p.lies if not layout.points[r].by_hand
            }
    return None


def work_goods_siding(job: ShuntingJob, siding: GoodsSiding) -> Steps:
    for ref, lie in siding.motor_points.items():
        job.reserved.add(ref)
        yield from _block(job, ref, lie)
    for ref in siding.keys:
        job.reserved.add(ref)
        yield from _take_key(job, ref)
    yield [shunter("throw_reverse", ref) for ref in siding.keys]
    yield from job.wait(HAND_THROW_S)
    yield [job.order("hand_signals")]
    yield from job.run_until(lambda: job.train.at_buffer_stop)
    yield [job.order("reverse"), job.order("stop_beyond", siding.signal)]
    yield from job.run_until(lambda: job.train.sections == [siding.berth.path])
    yield [job.order("shunt"), job.order("reverse")]
    yield [shunter("throw_normal", ref) for ref in siding.keys]
    yield from job.wait(HAND_THROW_S)
    yield [shunter("return_key", ref) for ref in siding.keys]
    for ref in siding.keys:
        back = Call(ref, "ReturnKey", {"KeyIsBack": True})
        yield from job.until(job.shows(ref, "KeyFreed", False), back)
    for ref in siding.motor_points:
        own = {block_name(number): number == NUMBERS[0] for number in NUMBERS}
        yield from job.until(job.shows(ref, BLOCKED, False), Call(ref, UNBLOCK, own))
    job.reserved = set()


def _block(job: ShuntingJob, points: Ref, lie: Lie) -> Steps:
    """Once no other block stands, so that its own is the first."""
    yield from job.until(job.shows(points, BLOCKED, False))
    lie_right = job.shows(points, "Position", lie.title())
    while not job.shown[points, BLOCKED]:
        yield from job.until(lie_right, Call(points, f"Throw{lie.title()}"))
        yield [Call(points, BLOCK, {NOTE: "shunting on hand signals"})]
        yield from job.wait(1)


def _take_key(job: ShuntingJob, ref: Ref) -> Steps:
    """The release drops with its module, and must then be asked for again."""
    while True:
        yield from job.until(job.shows(ref, "KeyIn"))
        yield [Call(ref, "FreeKey")]
        yield from job.wait(1)
        if job.shown[ref, "KeyFreed"]:
            yield [shunter("take_key", ref)]
            yield from job.wait(1)
            yield from job.until(lambda: job.shown[ref, "KeyIn"] is not None)
            if not job.shown[ref, "KeyIn"]:
                return
        yield from job.wait(HAND_THROW_S)
