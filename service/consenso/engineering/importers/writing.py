"""Writes a draft as a plant file that is meant to be read, and then edited."""

from __future__ import annotations

import json
import math
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from consenso.base.names import Kind, Ref
from consenso.engineering.importers.areas import AreaPart
from consenso.engineering.importers.chains import METRE, STOP_ROLES, ChainLeg, OpenEnd, metres
from consenso.engineering.importers.detection import segments
from consenso.engineering.importers.draft import Draft, DraftCrossing
from consenso.engineering.importers.naming import printable
from consenso.engineering.importers.speeds import braking_metres, track_speeds
from consenso.plant.checks.crossings import MAX_GROUP_SIZE, MAX_GROUP_SPAN_M
from consenso.plant.crossings.schema import Working
from consenso.plant.keywords import Direction, Traffic
from consenso.plant.schema import FORMAT, Practice

WIDTH = 100
_BLOCKS = ("points", "diamonds", "slips", "derailers", "tracks", "sidings", "signals", "crossings")
_PLAIN = re.compile(r"\w[\w.+/-]*( [\w.+/-]+)*")


def write_plant(draft: Draft, name: str, source_name: str) -> str:
    return "\n".join(_Writer(draft).lines(name, source_name)) + "\n"


class _Writer:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._areas, self._notes = draft, draft.areas, draft.notes
        parts = [part for own in self._areas.parts.values() for part in own]
        self._speeds = track_speeds(self._areas, draft.network.trains, self._notes)
        self._speed = Counter(self._speeds.values()).most_common(1)[0][0]
        self._rows: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._add_junctions()
        for part in parts:
            self._rows[part.area, "tracks"] += self._track(part)
        self._add_derailers_and_sidings()
        self._add_signals()
        self._add_crossings()

    def lines(self, name: str, source_name: str) -> Iterator[str]:
        yield from _comment(f"Imported from {source_name} ({self._draft.network.format}).")
        yield "# What the import assumed, and what it dropped, is at the end of this file."
        yield f"format: {FORMAT}"
        yield f"plant: {_text(name)}"
        yield f"speed: {self._speed}"
        if practice := self._practice():
            yield f"practice: {_flow(practice)}"
        for key, areas in (("stations", self._areas.stations), ("lines", self._areas.lines)):
            for number, area in enumerate(areas):
                yield from ["", f"{key}:"] if number == 0 else [""]
                yield f"  {_text(area)}:"
                for kind in (kind for kind in _BLOCKS if self._rows[area, kind]):
                    yield f"    {kind}:"
                    yield from (f"      {row}" for row in self._rows[area, kind])
        yield ""
        for note in self._notes:
            yield from _comment(f"{note.kind.title()}: {note}")

    def _practice(self) -> dict[str, str]:
        usual, practice = Practice(), {}
        fastest = max(self._speeds.values())
        if (braking := braking_metres(fastest)) > usual.approach:
            practice["approach"] = str(math.ceil(braking / 100) * 100)
            self._notes.assume(f"'approach' is the braking distance from {fastest} km/h")
        if (throw := self._draft.network.throw_seconds) > usual.points_throw:
            practice["points_throw"] = f"{math.ceil(throw)}s"
        return practice

    def _add(self, ref: Ref, keys: Mapping[str, str], *known_as: str, block: str = "") -> None:
        others = [
            printable(alias) for alias in dict.fromkeys(known_as) if alias and alias != ref.id
        ]
        remark = f"  # {', '.join(others)}" if others else ""
        rows = self._rows[ref.area, block or ref.kind.lower()]
        rows.append(f"{_text(ref.id)}: {_flow(keys)}{remark}")

    def _add_junctions(self) -> None:
        for junction, ref in self._draft.junctions.items():
            keys = {}
            if ref.kind is Kind.SLIPS:
                keys["kind"] = "single" if junction.single else "double"
            if junction.speed and ref.kind is not Kind.DIAMONDS:
                keys["speed"] = str(max(1, round(junction.speed)))
            if junction in self._draft.by_hand:
                keys["worked"] = "hand"
            self._add(ref, keys, junction.id, junction.name)

    def _add_derailers_and_sidings(self) -> None:
        for ref, (derailer, part, at) in self._draft.derailers.items():
            keys = {"track": _text(part.id), "at": metres(at)}
            if derailer.id in self._draft.network.key_locked:
                keys["worked"] = "hand"
            self._add(ref, keys, derailer.id, derailer.name, block="derailers")
        for ref, (spur, part, at) in self._draft.sidings.items():
            keys = {
                "track": _text(part.id),
                "at": metres(at),
                "direction": str(self._draft.chains.direction(spur.spot.track, spur.direction)),
                "length": metres(max(METRE, round(spur.length * METRE))),
            }
            self._add(ref, keys, spur.points.id, spur.points.name)

    def _track(self, part: AreaPart) -> list[str]:
        keys = {"from": self._end(part, Direction.DOWN), "to": self._end(part, Direction.UP)}
        if (speed := self._speeds[part]) != self._speed:
            keys["speed"] = str(speed)
        if part.traffic not in (None, Traffic.BOTH):
            keys["traffic"] = str(part.traffic)
        if self._is_siding(part):
            keys["siding"] = "yes"
        own = [
            segment for segment in segments(part.chain) if part.start <= segment.start < part.end
        ]
        if counted := [self._draft.sections[s] for s in own if s in self._draft.counted]:
            keys["axle_counters"] = _list([_text(section) for section in counted])
        sections = [
            f"{_text(self._draft.sections[segment])}: {metres(segment.end - segment.start)}"
            for segment in own
        ]
        row = f"{_text(part.id)}: {_flow({**keys, 'sections': _list(sections)})}"
        if len(row) <= WIDTH - 6:
            return [row]
        rows = [f"{_text(part.id)}:", *(f"  {key}: {value}" for key, value in keys.items())]
        if len(row := f"  sections: {_list(sections)}") <= WIDTH - 6:
            return [*rows, row]
        return [*rows, "  sections:", *(f"    - {section}" for section in sections)]

    def _is_siding(self, part: AreaPart) -> bool:
        is_trapped = any(placed.part is part for placed in self._draft.derailers.values())
        is_marked = self._draft.network.sidings.issuperset(part.sources)
        if not (is_marked or (is_trapped and any(map(part.chain.has_buffer_stop, Direction)))):
            return False
        is_signalled = any(post.role in STOP_ROLES for post in part.chain.posts)
        if part.on_line or is_signalled or self._draft.declared.directions(part.chain):
            message = "sidings with main signals, or with train routes, are running track"
            self._notes.assume(message, *part.sources)
            return False
        if not is_marked:
            self._notes.assume("a dead end behind a derailer is a siding", *part.sources)
        return True

    def _end(self, part: AreaPart, direction: Direction) -> str:
        if other := self._areas.next_to(part, direction):
            its_end = "from" if direction is Direction.UP else "to"
            return _text(f"{_seen_from(part.area, other)}.{its_end}")
        end = part.chain.ends[direction]
        if isinstance(end, ChainLeg):
            return _text(f"{self._draft.junctions[end.junction].id}.{end.name}")
        assert isinstance(end, OpenEnd)
        return "buffer" if end.is_buffer_stop else "boundary"

    def _add_signals(self) -> None:
        for ref, (post, part, area, kind) in self._draft.signals.items():
            keys = {
                "kind": str(kind),
                "track": _text(_seen_from(area, part)),
                "at": metres(post.at - part.start),
                "direction": str(post.direction),
            }
            self._add(ref, keys, post.id, post.name)

    def _add_crossings(self) -> None:
        groups: dict[str, list[list[DraftCrossing]]] = defaultdict(list)
        for ref, road in sorted(self._draft.crossings.items(), key=lambda entry: _first(entry[1])):
            places = {_text(part.id): metres(at) for part, at in road.places.items()}
            keys = {"at": _flow(places), "working": str(road.working)}
            if road.working is Working.AUTOMATIC and ref.area in self._areas.lines:
                own = groups[ref.area]
                if not own or not _may_share_consent(own[-1], road):
                    own.append([])
                own[-1].append(road)
                keys |= {"group": f"PLL{len(own)}"} if len(own) > 1 else {}
            self._add(ref, keys, road.crossing.id, road.crossing.name)


def _first(road: DraftCrossing) -> int:
    return min(road.places.values())


def _may_share_consent(group: Sequence[DraftCrossing], road: DraftCrossing) -> bool:
    span = max(road.places.values()) - _first(group[0])
    return len(group) < MAX_GROUP_SIZE and span <= MAX_GROUP_SPAN_M * METRE


def _seen_from(area: str, part: AreaPart) -> str:
    return part.id if part.area == area else f"{part.area}/{part.id}"


def _text(value: str) -> str:
    return value if _PLAIN.fullmatch(value) else json.dumps(value, ensure_ascii=False)


def _flow(keys: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in keys.items()) + "}"


def _list(items: Sequence[str]) -> str:
    return f"[{', '.join(items)}]"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent="# ",
        subsequent_indent="#   ",
        break_on_hyphens=False,
    )
