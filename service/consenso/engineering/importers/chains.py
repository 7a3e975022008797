"""Plain track from one junction or end to the next, with all that stands along it.

Positions are whole centimetres from a chain's lower end, so that a signal at a joint stays
exactly at it, from either direction.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.engineering.importers.network import ImportedJunction, ImportedLimit, SignalRole
from consenso.plant.keywords import Direction

METRE = 100
ROUTE_ROLES = frozenset({SignalRole.MAIN, SignalRole.HOME, SignalRole.UNKNOWN})
STOP_ROLES = ROUTE_ROLES | {SignalRole.BLOCK}


class ChainLeg(NamedTuple):
    junction: ImportedJunction
    name: str


class OpenEnd(NamedTuple):
    is_buffer_stop: bool
    id: str | None = None


class ChainPiece(NamedTuple):
    """One of the source's tracks."""

    track: str
    start: int
    end: int
    direction: Direction
    """The way it runs along the chain."""


@dataclass(eq=False)
class ChainSignal:
    """A signal in its place."""

    id: str
    name: str
    at: int
    direction: Direction
    role: SignalRole


@dataclass(eq=False)
class Chain:
    pieces: list[ChainPiece]
    length: int
    ends: dict[Direction, ChainLeg | OpenEnd | None]
    """What lies at each end. None for a ring of track with no junction, which has no ends."""
    posts: list[ChainSignal] = field(default_factory=list)
    joints: dict[int, str | None] = field(default_factory=dict)
    """The source's id of the detector at each position. None for a joint that we added."""
    places: list[tuple[str, int, int]] = field(default_factory=list)
    speeds: list[tuple[int, int, ImportedLimit]] = field(default_factory=list)

    def along(self, direction: Direction, at: int) -> int:
        """Turns a position into the distance run in a direction, and back."""
        return at if direction is Direction.UP else self.length - at

    def is_open(self, direction: Direction) -> bool:
        return isinstance(self.ends[direction], OpenEnd)

    def has_buffer_stop(self, direction: Direction) -> bool:
        end = self.ends[direction]
        return isinstance(end, OpenEnd) and end.is_buffer_stop

    def facing(self, direction: Direction, roles: Collection[SignalRole]) -> list[ChainSignal]:
        """The signals that a train meets, in order."""
        own = (post for post in self.posts if post.direction is direction and post.role in roles)
        return sorted(own, key=lambda post: self.along(direction, post.at))

    def joint_beyond(self, post: ChainSignal) -> int | None:
        run = self.along(post.direction, post.at)
        ahead = (self.along(post.direction, at) for at in self.joints)
        nearest = min((distance for distance in ahead if distance >= run), default=None)
        return None if nearest is None else self.along(post.direction, nearest)

    def pieces_within(self, start: int, end: int) -> dict[str, int]:
        """How much of each source track lies between the two positions."""
        shares = (
            (piece.track, min(end, piece.end) - max(start, piece.start)) for piece in self.pieces
        )
        return {track: share for track, share in shares if share > 0}

    def describe(self, at: int) -> str:
        """A position in the source's terms."""
        piece = next((piece for piece in self.pieces if at <= piece.end), self.pieces[-1])
        run = at - piece.start if piece.direction is Direction.UP else piece.end - at
        return f"{piece.track} at {metres(run)} m"


def metres(length: int) -> str:
    return f"{length / METRE:.2f}".rstrip("0").rstrip(".")


def junction_legs(
    chains: Collection[Chain],
) -> dict[ImportedJunction, list[tuple[Chain, Direction]]]:
    found: dict[ImportedJunction, list[tuple[Chain, Direction]]] = {}
    for chain in chains:
        for direction, end in chain.ends.items():
            if isinstance(end, ChainLeg):
                found.setdefault(end.junction, []).append((chain, direction))
    return found
