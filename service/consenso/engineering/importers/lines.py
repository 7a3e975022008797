"""Decides which stretches of plain track are open line. All the rest is in some station.

A line is a gap between two signals at which routes start, or between one and the end of the
chain. Trains that leave it must meet a home signal before any points.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Set
from itertools import pairwise
from typing import NamedTuple

from consenso.engineering.importers.chains import (
    METRE,
    ROUTE_ROLES,
    STOP_ROLES,
    Chain,
    ChainLeg,
    ChainSignal,
)
from consenso.engineering.importers.detection import add_joint
from consenso.engineering.importers.network import SignalRole
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction, Traffic

USUAL_LINE = 1000 * METRE
LONGEST_STATION_TRACK = 2500 * METRE
"""Shorter track is in a station if it lies at an operational point, in a dead end or in a loop."""
NEAR = 300 * METRE
EXIT_SECTION = 100 * METRE


class OpenLine(NamedTuple):
    start: int
    end: int
    traffic: Traffic


def find_lines(
    chain: Chain, line_tracks: Collection[str], run: Set[Direction], notes: Notes
) -> list[OpenLine]:
    """Finds the lines and adds joints at their ends. A block signal on no line gets routes.

    `run` has the directions in which the source's routes run on the chain.
    """
    for direction in (way for way in Direction if not chain.is_open(way)):
        for post in chain.facing(direction, STOP_ROLES)[-1:]:
            _give_routes(post, notes)
    while True:
        lines = list(_lines(chain, line_tracks, run))
        blocks = (post for post in chain.posts if post.role is SignalRole.BLOCK)
        stray = [post for post in blocks if not any(_holds(chain, line, post) for line in lines)]
        if not stray:
            break
        for post in stray:
            _give_routes(post, notes)
    for line in lines:
        for at in (line.start, line.end):
            add_joint(chain, at, notes, "where a station ends and a line begins")
        if line.traffic is not Traffic.BOTH:
            tracks = chain.pieces_within(line.start, line.end)
            notes.assume("line that is signalled one way is run only that way", *tracks)
    return lines


def keep_in_station(chain: Chain, notes: Notes) -> list[OpenLine]:
    for post in chain.posts:
        _give_routes(post, notes)
    return []


def _give_routes(post: ChainSignal, notes: Notes) -> None:
    if post.role is SignalRole.BLOCK:
        post.role = SignalRole.MAIN
        notes.assume("block signals that guard a station, or stand in one, have routes", post.id)


def _holds(chain: Chain, line: OpenLine, post: ChainSignal) -> bool:
    """Whether the block signal is on the line, with a section of it on each side."""
    joint = chain.joint_beyond(post)
    return joint is not None and all(line.start < at < line.end for at in (post.at, joint))


def _lines(chain: Chain, line_tracks: Collection[str], run: Set[Direction]) -> Iterator[OpenLine]:
    signals = {post.at for post in chain.posts if post.role in ROUTE_ROLES}
    if not signals and all(map(chain.is_open, Direction)):
        return
    taken = -1
    for low, high in pairwise(sorted({0, *signals, chain.length})):
        bounds = {Direction.UP: high, Direction.DOWN: chain.along(Direction.DOWN, low)}
        ways = [way for way in Direction if _may_arrive(chain, way, bounds[way])]
        has_blocks = any(
            post.role is SignalRole.BLOCK and low < post.at < high for post in chain.posts
        )
        if len(ways) == 2:
            wanted = has_blocks or _looks_like_line(chain, low, high, line_tracks)
        else:
            used = run | {way for way in Direction if chain.facing(way, STOP_ROLES)}
            wanted = has_blocks and used == set(ways)
        if not wanted:
            continue
        start, end = (
            chain.along(way, _far_end(chain, way, bounds[way]))
            for way in (Direction.DOWN, Direction.UP)
        )
        if taken < start < end:
            taken = end
            yield OpenLine(start, end, Traffic.BOTH if len(ways) == 2 else Traffic(ways[0]))


def _ahead(chain: Chain, way: Direction, bound: int, facing: Direction) -> ChainSignal | None:
    """The first signal with routes at or beyond the bound, which is a distance run that way."""
    posts = [
        post for post in chain.facing(facing, ROUTE_ROLES) if chain.along(way, post.at) >= bound
    ]
    return min(posts, key=lambda post: chain.along(way, post.at), default=None)


def _may_arrive(chain: Chain, way: Direction, bound: int) -> bool:
    """Whether a line may end at the bound: a home signal stands there, or the plant ends.

    Were the home signal further in, departing trains would wait in the way of arriving ones.
    """
    if home := _ahead(chain, way, bound, way):
        return chain.along(way, home.at) == bound
    return bound == chain.length and chain.is_open(way)


def _looks_like_line(chain: Chain, low: int, high: int, line_tracks: Collection[str]) -> bool:
    length = high - low
    if any(track in line_tracks for track in chain.pieces_within(low, high)):
        return length >= NEAR
    dead = [way for way in Direction if chain.has_buffer_stop(way)]
    if any(chain.along(way, at) == chain.length for way in dead for at in (low, high)):
        return False
    at_a_place = any(
        low < start < high if start == end else min(end, high) - max(start, low) > length / 2
        for _, start, end in chain.places
    )
    is_loop = all(
        isinstance(end, ChainLeg) and end.name in ("normal", "reverse")
        for end in chain.ends.values()
    )
    return length >= (LONGEST_STATION_TRACK if at_a_place or dead or is_loop else USUAL_LINE)


def _far_end(chain: Chain, way: Direction, bound: int) -> int:
    """Where a line ends: at the joint beyond its home signal, if departures keep a section."""

    def joint_of(post: ChainSignal) -> int:
        joint = chain.joint_beyond(post)
        assert joint is not None
        return chain.along(way, joint)

    home, leaving = _ahead(chain, way, bound, way), _ahead(chain, way, bound, way.opposite)
    if not home and not leaving and chain.is_open(way):
        return chain.length
    limit = joint_of(leaving) if leaving else chain.length
    if home and joint_of(home) < limit:
        return joint_of(home)
    limit = min(limit, chain.along(way, home.at)) if home else limit
    joints = (chain.along(way, at) for at in chain.joints)
    return max(
        (joint for joint in joints if limit - NEAR <= joint < limit), default=limit - EXIT_SECTION
    )
