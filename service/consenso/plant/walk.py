"""Paths over the track graph."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import ROUTE_KINDS, Heading, Layout, Passage, Signal
from consenso.plant.schema import Lie, SignalKind


class Run(NamedTuple):
    """The part of one track that a path covers."""

    heading: Heading
    start: float
    end: float
    metres: float
    """From the path's beginning to this run's."""


class WalkStep(NamedTuple):
    """A path's passage through a junction."""

    end: Heading
    passage: Passage
    metres: float


@dataclass(frozen=True)
class Path:
    """Where a walk has come to, and what it ran over on the way."""

    heading: Heading
    along: float
    length: float = 0.0
    sections: tuple[Ref, ...] = ()
    section_metres: tuple[float, ...] = ()
    """How far along the path each section begins."""
    runs: tuple[Run, ...] = ()
    steps: tuple[WalkStep, ...] = ()
    visited: frozenset[Heading] = frozenset()
    signal: Signal | None = None
    """The signal at which the walk stopped, if it did at one."""

    @property
    def lies(self) -> dict[Ref, Lie]:
        return {points: lie for step in self.steps for points, lie in step.passage.lies}

    @property
    def diverging(self) -> list[WalkStep]:
        return [step for step in self.steps if step.passage.speed is not None]

    def metres_to(self, heading: Heading, along: float) -> float | None:
        """None where the path does not run over that place in that direction."""
        for run in self.runs:
            if run.heading == heading and run.start <= along <= run.end:
                return round(run.metres + along - run.start, 6)
        return None

    def run_to(self, layout: Layout, along: float) -> Path:
        sections, metres = list(self.sections), list(self.section_metres)
        for stretch in layout.tracks[self.heading.track].run(self.heading.direction):
            begins = max(stretch.start, self.along)
            if min(stretch.end, along) > begins and stretch.section not in sections[-1:]:
                sections.append(stretch.section)
                metres.append(round(self.length + begins - self.along, 6))
        return replace(
            self,
            along=along,
            length=round(self.length + along - self.along, 6),
            sections=tuple(sections),
            section_metres=tuple(metres),
            runs=(*self.runs, Run(self.heading, self.along, along, self.length)),
        )

    def take(self, passage: Passage) -> Path | None:
        """None where the path would run over itself, as round a loop with no signal on it."""
        junction = passage.junction
        if passage.onto in self.visited or any(s.passage.junction == junction for s in self.steps):
            return None
        return replace(
            self,
            heading=passage.onto,
            along=0.0,
            steps=(*self.steps, WalkStep(self.heading, passage, self.length))
            if junction
            else self.steps,
            visited=self.visited | {passage.onto},
        )


def paths_from(layout: Layout, origin: Signal) -> Iterator[Path]:
    """Every way to the next signal, to the end of the track, or to where a line begins.

    From a dwarf signal, those are the signals and the limits that hold a shunting move.
    """
    shunting = origin.kind is SignalKind.DWARF
    pending = [Path(origin.heading, origin.along)]
    while pending:
        path = pending.pop()
        heading = path.heading
        limit = layout.shunting_limit(heading) if shunting else None
        end = layout.tracks[heading.track].length if limit is None else max(limit, path.along)
        facing = (
            layout.shunting_signals(heading)
            if shunting
            else layout.signals_facing(heading, ROUTE_KINDS)
        )
        ahead = (s for s in facing if path.along <= s.along <= end)
        if signal := next((s for s in ahead if path.visited or s is not origin), None):
            yield replace(path.run_to(layout, signal.along), signal=signal)
            continue
        path = path.run_to(layout, end)
        passages = layout.passages[heading]
        if limit is not None or not passages or layout.leaves_station(heading):
            yield path
        else:
            pending += filter(None, map(path.take, reversed(passages)))


def path_of_length(
    layout: Layout, start: Path, metres: float, choose: Callable[[Path], Passage | None]
) -> Path:
    """Runs on for a distance, past any signal, by the passages chosen, until none is."""
    path = start
    while True:
        track_length = layout.tracks[path.heading.track].length
        goal = round(path.along + metres - path.length, 6)
        path = path.run_to(layout, min(goal, track_length))
        if goal < track_length or not layout.passages[path.heading]:
            return path
        passage = choose(path)
        if passage is None or (onward := path.take(passage)) is None:
            return path
        path = onward


def straight_path(layout: Layout, start: Path, metres: float) -> Path:
    """Runs on along the running line, and stops where only a diverging passage leads on."""

    def straight(path: Path) -> Passage | None:
        return next((way for way in layout.passages[path.heading] if way.speed is None), None)

    return path_of_length(layout, start, metres, straight)


def behind(layout: Layout, heading: Heading, along: float) -> Path:
    """The start of a walk against the direction of running."""
    return Path(heading.reversed, layout.tracks[heading.track].length - along)


def next_signal_on_plain_track(
    layout: Layout,
    heading: Heading,
    kinds: Collection[SignalKind] = ROUTE_KINDS,
    beyond: float | None = None,
) -> Path:
    """To the first such signal, or to the junction or the end of the track that comes first."""
    path = Path(heading, beyond or 0.0)
    while True:
        for signal in layout.signals_facing(path.heading, kinds):
            if beyond is None or path.visited or signal.along > beyond:
                return replace(path.run_to(layout, signal.along), signal=signal)
        path = path.run_to(layout, layout.tracks[path.heading.track].length)
        passage = _plain(layout, path)
        if passage is None or (onward := path.take(passage)) is None:
            return path
        path = onward


def plain_path(layout: Layout, start: Path, metres: float = math.inf) -> Path:
    """Runs on for a distance, but no further than the first junction."""
    return path_of_length(layout, start, metres, lambda path: _plain(layout, path))


def _plain(layout: Layout, path: Path) -> Passage | None:
    return next((way for way in layout.passages[path.heading] if way.junction is None), None)
