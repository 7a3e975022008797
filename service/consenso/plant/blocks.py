"""The block: each track of a line, from one station's home signal to the other's."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.base.problems import suggest
from consenso.plant.keywords import BlockWorking
from consenso.plant.layout import ROUTE_KINDS, SELF_CLEARING_KINDS, Heading, Layout, Signal
from consenso.plant.schema import Direction, SignalKind
from consenso.plant.source import Source
from consenso.plant.walk import Path, next_signal_on_plain_track


@dataclass(frozen=True)
class BlockEnd:
    """The station from which trains enter the line in one direction."""

    side: Ref
    exit_section: Ref
    """The station's section next to the line."""

    @property
    def station(self) -> str:
        return self.side.area

    def key(self, name: str, crossing: Ref | None = None) -> Ref:
        """The station's key of that name for this line track, or for one crossing on it."""
        parts = (name, self.side.id, *([crossing.id] if crossing else []))
        return Ref(self.station, Kind.KEYS, "-".join(parts))

    def relay(self, name: str) -> Ref:
        return self.key(name)._replace(kind=Kind.RELAYS)


@dataclass(frozen=True)
class Block:
    ref: Ref
    track: Ref
    directions: tuple[Direction, ...]
    sections: tuple[Ref, ...]
    """In the up direction, with any station section that lies outside a home signal."""
    ends: Mapping[Direction, BlockEnd]
    """By the direction in which trains leave that end. The plant's boundary has none."""
    homes: Mapping[Direction, Ref]
    """The signal at which trains in each direction leave the block."""
    signals: Mapping[Direction, tuple[Signal, ...]]
    """The automatic block signals, in running order."""
    berths: Mapping[Direction, tuple[Ref | None, ...]]
    """Of those signals."""
    manual: bool
    double: bool

    @property
    def reversible_double(self) -> bool:
        return self.double and len(self.directions) > 1

    def span(self, direction: Direction, signal: Ref | None = None) -> tuple[Ref, ...]:
        """The block section beyond a block signal, or with none beyond the starting signals."""
        order = self.sections_toward(direction)
        signals = self.signals[direction]
        cuts = [n for n, ref in enumerate(order, 1) if ref in self.berths[direction]]
        number = [None, *(block_signal.ref for block_signal in signals)].index(signal)
        return order[[0, *cuts][number] : [*cuts, len(order)][number]]

    def sections_toward(self, direction: Direction) -> tuple[Ref, ...]:
        return self.sections if direction is Direction.UP else self.sections[::-1]


def derive_blocks(source: Source, layout: Layout) -> dict[Ref, Block]:
    """The blocks, by their track."""
    blocks = {}
    for line in layout.lines.values():
        for track in line.tracks:
            blocks[track] = _block(source, layout, track)
        stations = [end.station for track in line.tracks for end in blocks[track].ends.values()]
        for key, name in (("control", line.control), ("run_by", line.run_by)):
            if name is not None and name not in stations:
                message = f"'{name}' is not a station at an end of this line"
                place = ("lines", line.name, key)
                source.document.report(place, line.name, message, suggest(name, stations))
        if line.short and line.block is not BlockWorking.MANUAL:
            message, mend = "relay Ka is part of the manual block", "Add 'block: manual'."
            source.document.report(("lines", line.name, "short"), line.name, message, mend)
    for signal in layout.signals.values():
        block = blocks.get(signal.heading.track)
        if block and signal.kind in ROUTE_KINDS:
            _require_arriving(source, layout, signal, block)
        elif block and signal.kind in SELF_CLEARING_KINDS:
            _require_on_open_line(source, layout, signal, block)
    return blocks


def _block(source: Source, layout: Layout, track: Ref) -> Block:
    directions = tuple(filter(layout.tracks[track].carries, Direction))
    ends, homes = {}, {}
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
        ends[direction.opposite] = BlockEnd(layout.side(onto.reversed), layout.section_at(onto, 0))
        if direction in directions:
            path = _path_to_home_signal(source, layout, heading)
            outside[direction] = tuple(
                section for section in path.sections if section.area != track.area
            )
            if path.signal:
                homes[direction] = path.signal.ref
    own = tuple(stretch.section for stretch in layout.tracks[track].stretches)
    sections = outside[Direction.DOWN][::-1] + own + outside[Direction.UP]
    line = layout.lines[track.area]
    manual = line.block is BlockWorking.MANUAL
    if manual and len(ends) < 2:
        mend = "Add the station at its other end, or use 'block: automatic'."
        source.report(track, "manual block needs a post at each end", mend)
    signals = {
        way: tuple(layout.signals_facing(Heading(track, way), {SignalKind.BLOCK}))
        for way in Direction
    }
    berths = {way: tuple(map(layout.berth, own)) for way, own in signals.items()}
    ref, double = Ref(track.area, Kind.BLOCKS, track.id), len(line.tracks) > 1
    return Block(ref, track, directions, sections, ends, homes, signals, berths, manual, double)


def _path_to_home_signal(source: Source, layout: Layout, heading: Heading) -> Path:
    path = next_signal_on_plain_track(layout, heading)
    if path.signal is None:
        station = layout.passages[heading][0].onto.track.area
        message = f"no signal stops its {heading.direction} trains before they run into {station}"
        mend = f"Give {station} a home signal ahead of its points, or set 'traffic:' one way."
        source.report(heading.track, message, mend)
    return path


def _require_on_open_line(source: Source, layout: Layout, signal: Signal, block: Block) -> None:
    direction, berth = signal.heading.direction, layout.berth(signal)
    own = [stretch.section for stretch in layout.tracks[block.track].run(direction)]
    others = layout.signals_facing(signal.heading, SELF_CLEARING_KINDS)
    if direction not in block.directions:
        message = f"no train runs {direction} on track {block.track}"
        source.report(signal.ref, message, "Mend its 'direction', or the track's 'traffic'.")
    elif block.manual and signal.kind is SignalKind.BLOCK:
        mend = "Describe an attended block post as a station with home signals only."
        source.report(signal.ref, "manual block has no automatic signals", mend)
    elif berth not in own[:-1]:
        mend = "Start a new section of the line just beyond it."
        source.report(signal.ref, "it needs a section of the line on each side", mend, "at")
    elif twin := next(
        (s for s in others[: others.index(signal)] if layout.berth(s) == berth), None
    ):
        message = f"it stands in the same section as {twin.ref.id}"
        source.report(signal.ref, message, "Start a new section between them.", "at")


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
