"""Strings the source's tracks into chains, and puts its equipment along them."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator

from consenso.engineering.importers.chains import (
    METRE,
    Chain,
    ChainLeg,
    ChainPiece,
    ChainSignal,
    OpenEnd,
)
from consenso.engineering.importers.network import (
    End,
    ImportedMark,
    ImportedSpan,
    Network,
    SignalRole,
    Spot,
    Waypoint,
    WaypointKind,
)
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction

Run = list[End]
"""Tracks in a row, each with the direction in which it is run."""

_SLACK_M = 1.0
"""How far past the end of its track a thing may stand, for the source's rounding."""
_TOE_SIDE = ("toe", "a1", "a2")
_GIVES_WAY = {SignalRole.UNKNOWN: 1, SignalRole.BLOCK: 2, SignalRole.DOUBTFUL: 3}
"""Of two signals at one place, the one with the higher number is dropped."""


class Chains:
    def __init__(self, network: Network, notes: Notes) -> None:
        self._network, self._notes = network, notes
        self._links = {end: other for link in network.links for end, other in (link, link[::-1])}
        self.legs = {
            end: ChainLeg(junction, name)
            for junction in network.junctions
            for name, end in junction.legs.items()
        }
        self.merged: dict[Waypoint, Waypoint] = {}
        """Maps each signal or detector that was dropped as a duplicate to the one that is kept."""
        self.all = [self._chain(run) for run in self._turned_alike(list(self._runs()))]
        self._index()
        self._close_ends()
        self._place_detectors()
        self._place_signals()
        for place in network.places:
            for chain, start, end in filter(None, map(self._cover, place.spans)):
                chain.places.append((place.name, start, end))
        self._place_limits()

    def locate(self, id_: str, spot: Spot) -> tuple[Chain, int] | None:
        if spot.track not in self._pieces:
            self._notes.drop(f"things on track '{spot.track}', which is not there", id_)
            return None
        chain, at = self._position(spot)
        within = -_SLACK_M <= spot.metres <= self._network.tracks[spot.track] + _SLACK_M
        if within and 0 <= at <= chain.length:
            return chain, at
        self._notes.drop("things that lie beyond the end of their track", id_)
        return None

    def direction(self, track: str, direction: Direction) -> Direction:
        """A direction on a source track, as it is on its chain."""
        return direction if self._pieces[track][1].direction is Direction.UP else direction.opposite

    def _index(self) -> None:
        self._pieces = {piece.track: (chain, piece) for chain in self.all for piece in chain.pieces}

    def _position(self, spot: Spot) -> tuple[Chain, int]:
        chain, piece = self._pieces[spot.track]
        length = piece.end - piece.start
        # The far end stays the far end of a track that we have lengthened.
        is_at_end = spot.metres >= self._network.tracks[spot.track] > 0
        run = length if is_at_end else round(max(0, min(spot.metres * METRE, length)))
        return chain, piece.start + run if piece.direction is Direction.UP else piece.end - run

    def _cover(self, span: ImportedSpan) -> tuple[Chain, int, int] | None:
        if span.track not in self._pieces:
            return None
        (chain, first), (_, second) = (self._position(Spot(span.track, at)) for at in span[1:])
        return chain, min(first, second), max(first, second)

    def _runs(self) -> Iterator[Run]:
        taken: set[str] = set()

        def onward(end: End) -> Run:
            run = []
            while (joined := self._links.get(end)) and joined.track not in taken:
                taken.add(joined.track)
                run.append(end := End(joined.track, joined.direction.opposite))
            return run

        for track in self._network.tracks:
            if track not in taken:
                taken.add(track)
                ahead, behind = onward(End(track, Direction.UP)), onward(End(track, Direction.DOWN))
                yield [*_turned(behind), End(track, Direction.UP), *ahead]

    def _turned_alike(self, runs: list[Run]) -> list[Run]:
        """Turns runs round so that "up" carries on through each junction, where that can be.

        Of the two ways to do so, it takes the one that keeps the source's direction for most
        tracks.
        """
        run_at = {end: n for n, run in enumerate(runs) for end in (run[-1], _turned(run)[-1])}
        seen: set[int] = set()
        for first in (n for n in range(len(runs)) if n not in seen):
            seen.add(first)
            reached, pending = [first], deque([first])
            while pending:
                run = runs[pending.popleft()]
                for end, arrives in ((run[-1], True), (_turned(run)[-1], False)):
                    leg = self.legs.get(end)
                    for name, other in leg.junction.legs.items() if leg else ():
                        if leg and (n := run_at[other]) not in seen:
                            same_side = (name in _TOE_SIDE) == (leg.name in _TOE_SIDE)
                            if (runs[n][-1] == other) != (arrives == same_side):
                                runs[n] = _turned(runs[n])
                            seen.add(n)
                            reached.append(n)
                            pending.append(n)
            ways = Counter(end.direction for n in reached for end in runs[n])
            for n in reached if ways[Direction.DOWN] > ways[Direction.UP] else ():
                runs[n] = _turned(runs[n])
        return runs

    def _chain(self, run: Run) -> Chain:
        pieces, start = [], 0
        for track, direction in run:
            if (length := round(self._network.tracks[track] * METRE)) < METRE:
                self._notes.assume("track of under 1 m is 1 m long", track)
            pieces.append(ChainPiece(track, start, start := start + max(length, METRE), direction))
            if direction is Direction.DOWN:
                self._notes.assume("track is turned round, so that up stays up", track)
        outermost = {Direction.DOWN: _turned(run)[-1], Direction.UP: run[-1]}
        ends = {
            direction: None if end in self._links else self.legs.get(end, OpenEnd(False))
            for direction, end in outermost.items()
        }
        return Chain(pieces, start, ends)

    def _close_ends(self) -> None:
        for mark in self._network.buffer_stops:
            self._close(mark, OpenEnd(True, mark.id))
        for mark in self._network.borders:
            self._close(mark, OpenEnd(False, mark.id))
        for chain in self.all:
            for direction in (way for way, end in chain.ends.items() if end == OpenEnd(False)):
                where = chain.describe(chain.along(direction, chain.length))
                self._notes.assume("track that ends at no buffer stop leaves the plant", where)

    def _close(self, mark: ImportedMark, closed: OpenEnd) -> None:
        if not (found := self.locate(mark.id, mark.spot)):
            return
        chain, at = found
        free = [direction for direction, end in chain.ends.items() if end == OpenEnd(False)]
        direction = max(free, key=lambda way: chain.along(way, at), default=None)
        # A mark that is nearer to an end which is closed already only repeats what closed it.
        if direction is None or chain.along(direction, at) < (
            chain.length / 2 if chain.is_open(direction.opposite) else METRE
        ):
            self._notes.drop("buffer stops and open ends at which no track ends", mark.id)
            return
        chain.ends[direction] = closed
        if closed.is_buffer_stop and (beyond := chain.length - chain.along(direction, at)):
            self._notes.drop("the track behind a buffer stop", mark.id)
            shift = beyond if direction is Direction.DOWN else 0
            chain.pieces = [
                p._replace(start=p.start - shift, end=p.end - shift) for p in chain.pieces
            ]
            chain.length -= beyond
            self._pieces |= {piece.track: (chain, piece) for piece in chain.pieces}

    def _place_detectors(self) -> None:
        for mark in self._network.detectors:
            if not (found := self.locate(mark.id, mark.spot)):
                continue
            chain, at = found
            if at in (0, chain.length):
                if chain.is_open(Direction.UP if at else Direction.DOWN):
                    self._notes.drop("detectors at the very end of the track", mark.id)
                    continue
                self._notes.assume("detectors right at a junction are up to 1 m from it", mark.id)
                at += min(METRE, chain.length // 4) * (-1 if at else 1)
            if (kept := chain.joints.setdefault(at, mark.id)) and kept != mark.id:
                self._notes.drop("detectors at the same place as another", mark.id)
                self._merge(WaypointKind.DETECTOR, mark.id, kept)

    def _place_limits(self) -> None:
        for limit in self._network.speeds:
            track = limit.span.track
            if not (covered := self._cover(limit.span)):
                self._notes.drop(f"speed limits on track '{track}', which is not there", limit.id)
                continue
            chain, start, end = covered
            direction = limit.direction and self.direction(track, limit.direction)
            chain.speeds.append((start, end, limit._replace(direction=direction)))

    def _place_signals(self) -> None:
        for signal in self._network.signals:
            if not (found := self.locate(signal.id, signal.spot)):
                continue
            chain, at = found
            direction = self.direction(signal.spot.track, signal.direction)
            margin, run = min(METRE, chain.length // 4), chain.along(direction, at)
            first = margin if chain.is_open(direction.opposite) else 0
            if not first <= run <= chain.length - margin:
                self._notes.assume("signals at the end of a track are up to 1 m from it", signal.id)
                at = chain.along(direction, max(first, min(run, chain.length - margin)))
            post = ChainSignal(signal.id, signal.name, at, direction, signal.role)
            twin = next((other for other in chain.posts if _stand_together(post, other)), None)
            if twin is None:
                chain.posts.append(post)
                continue
            if _GIVES_WAY.get(twin.role, 0) > _GIVES_WAY.get(post.role, 0):
                chain.posts[chain.posts.index(twin)], post, twin = post, twin, post
            self._notes.drop("signals within 1 m of another of their kind", post.id)
            self._merge(WaypointKind.SIGNAL, post.id, twin.id)

    def _merge(self, kind: WaypointKind, dropped: str, kept: str) -> None:
        gone = Waypoint(kind, dropped)
        with_it = [earlier for earlier, stands_for in self.merged.items() if stands_for == gone]
        self.merged |= dict.fromkeys([*with_it, gone], Waypoint(kind, kept))


def _turned(run: Run) -> Run:
    return [End(track, direction.opposite) for track, direction in reversed(run)]


def _stand_together(post: ChainSignal, other: ChainSignal) -> bool:
    apart = (SignalRole.DISTANT, SignalRole.DWARF)
    alike = post.role is other.role or (post.role not in apart and other.role not in apart)
    return alike and post.direction is other.direction and abs(post.at - other.at) < METRE
