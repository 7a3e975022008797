"""The block: each track of a line, from one station's home signal to the other's."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from consenso.names import Kind, Ref
from consenso.plant.layout import Heading, Layout, Signal
from consenso.plant.schema import Direction, Traffic
from consenso.plant.source import Source
from consenso.plant.walk import next_signal_on_plain_track
from consenso.problems import suggest


@dataclass(frozen=True)
class BlockEnd:
    """The station from which trains enter the line in one direction."""

    exit_track: Ref
    exit_section: Ref
    """The station's section next to the line."""

    @property
    def station(self) -> str:
        return self.exit_track.area

    def key(self, name: str) -> Ref:
        """The station's key of that name for this line track."""
        return Ref(self.station, Kind.KEYS, f"{name}-{self.exit_track.id}")


@dataclass(frozen=True)
class Block:
    ref: Ref
    track: Ref
    directions: tuple[Direction, ...]
    sections: tuple[Ref, ...]
    """In the up direction, with any station section that lies outside a home signal."""
    ends: Mapping[Direction, BlockEnd]
    """By the direction in which trains leave that end. The plant's boundary has none."""

    def sections_toward(self, direction: Direction) -> tuple[Ref, ...]:
        return self.sections if direction is Direction.UP else self.sections[::-1]


def derive_blocks(source: Source, layout: Layout) -> dict[Ref, Block]:
    """The blocks, by their track."""
    blocks = {}
    for line in layout.lines.values():
        for track in line.tracks:
            blocks[track] = _block(source, layout, track)
        stations = [end.station for track in line.tracks for end in blocks[track].ends.values()]
        if line.control is not None and line.control not in stations:
            message = f"'{line.control}' is not a station at an end of this line"
            place = ("lines", line.name, "control")
            source.document.report(place, line.name, message, suggest(line.control, stations))
    for signal in layout.signals.values():
        if block := blocks.get(signal.heading.track):
            _require_arriving(source, layout, signal, block)
    return blocks


def _block(source: Source, layout: Layout, track: Ref) -> Block:
    traffic = layout.tracks[track].traffic
    directions = tuple(Direction) if traffic is Traffic.BOTH else (Direction(traffic),)
    ends = {}
    outside: dict[Direction, tuple[Ref, ...]] = dict.fromkeys(Direction, ())
    for direction in Direction:
        heading = Heading(track, direction)
        if not (passages := layout.passages[heading]):
            continue
        onto = passages[0].onto
        if layout.on_line(onto.track):
            mend = "Write the line from station to station as one track, with several sections."
            source.report(track, f"it joins {onto.track}, another line track", mend)
            continue
        ends[direction.opposite] = BlockEnd(onto.track, layout.section_at(onto, 0))
        if direction in directions:
            outside[direction] = _sections_to_home_signal(source, layout, heading)
    own = tuple(stretch.section for stretch in layout.tracks[track].stretches)
    sections = outside[Direction.DOWN][::-1] + own + outside[Direction.UP]
    return Block(Ref(track.area, Kind.BLOCKS, track.id), track, directions, sections, ends)


def _sections_to_home_signal(source: Source, layout: Layout, heading: Heading) -> tuple[Ref, ...]:
    path = next_signal_on_plain_track(layout, heading)
    if path.signal is None:
        station = layout.passages[heading][0].onto.track.area
        message = f"no signal stops its {heading.direction} trains before they run into {station}"
        mend = f"Give {station} a home signal ahead of its points, or set 'traffic:' one way."
        source.report(heading.track, message, mend)
    return tuple(section for section in path.sections if section.area != heading.track.area)


def _require_arriving(source: Source, layout: Layout, signal: Signal, block: Block) -> None:
    """A station's signal may stand on the line only to protect that station's entrance."""
    direction = signal.heading.direction
    end = block.ends.get(direction.opposite)
    if end is None or end.station != signal.ref.area:
        message = f"it stands on line track {block.track} but does not lead into its own station"
        source.report(signal.ref, message, f"Try 'direction: {direction.opposite}'.", "direction")
    elif layout.section_at(signal.heading, signal.along) != layout.section_at(
        signal.heading, math.inf
    ):
        message = f"a whole section of line track {block.track} lies beyond it"
        source.report(signal.ref, message, f"Make that section part of {end.station}.", "at")
