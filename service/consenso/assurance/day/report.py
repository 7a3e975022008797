"""Sums up a day that has been run. Times and delays are those on the ground, not the CTC's."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from consenso.assurance.day.run import Day
from consenso.base.wording import say
from consenso.dispatching.timetable.booked import BookedTrain

PUNCTUAL_WITHIN_S = (60, 180, 300, 900)


def day_report(day: Day) -> dict[str, Any]:
    timetable = day.timetable
    trains = [_train(day, train) for train in timetable.trains]
    delays = [train["delay_s"] for train in trains if train["arrived"]]
    return {
        "plant": day.plant.name,
        "date": timetable.date.isoformat(),
        "trains": trains,
        "hazards": [str(hazard) for hazard in day.rig.world.hazards],
        "punctuality": {
            "trains": len(trains),
            "arrived": len(delays),
            **{f"within_{s // 60}_min": sum(d <= s for d in delays) for s in PUNCTUAL_WITHIN_S},
            "total_delay_s": sum(delays),
            "longest_delay_s": max(delays, default=0),
        },
        "roads": [_road(str(ref), closures) for ref, closures in day.logbook.closures.items()],
        "faults": [
            {"on": ref.path, "fault": fault, "from": timetable.iso(start), "to": timetable.iso(end)}
            for ref, fault, start, end in day.upsets.faults
        ],
        "keys": [{"on": call.element.path, "command": call.command} for call in day.keys_used],
        "left_standing": list(day.trains.running),
    }


def has_passed(report: Mapping[str, Any]) -> bool:
    arrived = all(train["arrived"] for train in report["trains"])
    return arrived and not report["hazards"] and not report["left_standing"]


def _train(day: Day, train: BookedTrain) -> dict[str, Any]:
    run = day.trains.runs.get(train.number)
    arrivals = run.arrivals if run else {}
    calls = [(index, call) for index, call in enumerate(train.calls) if not call.empty]
    delays = {i: max(0, round(arrivals[i] - c.arrival)) for i, c in calls[1:] if i in arrivals}
    last = calls[-1][0]
    given = {index: day.upsets.delays.get((train.number, index), 0) for index, _ in calls}
    # Of a train that starts late, the wait for its stock is the earlier train's, and not its own.
    start = max(0, round(arrivals.get(0, train.departure) - train.departure - given.get(0, 0)))
    former = train.number in day.timetable.formed_from
    late = {calls[0][0]: start if former else 0, **delays}
    waits = (late[b] - late[a] - given[a] for a, b in itertools.pairwise(late))
    return {
        **day.timetable.heading_of(train),
        "arrived": last in arrivals,
        "delay_s": delays.get(last),
        "given_delay_s": sum(given.values()),
        "longest_wait_s": max([0, *waits]),
        "problem": None if last in arrivals else _why_not(day, train),
        "calls": [{"place": call.place, "delay_s": delays.get(index)} for index, call in calls[1:]],
    }


def _why_not(day: Day, train: BookedTrain) -> str:
    if train.number in day.cancelled:
        return day.cancelled[train.number]
    former = day.timetable.formed_from.get(train.number)
    if former and train.number not in day.trains.runs:
        return f"{former.number}, which forms it, did not arrive"
    view = day.ctc.train(train.number)
    where = f" at {view.berth}" if view.berth else ""
    return f"the CTC has it {view.state}{where}" + (f": {say(view.waits)}" if view.waits else "")


def _road(name: str, closures: Sequence[tuple[float, float]]) -> dict[str, Any]:
    lengths = [end - start for start, end in closures]
    return {
        "crossing": name,
        "closures": len(lengths),
        "closed_s": round(sum(lengths)),
        "longest_s": round(max(lengths, default=0)),
    }
