"""The day's trains, tracks and meets, as `consenso timetable` shows them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from consenso.dispatching.ctc import Ctc
from consenso.dispatching.review.objections import find_objections
from consenso.dispatching.timetable.booked import BookedTrain, Timetable
from consenso.dispatching.timetable.places import PlaceMap
from consenso.dispatching.views import CtcView, TrainView
from consenso.plant.model import Plant

_BEFORE_THE_FIRST_S = 3600


def foresee(ctc: Ctc, timetable: Timetable) -> CtcView:
    """What a CTC that has seen no indications expects of the day."""
    first = min((train.calls[0].arrival for train in timetable.trains), default=0)
    return ctc.view(first - _BEFORE_THE_FIRST_S)


def plan_document(plant: Plant, timetable: Timetable) -> dict[str, Any]:
    ctc = Ctc(plant, timetable.trains)
    view = foresee(ctc, timetable)
    planned = {train.number: train for train in view.trains}
    return {
        "plant": plant.name,
        "date": timetable.date.isoformat(),
        "trains": [_train(timetable, train, planned[train.number]) for train in timetable.trains],
        "meets": [
            {"trains": list(meet.trains), "station": meet.station, "time": timetable.iso(meet.time)}
            for meet in sorted(view.meets, key=lambda meet: meet.time)
        ],
        "problems": list(map(asdict, find_objections(PlaceMap(plant), timetable, ctc, planned))),
        "notes": list(timetable.notes),
    }


def _train(timetable: Timetable, train: BookedTrain, planned: TrainView) -> dict[str, Any]:
    former = timetable.formed_from.get(train.number)
    return {
        **timetable.heading_of(train),
        "route": train.route or None,
        "length_m": train.stock.length,
        "from_beyond": train.from_beyond,
        "goes_beyond": train.goes_beyond,
        "formed_from": former and former.number,
        "forms": train.forms,
        "calls": list(_calls(timetable, train, planned)),
    }


def _calls(timetable: Timetable, train: BookedTrain, plan: TrainView) -> Iterator[dict[str, Any]]:
    tracks = [call.track for call in plan.calls if call.booked_arrival is not None]
    tracks += [""] * (len(train.calls) - len(tracks))
    for call, track in zip(train.calls, tracks, strict=True):
        yield {
            "place": call.place,
            "arrival": timetable.iso(call.arrival),
            "departure": timetable.iso(call.departure),
            "track": track or None,
            "empty": call.empty,
        }
