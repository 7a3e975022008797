"""Paths over the track graph."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from consenso.names import Ref
from consenso.plant.layout import Heading, Layout, Passage, Signal
from consenso.plant.schema import Lie


@dataclass(frozen=True)
class Path:
    """Where a walk has come to, and what it ran over on the way."""

    heading: Heading
    along: float
    length: float = 0.0
    sections: tuple[Ref, ...] = ()
    lies: tuple[tuple[Ref, Lie], ...] = ()
    visited: frozenset[Heading] = frozenset()
    signal: Signal | None = None
    """The signal at which the walk stopped, if it did at one."""

    def run_to(self, layout: Layout, along: float) -> Path:
        sections = list(self.sections)
        for stretch in layout.tracks[self.heading.track].run(self.heading.direction):
            covered = min(stretch.end, along) > max(stretch.start, self.along)
            if covered and stretch.section not in sections[-1:]:
                sections.append(stretch.section)
        length = round(self.length + along - self.along, 6)
        return replace(self, along=along, length=length, sections=tuple(sections))

    def take(self, passage: Passage) -> Path | None:
        """None where the path would run over itself, as round a loop with no signal on it."""
        used = dict(self.lies)
        if passage.onto in self.visited or any(points in used for points, _ in passage.lies):
            return None
        return replace(
            self,
            heading=passage.onto,
            along=0.0,
            lies=self.lies + passage.lies,
            visited=self.visited | {passage.onto},
        )


def paths_from(layout: Layout, origin: Signal) -> Iterator[Path]:
    """Every way to the next signal, to the end of the track, or to where a line begins."""
    pending = [Path(origin.heading, origin.along)]
    while pending:
        path = pending.pop()
        signal = next(
            (
                signal
                for signal in layout.signals_facing(path.heading)
                if signal.along >= path.along and (path.visited or signal is not origin)
            ),
            None,
        )
        if signal:
            yield replace(path.run_to(layout, signal.along), signal=signal)
            continue
        path = path.run_to(layout, layout.tracks[path.heading.track].length)
        passages = layout.passages[path.heading]
        if not passages or layout.on_line(passages[0].onto.track):
            yield path
        else:
            pending += filter(None, map(path.take, reversed(passages)))


def path_of_length(layout: Layout, start: Path, metres: float, lies: Mapping[Ref, Lie]) -> Path:
    """Runs on for a distance, past any signal. Facing points lie as given, or else normal."""
    path = start
    while True:
        track_length = layout.tracks[path.heading.track].length
        goal = round(path.along + metres - path.length, 6)
        path = path.run_to(layout, min(goal, track_length))
        passages = layout.passages[path.heading]
        if goal < track_length or not passages:
            return path
        chosen = max(
            passages, key=lambda way: sum(lies.get(p, Lie.NORMAL) is lie for p, lie in way.lies)
        )
        if (onward := path.take(chosen)) is None:
            return path
        path = onward


def next_signal_on_plain_track(layout: Layout, heading: Heading) -> Path:
    """From the start of a track to the first signal, or to the points or end that come first."""
    return plain_path(layout, Path(heading, 0), math.inf, to_signal=True)


def plain_path(layout: Layout, start: Path, metres: float, *, to_signal: bool = False) -> Path:
    """Runs on for a distance, but no further than the first points."""
    path = start
    while True:
        if to_signal and (signals := layout.signals_facing(path.heading)):
            return replace(path.run_to(layout, signals[0].along), signal=signals[0])
        track_length = layout.tracks[path.heading.track].length
        goal = path.along + metres - path.length
        path = path.run_to(layout, min(goal, track_length))
        passages = layout.passages[path.heading]
        if goal <= track_length or not passages or passages[0].lies:
            return path
        if (onward := path.take(passages[0])) is None:
            return path
        path = onward
