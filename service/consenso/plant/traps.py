"""Trap points (EQP-2): they turn a movement that overruns into a stub, short of the running line.

                  ,---- on to the running line
    siding ---(toe)---| the trap: a short stub, with no signal out of it

A stub says `trap: yes` or `trap: no` where its shape would mislead.
"""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout, Passage
from consenso.plant.schema import Lie, SignalKind
from consenso.plant.source import Source
from consenso.plant.walk import Path, plain_path

LONGEST_TRAP_M = 100.0
"""Clear of its points. A longer stub is taken for a siding."""


class Trap(NamedTuple):
    lie: Lie
    """The position in which the points protect."""
    stub: Heading | None
    """A derailer has none."""


def find_traps(layout: Layout) -> dict[Ref, Trap]:
    """By their points."""
    traps = {}
    for toe, passages in layout.passages.items():
        if len(passages) != 2 or not _are_points(layout, passages):
            continue
        for into, onward in (passages, passages[::-1]):
            if _is_trap(layout, toe, into, onward):
                points, lie = into.lies[0]
                traps[points] = Trap(lie, into.onto)
    return traps | dict.fromkeys(layout.derailers, Trap(Lie.NORMAL, None))


def _are_points(layout: Layout, passages: tuple[Passage, ...]) -> bool:
    return all(len(layout.junction_lies(passage)) == 1 for passage in passages)


def report_false_traps(source: Source, layout: Layout, traps: dict[Ref, Trap]) -> None:
    paths = (_stub(layout, trap.stub) for trap in traps.values() if trap.stub)
    stubs = {run.heading.track for path in paths for run in path.runs}
    for ref, track in layout.tracks.items():
        if track.trap and ref not in stubs:
            message = "a trap runs from one leg of points to a buffer stop, and their other leg on"
            source.report(ref, message, "Put 'trap: yes' on that stub only.", "trap")


def _stub(layout: Layout, start: Heading) -> Path:
    return plain_path(layout, Path(start, 0.0))


def _is_trap(layout: Layout, toe: Heading, into: Passage, onward: Passage) -> bool:
    (points, lie), stub = into.lies[0], _stub(layout, into.onto)
    if not layout.is_buffer_stop(stub.heading) or not _leads_to_others(layout, onward.onto):
        return False
    stated = [layout.tracks[run.heading.track].trap for run in stub.runs]
    if any(layout.tracks[run.heading.track].headshunt for run in stub.runs):
        return False
    if True in stated or False in stated:
        return True in stated
    own = layout.points[points].section
    starts = zip(stub.sections, stub.section_metres, strict=True)
    room = stub.length - next((at for section, at in starts if section != own), stub.length)
    has_way_out = any(
        layout.signals_facing(run.heading.reversed, {*SignalKind}) for run in stub.runs
    )
    # On a running line, a stub on the reverse leg is a spur, toward which nothing should lie idle.
    in_sidings = layout.tracks[toe.track].siding or layout.tracks[onward.onto.track].siding
    return room <= LONGEST_TRAP_M and not has_way_out and (lie is Lie.NORMAL or in_sidings)


def _leads_to_others(layout: Layout, start: Heading) -> bool:
    """Whether a movement this way can meet another, and does not only fan out into dead ends."""
    pending, seen = [start], {start}
    while pending:
        end = pending.pop()
        passages = layout.passages[end]
        is_toe = len(passages) == 2 and _are_points(layout, passages)
        if layout.leaves_station(end) or (passages and passages[0].junction and not is_toe):
            return True
        onward = [passage.onto for passage in passages if passage.onto not in seen]
        seen.update(onward)
        pending += onward
    return False
