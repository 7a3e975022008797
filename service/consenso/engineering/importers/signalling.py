"""Decides the kind of each signal, and the area to which it belongs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from consenso.engineering.importers.areas import AreaPart, Areas
from consenso.engineering.importers.chains import ROUTE_ROLES, Chain, ChainSignal, OpenEnd
from consenso.engineering.importers.network import DeclaredRoute, SignalRole, WaypointKind
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import SignalKind

_KINDS = {
    SignalRole.HOME: SignalKind.HOME,
    SignalRole.BLOCK: SignalKind.BLOCK,
    SignalRole.DISTANT: SignalKind.DISTANT,
    SignalRole.DWARF: SignalKind.DWARF,
}


class PlacedSignal(NamedTuple):
    post: ChainSignal
    part: AreaPart
    area: str
    kind: SignalKind


def place_signals(
    areas: Areas,
    origins: Mapping[DeclaredRoute, ChainSignal],
    only_into_stubs: Set[str],
    notes: Notes,
) -> Iterator[PlacedSignal]:
    stubs = {id_ for chain in areas.parts for id_ in _buffer_stops_with_no_way_out(areas, chain)}
    into_stubs = only_into_stubs | {
        post.id
        for route, post in origins.items()
        if route.exit.kind is WaypointKind.END and route.exit.id in stubs
    }
    for chain in areas.parts:
        for post in sorted(chain.posts, key=lambda post: post.at):
            part = areas.part_at(chain, post.at, post.direction)
            owner, kind = part, _KINDS.get(post.role, SignalKind.STARTING)
            if post.role is SignalRole.DWARF and part.on_line:
                notes.drop("shunting signals on the open line", post.id)
                continue
            if post.role in ROUTE_ROLES and part.on_line:
                owner, kind = areas.next_to(part, post.direction) or part, SignalKind.HOME
            elif post.role is SignalRole.MAIN and _is_first_from_outside(areas, part, post):
                kind = SignalKind.HOME
            elif post.role is SignalRole.MAIN and post.id in into_stubs:
                kind = SignalKind.HOME
                notes.assume(
                    "signals that send trains into a dead end with no signal out are home "
                    "signals, and so have no overlap",
                    post.id,
                )
            yield PlacedSignal(post, part, owner.area, kind)


def _is_first_from_outside(areas: Areas, part: AreaPart, post: ChainSignal) -> bool:
    chain, back = part.chain, post.direction.opposite
    if part.reaches_end(back) and (not chain.is_open(back) or chain.has_buffer_stop(back)):
        return False
    outside = areas.next_to(part, back)
    for other in chain.facing(post.direction, ROUTE_ROLES):
        if areas.part_at(chain, other.at, other.direction) in (part, outside):
            return other is post
    return False


def _buffer_stops_with_no_way_out(areas: Areas, chain: Chain) -> Iterator[str | None]:
    for direction, end in chain.ends.items():
        on_line = areas.part_at(chain, chain.along(direction, chain.length)).on_line
        if isinstance(end, OpenEnd) and end.is_buffer_stop and not on_line:
            last = max((chain.along(direction, at) for at in chain.joints), default=0)
            back = chain.facing(direction.opposite, ROUTE_ROLES)
            if not any(chain.along(direction, post.at) >= last for post in back):
                yield end.id
