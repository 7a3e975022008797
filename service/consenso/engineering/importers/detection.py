"""Divides the track into sections: at the source's detectors, and wherever else it must be."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from consenso.engineering.importers.chains import METRE, STOP_ROLES, Chain, ChainLeg, junction_legs
from consenso.engineering.importers.grouping import connected
from consenso.engineering.importers.network import SignalRole
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction

BEYOND_SIGNAL = 25 * METRE
BEYOND_JUNCTION = 40 * METRE
NEAR_ENOUGH = 200 * METRE
"""A detector within this of a signal or a junction serves it."""


class Segment(NamedTuple):
    """The part of a chain between two joints."""

    chain: Chain
    start: int
    end: int


def segments(chain: Chain) -> list[Segment]:
    return [Segment(chain, *pair) for pair in pairwise([0, *sorted(chain.joints), chain.length])]


def zones(chains: Sequence[Chain]) -> list[list[Segment]]:
    """The segments that make each section."""
    own = {chain: segments(chain) for chain in chains}
    joined = [
        [own[chain][-1 if direction is Direction.UP else 0] for chain, direction in legs]
        for legs in junction_legs(chains).values()
    ]
    joined += [
        [own[chain][0], own[chain][-1]] for chain in chains if chain.ends[Direction.UP] is None
    ]
    return connected((segment for chain in chains for segment in own[chain]), joined)


def add_joint(chain: Chain, at: int, notes: Notes, purpose: str) -> None:
    if at not in chain.joints and 0 < at < chain.length:
        chain.joints[at] = None
        notes.assume(f"a detector is added {purpose}", chain.describe(at))


def complete_detection(chains: Sequence[Chain], notes: Notes, everywhere: bool) -> None:
    """With `everywhere`, each junction gets a section of its own, whatever the source has."""
    given = sum(len(chain.joints) for chain in chains)
    for chain in chains:
        _part_opposing_signals(chain, notes)
        _put_signals_to_stop(chain, notes)
    # A file that has fewer detectors than its signals lacked does not set out to give them all.
    if everywhere or sum(len(chain.joints) for chain in chains) >= 2 * given:
        for chain in chains:
            _clear_junctions(chain, notes, however_short=everywhere)
    _part_loops(chains, notes)


def _part_opposing_signals(chain: Chain, notes: Notes) -> None:
    """Trains that wait at two signals back to back must not share a section."""
    for up in chain.facing(Direction.UP, STOP_ROLES):
        for down in chain.facing(Direction.DOWN, STOP_ROLES):
            is_near = 0 <= down.at - up.at <= NEAR_ENOUGH
            if is_near and not any(up.at <= at <= down.at for at in chain.joints):
                add_joint(chain, (up.at + down.at) // 2, notes, "beyond each signal that has none")


def _put_signals_to_stop(chain: Chain, notes: Notes) -> None:
    for roles in (STOP_ROLES, {SignalRole.DWARF}):
        for direction in Direction:
            posts = chain.facing(direction, roles)
            places = [*(chain.along(direction, post.at) for post in posts), chain.length]
            for post, (own, following) in zip(posts, pairwise(places), strict=True):
                joint = chain.joint_beyond(post)
                reach = min(following - 1, own + NEAR_ENOUGH)
                if joint is None or chain.along(direction, joint) > reach:
                    at = chain.along(direction, own + min(BEYOND_SIGNAL, (following - own) // 2))
                    add_joint(chain, at, notes, "beyond each signal that has none")


def _clear_junctions(chain: Chain, notes: Notes, however_short: bool) -> None:
    legs = {way: end for way, end in chain.ends.items() if isinstance(end, ChainLeg)}
    purpose = "to part junctions from the track around them"
    if chain.length < 3 * BEYOND_JUNCTION:
        is_crossover = len(legs) == 2 and all(leg.name != "toe" for leg in legs.values())
        has_room = chain.length >= BEYOND_JUNCTION
        if legs and not chain.joints and (however_short or (is_crossover and has_room)):
            add_joint(chain, chain.length // 2, notes, purpose)
        return
    for outward in (direction.opposite for direction in legs):
        nearest = min((chain.along(outward, at) for at in chain.joints), default=chain.length)
        # A train that waits at a signal should not stand in the junction's section.
        waiting = [chain.along(outward, post.at) for post in chain.facing(outward, STOP_ROLES)]
        if nearest > 2 * BEYOND_JUNCTION and (
            nearest > NEAR_ENOUGH or any(signal_at <= nearest for signal_at in waiting)
        ):
            add_joint(chain, chain.along(outward, BEYOND_JUNCTION), notes, purpose)


def _part_loops(chains: Sequence[Chain], notes: Notes) -> None:
    """No section may lie on both sides of a detector, or at both ends of a track with one."""
    purpose = "where a section would run round a loop"
    for zone in zones(chains):
        if len({segment.chain for segment in zone}) < len(zone):
            for chain in (segment.chain for segment in zone if not segment.chain.joints):
                add_joint(chain, chain.length // 2, notes, purpose)
    # What is left is track that comes back to its own junction.
    for zone in zones(chains):
        for before, after in pairwise(zone):
            if before.chain is after.chain and before.end == after.start:
                longer = max(before, after, key=lambda segment: segment.end - segment.start)
                add_joint(before.chain, (longer.start + longer.end) // 2, notes, purpose)
