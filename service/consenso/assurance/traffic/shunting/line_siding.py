"""A train is locked into a siding on the open line, and later goes back the way it came (EQP-3)."""

from __future__ import annotations

from consenso.assurance.traffic.shunting.job import HAND_THROW_S, ShuntingJob, Steps, shunter
from consenso.base.names import Ref
from consenso.dispatching.errands import Call
from consenso.plant.layout import LineSiding
from consenso.plant.model import Plant
from consenso.plant.schema import Direction

STAYS_INSIDE_S = 30.0
WAITS_FOR_THE_KEY_S = 150.0


def work_line_siding(job: ShuntingJob, plant: Plant, siding: LineSiding) -> Steps:
    ref, back = siding.ref, siding.heading.reversed
    yield [job.order("stop_at", ref)]
    yield from job.run_until(lambda: not job.train.held)
    # A fault can leave the block unsure of the train, and only an empty line mends that.
    gives_up_at = job.now + plant.layout.practice.overlap_release + WAITS_FOR_THE_KEY_S
    freed = job.shows(ref, "State", "Freed")
    yield from job.until(lambda: freed() or job.now > gives_up_at, Call(ref, "FreeKey"))
    if not freed():
        yield [job.order("go")]
        return
    yield from _open(job, ref)
    yield [job.order("go")]
    yield from job.run_until(lambda: job.train.inside)
    yield from _shut(job, ref)
    locked_in = Call(ref, "LockIn", {"TrainInside": True})
    yield from job.until(job.shows(ref, "TrainInside"), locked_in)
    yield from job.wait(STAYS_INSIDE_S)
    ways = {way.title(): way is back.direction for way in Direction}
    hold = Call(ref, "HoldBlock", {**ways, "OnSightOrder": True})
    yield from job.until(job.shows(ref, "Held", back.direction.title()), hold)
    yield from job.until(freed, Call(ref, "FreeKey"))
    yield from _open(job, ref)
    yield [job.order("reverse"), job.order("on_sight"), job.order("stop_beyond", ref)]
    yield from job.run_until(lambda: not job.train.inside)
    yield from _shut(job, ref)
    yield from job.until(job.shows(ref, "State", "Locked"), Call(ref, "ReturnKey"))
    yield [job.order("go")]


def _open(job: ShuntingJob, ref: Ref) -> Steps:
    yield from job.until(job.shows(ref, "State", "Freed"))
    yield [shunter("take_key", ref)]
    yield from job.wait(1)
    yield from job.until(job.shows(ref, "State", "KeyOut"), shunter("take_key", ref))
    yield [shunter("throw_reverse", ref)]
    yield from job.wait(HAND_THROW_S)


def _shut(job: ShuntingJob, ref: Ref) -> Steps:
    yield [shunter("throw_normal", ref)]
    yield from job.wait(HAND_THROW_S)
    yield [shunter("return_key", ref)]
