"""Gives each train its itinerary, with the tracks that are closed or fixed taken into account."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from consenso.base.names import Ref
from consenso.dispatching.timetable.booked import BookedTrain
from consenso.dispatching.track.itineraries import (
    Choice,
    Itineraries,
    Itinerary,
    JourneyStage,
    Wish,
)
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.track.network import BerthNetwork
from consenso.dispatching.track.running import Hop
from consenso.dispatching.track.stands import Stand
from consenso.dispatching.trains import TrainRecord


class Router:
    def __init__(self, network: BerthNetwork, itineraries: Itineraries) -> None:
        self.network, self._itineraries = network, itineraries
        self.barred: frozenset[TrackLeg] = frozenset()
        """The legs that a switched-out station does not offer."""
        self.obstructed: frozenset[TrackLeg] = frozenset()
        """Those that something other than a train blocks. A train with no other way keeps them."""
        self.edition = 0
        """It grows whenever a train's ways may have changed."""
        self._chosen: dict[TrainRecord, Itinerary] = {}
        self._plain_ones: dict[TrainRecord, Itinerary] = {}
        self._starts: dict[tuple[TrainRecord, Berth], tuple[Hop, JourneyStage] | None] = {}

    def with_all_open(self) -> Router:
        return Router(self.network, self._itineraries)

    def forget(self) -> None:
        self._chosen.clear()
        self._starts.clear()
        self.edition += 1

    def drop(self, train: TrainRecord) -> None:
        self._chosen.pop(train, None)
        self._plain_ones.pop(train, None)

    def close(self, barred: frozenset[TrackLeg], obstructed: frozenset[TrackLeg]) -> bool:
        """Whether that changes anything."""
        if changed := (barred, obstructed) != (self.barred, self.obstructed):
            self.barred, self.obstructed = barred, obstructed
            self.forget()
        return changed

    def fit(self, booked: BookedTrain) -> BookedTrain | None:
        """The train as it can run here: with no boundary to use, it starts or ends at a station."""
        for comes in dict.fromkeys([booked.from_beyond, False]):
            for goes in dict.fromkeys([booked.goes_beyond, False]):
                fitted = replace(booked, from_beyond=comes, goes_beyond=goes)
                if self._itineraries[_wish_of(fitted)].stage(None, 0):
                    return fitted
        return None

    def hop(self, train: TrainRecord, leg: TrackLeg) -> Hop:
        return self._plain(train).hop(leg, train.made)

    def calls_before(self, train: TrainRecord, leg: TrackLeg) -> int:
        """How many of its calls a train that is found on the leg must have behind it."""
        itinerary = self._plain(train)
        for made in range(train.made, len(train.arrivals) + 1):
            if itinerary.stage(leg.target, itinerary.hop(leg, made).made):
                return made
        return train.made

    def unfitness(self, train: TrainRecord, berth: Berth) -> tuple[float, float]:
        """How many calls a train would leave out from that berth, and what the rest would cost."""
        stages = (self._plain(train).stage(berth, made) for made in range(len(train.arrivals) + 1))
        return next(((stage.made, stage.to_go) for stage in stages if stage), (math.inf, 0))

    def is_astray(self, train: TrainRecord) -> bool:
        """A person has sent it where it cannot make its calls."""
        plain = self._plain(train)
        return bool(train.booked) and plain.stage(train.limit, train.made) is None

    def stage(self, train: TrainRecord) -> JourneyStage:
        """At the end of the legs that it has."""
        if train.grants or train.booked:
            return self._stage(train, train.limit, train.made)
        berth = self.network.berths[train.standing.entry]
        hop = self.hop(train, self.network.way_in(berth, train.stock.length))
        return JourneyStage(None, 0, (Choice(hop, self._stage(train, berth, 0), 0.0),))

    def start_of(self, train: TrainRecord, arrival: Berth) -> tuple[Hop, JourneyStage] | None:
        """How a train starts, if the one that forms it has arrived in that berth."""
        if (train, arrival) not in self._starts:
            self._starts[train, arrival] = self._find_start(train, arrival)
        return self._starts[train, arrival]

    def _find_start(self, train: TrainRecord, arrival: Berth) -> tuple[Hop, JourneyStage] | None:
        if train.stock.length > arrival.room:
            return None  # It would stand on the points, where no route could be set for it.
        self.stage(train)
        itinerary = self._chosen[train]
        berths = filter(None, (arrival, arrival.turned))
        stages = [stage for berth in berths if (stage := itinerary.stage(berth, 1))]
        if (best := min(stages, key=lambda stage: stage.to_go, default=None)) and best.berth:
            length = max(train.stock.length, best.berth.room)
            return itinerary.hop(self.network.placing(best.berth, length), 0), best
        return None

    def stand_after(self, stand: Stand, hop: Hop) -> Stand:
        return self.network.stands.after(stand, hop.leg, hop.stock.length)[0]

    def can_use(self, train: TrainRecord, station: str, track: str) -> bool:
        """Whether it could still take that track, and then finish its journey."""
        tracks = frozenset({**train.standing.tracks, station: track}.items())
        wish = self._wish(train)._replace(fixed_tracks=tracks)
        stages = [self._itineraries[wish].stage(train.limit, train.made)]
        seen = set()
        while stages:
            if (stage := stages.pop()) and stage not in seen:
                seen.add(stage)
                targets = (choice.hop.leg.target for choice in stage.choices)
                if any((berth.area, berth.track) == (station, track) for berth in targets):
                    return True
                stages += (choice.stage for choice in stage.choices)
        return False

    def _plain(self, train: TrainRecord) -> Itinerary:
        """With nothing closed or fixed."""
        if (itinerary := self._plain_ones.get(train)) is None:
            itinerary = self._plain_ones[train] = self._itineraries[self._wish(train)]
        return itinerary

    def _stage(self, train: TrainRecord, berth: Berth | None, made: int) -> JourneyStage:
        if (chosen := self._chosen.get(train)) and (stage := chosen.stage(berth, made)):
            return stage
        for wish in self._wishes(train):
            if stage := (itinerary := self._itineraries[wish]).stage(berth, made):
                self._chosen[train] = itinerary
                return stage
        # On a closed circuit there is no end to plan for, so it is planned one leg at a time.
        hops = [self.hop(train, leg) for leg in berth.legs] if berth else []
        return JourneyStage(
            berth, made, tuple(Choice(h, JourneyStage(h.leg.target, made), 0) for h in hops)
        )

    def _wishes(self, train: TrainRecord) -> Iterator[Wish]:
        """From the most demanding to the least."""
        wish, fixed = self._wish(train), frozenset(train.standing.tracks.items())
        ends = None
        if train.forms and wish.places:
            platforms = self.network.platforms.get(wish.places[-1], ())
            ends = frozenset(berth for berth in platforms if self.start_of(train.forms, berth))
        for where, tracks in dict.fromkeys([(ends, fixed), (ends, frozenset()), (None, fixed)]):
            for closed in dict.fromkeys([self.barred | self.obstructed, self.barred, frozenset()]):
                yield wish._replace(ends=where, fixed_tracks=tracks, closed=closed)
        yield wish
        yield Wish(train.stock)

    def _wish(self, train: TrainRecord) -> Wish:
        if train.booked:
            return _wish_of(train.booked)
        routes = (self.network.by_route.get(Ref.from_path(path)) for path in train.standing.by)
        return Wish(train.stock, liked=frozenset(filter(None, routes)))


def _wish_of(booked: BookedTrain) -> Wish:
    places = tuple(call.place for call in booked.calls)
    tracks = frozenset((call.place, call.track) for call in booked.calls if call.track)
    return Wish(booked.stock, places, booked.from_beyond, booked.goes_beyond, liked_tracks=tracks)
