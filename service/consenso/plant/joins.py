"""Where each section meets another, or the edge of the plant."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout
from consenso.plant.schema import Lie


@dataclass(frozen=True)
class Join:
    """One way out of a section."""

    section: Ref
    heading: Heading
    beyond: Ref | None
    """None at the plant's boundary."""
    ways_on: tuple[tuple[tuple[Ref, Lie], ...], ...] = ((),)
    """For each way through the section beyond, how its first points must lie."""


def joins_by_section(layout: Layout) -> dict[Ref, list[Join]]:
    found: dict[Ref, list[Join]] = defaultdict(list)
    for heading, passages in layout.passages.items():
        run = [part.section for part in layout.tracks[heading.track].run(heading.direction)]
        for number, section in enumerate(run[:-1], start=1):
            found[section].append(_join(layout, section, heading, heading, number))
        if heading in layout.boundaries:
            found[run[-1]].append(Join(run[-1], heading, None))
        for passage in passages:
            if layout.section_at(passage.onto, 0) != run[-1]:
                found[run[-1]].append(_join(layout, run[-1], heading, passage.onto, 0))
    return found


def _join(layout: Layout, section: Ref, heading: Heading, onto: Heading, number: int) -> Join:
    """The section beyond is the stretch of that number along `onto`."""
    run = layout.tracks[onto.track].run(onto.direction)
    onward = layout.passages[onto] if number == len(run) - 1 else ()
    return Join(section, heading, run[number].section, tuple(p.lies for p in onward) or ((),))
