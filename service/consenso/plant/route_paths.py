"""The paths from a signal that make routes, and their ids."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from consenso.base.names import Ref
from consenso.plant.layout import ROUTE_KINDS, Layout, Signal
from consenso.plant.overlaps import against_traffic, section_of
from consenso.plant.schema import SignalKind
from consenso.plant.source import NO_SECTION_BEYOND_SIGNAL, Source
from consenso.plant.walk import Path, paths_from

MAX_PATHS_FROM_A_SIGNAL = 1_000


def all_paths(source: Source, layout: Layout, signal: Signal) -> list[Path]:
    paths = list(itertools.islice(paths_from(layout, signal), MAX_PATHS_FROM_A_SIGNAL + 1))
    if len(paths) > MAX_PATHS_FROM_A_SIGNAL:
        message = f"over {MAX_PATHS_FROM_A_SIGNAL:,} paths lead from it to the next signals"
        source.report(signal.ref, message, "Add signals between.")
        return []
    return paths


def named_paths(
    source: Source, layout: Layout, signal: Signal, paths: Sequence[Path]
) -> Iterator[tuple[str, Ref, Path]]:
    by_destination: dict[Ref, list[Path]] = defaultdict(list)
    for path in paths:
        if _is_offered(layout, signal, path) and _is_sound(source, layout, signal, path):
            by_destination[path.signal.ref if path.signal else path.heading.track].append(path)
    for destination, own in by_destination.items():
        own.sort(key=lambda path: (len(path.diverging), path.length))
        goal = destination.id
        if destination.area != signal.ref.area:
            goal = f"{destination.area}-{goal}"
        yield f"{signal.ref.id}-{goal}", destination, own[0]
        for path in own[1:]:
            ours, usual = _turns(path), _turns(own[0])
            via = [id_ for id_ in (*ours, *usual) if (id_ in ours) != (id_ in usual)]
            yield "-".join((signal.ref.id, goal, "via", *via)), destination, path


def _turns(path: Path) -> list[str]:
    """The junctions at which it diverges, which tell it from every other path."""
    return [step.passage.junction.id for step in path.diverging if step.passage.junction]


def sections_beyond(layout: Layout, signal: Signal, path: Path) -> tuple[Ref, ...]:
    """The path's sections, less the one in which a train waits at the signal."""
    return path.sections[1:] if path.sections[:1] == (layout.berth(signal),) else path.sections


def _is_offered(layout: Layout, signal: Signal, path: Path) -> bool:
    sections = sections_beyond(layout, signal, path)
    # Round a ring, a route would need clear the very section in which its train waits.
    if len(set(sections)) < len(sections) or layout.berth(signal) in sections:
        return False
    # Every route needs the keys of its hand points in (EQP-1).
    if any(layout.needs_key_out(step.passage) for step in path.steps):
        return False
    if signal.kind is not SignalKind.DWARF:
        into_siding = any(layout.tracks[run.heading.track].siding for run in path.runs[1:])
        if into_siding or against_traffic(layout, path):
            return False
        # The stub that catches an overrun is no place to send a train.
        into_stub = not path.signal and layout.is_buffer_stop(path.heading)
        return (
            not into_stub
            or signal.kind is SignalKind.HOME
            or _leads_back(layout, path, ROUTE_KINDS)
        )
    to_limit = not path.signal and layout.shunting_limit(path.heading) is not None
    return not to_limit or _leads_back(layout, path, {SignalKind.DWARF})


def _leads_back(layout: Layout, path: Path, kinds: Collection[SignalKind]) -> bool:
    """Whether such a signal lets a movement out of the path's last section again."""
    return any(
        layout.berth(signal) in path.sections[-1:]
        for run in path.runs
        for signal in layout.signals_facing(run.heading.reversed, kinds)
    )


def _is_sound(source: Source, layout: Layout, signal: Signal, path: Path) -> bool:
    berth, sections = layout.berth(signal), sections_beyond(layout, signal, path)
    shared = [step.passage.junction for step in path.steps if section_of(layout, step) == berth]
    if shared or not sections:
        first = shared[0] if shared else None
        ahead = f"{first.kind.lower()} {first.id}" if first else "the end of its route"
        mend = "Start a new section just beyond the signal, or mend its 'at' or 'direction'."
        message = f"no section begins between it and {ahead}"
        source.report(signal.ref, message, mend, "at", code=NO_SECTION_BEYOND_SIGNAL)
        return False
    return True
