"""A plant as a timetable sees it: stations and halts, and the distances between them."""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping

from consenso.base.names import Ref, fold
from consenso.base.problems import Mistake, suggest
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain
from consenso.plant.keywords import Direction
from consenso.plant.model import Plant
from consenso.plant.route import Route

_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
_OTHER_NUMERAL = {str(n): roman for n, roman in enumerate(_ROMAN, 1)}
_OTHER_NUMERAL |= {roman: arabic for arabic, roman in _OTHER_NUMERAL.items()}
_BETWEEN_BRANCHES_M = 2000.0


def place_named(plant: Plant, text: str) -> str:
    """By its name in the plant, in any letter case, or by its stop id."""
    if text in plant.stops:
        return text
    stops = plant.stops.items()
    found = [place for place, stop in stops if fold(text) in (fold(place), fold(stop.name))]
    found = found or [place for place, stop in stops if text in stop.feed_ids]
    if len(found) > 1:
        raise Mistake(f"'{text}' could be {' or '.join(found)}", "Write one of those.")
    if not found:
        names = (stop.name for stop in plant.stops.values())
        raise Mistake(f"the plant has no station or halt '{text}'", suggest(text, names))
    return found[0]


def track_named(plant: Plant, place: str, text: str) -> str | None:
    """Passengers' platform 2 is the railway's track II."""
    ids = {fold(ref.id): ref.id for ref in plant.layout.tracks if ref.area == place} if text else {}
    return ids.get(fold(text)) or ids.get(fold(_OTHER_NUMERAL.get(text.upper(), "")))


class PlaceMap:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.neighbours: dict[str, dict[str, float]] = {place: {} for place in plant.stops}
        """For each place, the metres to each of the next ones."""
        self._ways: dict[str, dict[str, tuple[float, str]]] = {}
        tracks: dict[frozenset[str], int] = defaultdict(int)
        self._on_track = {track: list(self._along(track)) for track in plant.blocks}
        for places in self._on_track.values():
            for (start, near), (end, far) in itertools.pairwise(places):
                if near != far:
                    self.neighbours[near][far] = self.neighbours[far][near] = max(end - start, 1.0)
                    tracks[frozenset((near, far))] += 1
        self.single_track = {pair for pair, count in tracks.items() if count == 1}
        """The pairs of neighbours that only one track joins."""

    def way(self, start: str, end: str) -> list[str]:
        """The places of the shortest way, with both its ends. Empty if no line joins them."""
        reached = self._reached_from(end)
        places = [start] if start in reached else []
        while places and places[-1] != end:
            places.append(reached[places[-1]][1])
        return places

    def past(self, place: str, coming_from: str) -> dict[str, float]:
        """The places that lie on its other side, the nearest first, each with its distance."""
        behind = self.way(place, coming_from)[1:2]
        return {
            other: metres
            for other, (metres, _) in self._reached_from(place).items()
            if other != place and self.way(other, place)[-2:-1] != behind
        }

    def passing(self, train: BookedTrain) -> list[BookedCall]:
        """Its calls, and between them the places that it runs through, at an even speed."""
        found = [train.calls[0]]
        for left, reached in itertools.pairwise(train.calls):
            to_go = self._reached_from(reached.place)
            for place in self.way(left.place, reached.place)[1:-1]:
                share = to_go[place][0] / to_go[left.place][0]
                time = round(reached.arrival - share * (reached.arrival - left.departure))
                found.append(BookedCall(place, time, time))
            found.append(reached)
        return found

    def locate(self, track: Ref, offset: float) -> tuple[str, str, float]:
        """The places on either side of a spot, and the share of the way from the first."""
        places = self._on_track.get(track) or [(0.0, track.area)]
        for (start, near), (end, far) in itertools.pairwise(places):
            if start <= offset < end:
                return near, far, (offset - start) / (end - start)
        _, place = places[0 if offset < places[0][0] else -1]
        return place, place, 0.0

    def axis(self) -> dict[str, float]:
        """Each place's metres on a train graph, in order: the longest line, then each branch."""
        metres: dict[str, float] = {}
        while left := [place for place in self.neighbours if place not in metres]:
            end = self._farthest(left[0], metres)
            line = self.way(self._farthest(end, metres), end)
            if left.index(line[0]) > left.index(line[-1]):
                line.reverse()
            start = max(metres.values(), default=-_BETWEEN_BRANCHES_M) + _BETWEEN_BRANCHES_M
            metres |= {place: start + self._reached_from(line[0])[place][0] for place in line}
        return metres

    def arrivals(self, station: str) -> list[Route]:
        """The routes that bring a train to a stand in the station."""
        routes = (self.plant.offered_routes.get(r) for r in self.plant.stations[station].routes)
        return [r for r in routes if r and r.is_train and r.ends_in_berth and not r.exit]

    def is_on_the_line(self, place: str) -> bool:
        """A train that calls at a halt, or at a block post's home signal, is still in the block."""
        if self.plant.stops[place].is_halt:
            return True
        return len(self.neighbours[place]) > 1 and not self.arrivals(place)

    def _farthest(self, start: str, placed: Mapping[str, float]) -> str:
        reached = self._reached_from(start)
        free = (p for p in reached if placed.keys().isdisjoint(self.way(p, start)))
        return max(free, key=lambda place: reached[place][0])

    def _reached_from(self, start: str) -> Mapping[str, tuple[float, str]]:
        """For each place, its distance from the start, and the next place toward it."""
        if start not in self._ways:
            reached = self._ways[start] = {}
            waiting = [(0.0, start, start)]
            while waiting:
                metres, place, toward = heapq.heappop(waiting)
                if place not in reached:
                    reached[place] = metres, toward
                    for other, gap in self.neighbours[place].items():
                        heapq.heappush(waiting, (metres + gap, other, place))
        return self._ways[start]

    def _along(self, track: Ref) -> Iterator[tuple[float, str]]:
        ends, stops = self.plant.blocks[track].ends, self.plant.stops.items()
        if first := ends.get(Direction.UP):
            yield -self._to_middle(first.station, first.side), first.station
        yield from sorted((s.offsets[track], place) for place, s in stops if track in s.offsets)
        if last := ends.get(Direction.DOWN):
            length = self.plant.layout.tracks[track].length
            yield length + self._to_middle(last.station, last.side), last.station

    def _to_middle(self, station: str, side: Ref) -> float:
        """From the end of the line to the middle of the section in which its trains stop."""
        routes = (route for route in self.arrivals(station) if route.entrance == side)
        return min(((r.path.section_metres[-1] + r.length) / 2 for r in routes), default=0.0)
