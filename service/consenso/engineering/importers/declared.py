"""Follows the source's own routes over the track, for what they show that it does not say."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from consenso.base.names import Kind
from consenso.engineering.importers.chaining import Chains
from consenso.engineering.importers.chains import (
    STOP_ROLES,
    Chain,
    ChainLeg,
    ChainSignal,
    OpenEnd,
    junction_legs,
)
from consenso.engineering.importers.detection import NEAR_ENOUGH
from consenso.engineering.importers.network import (
    DeclaredRoute,
    ImportedJunction,
    Network,
    SignalRole,
    Waypoint,
    WaypointKind,
)
from consenso.plant.keywords import Direction

_MOST_CHAINS_TRIED = 500
_STRAIGHT = (("a1", "b1"), ("a2", "b2"))


class DeclaredRun(NamedTuple):
    """Part of a chain that a route covers, in distances run that way."""

    chain: Chain
    direction: Direction
    start: int
    end: int


class DeclaredRoutes:
    """The source's routes, traced over the chains.

    Make it before any detector is added, since ours may come between a signal and its own detector.
    """

    def __init__(self, network: Network, chains: Chains) -> None:
        self._network, self._chains = network, chains
        self.routes = [
            route._replace(entry=self._kept(route.entry), exit=self._kept(route.exit))
            for route in network.routes
        ]
        self.detectors = {
            post: detector
            for chain in chains.all
            for post in chain.posts
            if (at := chain.joint_beyond(post)) is not None and (detector := chain.joints[at])
        }
        """The id of the first detector beyond each signal."""
        self._chain_of = {post: chain for chain in chains.all for post in chain.posts}
        self._at_leg = {
            chain.ends[way]: (chain, way.opposite)
            for legs in junction_legs(chains.all).values()
            for chain, way in legs
        }
        self.origins = dict(self._origins())
        self._ends_of_routes = {post.id for post in self.origins.values()} | {
            route.exit.id for route in self.routes if route.exit.kind is WaypointKind.SIGNAL
        }
        self.runs: dict[Chain, list[DeclaredRun]] = defaultdict(list)
        """What the source's train routes cover of each chain."""
        for route, first in self._first_runs():
            for run in self._follow(route, first):
                self.runs[run.chain].append(run)

    def has_routes(self, post: ChainSignal) -> bool:
        """Whether some declared route starts or ends at the signal."""
        return post.id in self._ends_of_routes

    def directions(self, chain: Chain) -> set[Direction]:
        """The directions in which declared routes run on the chain."""
        return {run.direction for run in self.runs.get(chain, ())}

    def is_passed(self, chain: Chain, post: ChainSignal) -> bool:
        """Whether some declared train route runs past the signal."""
        at, runs = chain.along(post.direction, post.at), self.runs.get(chain, ())
        own = [run for run in runs if run.direction is post.direction]
        # A route that ends at the signal's detector ends at the signal.
        joint = chain.joint_beyond(post)
        beyond = at if joint is None else chain.along(post.direction, joint)
        last = beyond if beyond - at <= NEAR_ENOUGH else at
        return any(run.start <= at and last < run.end for run in own)

    def _kept(self, waypoint: Waypoint) -> Waypoint:
        return self._chains.merged.get(waypoint, waypoint)

    def _origins(self) -> Iterator[tuple[DeclaredRoute, ChainSignal]]:
        """Finds each route's signal. For a route that starts at a detector, it is just in rear."""
        posts = {post.id: post for post in self._chain_of}
        guards = {
            (self.detectors.get(post), way): post
            for chain in self._chains.all
            for way in Direction
            # Later entries replace earlier ones. Doubtful signals go first, so that a mere board
            # does not take the routes of a real signal in rear of it.
            for roles in ({SignalRole.DOUBTFUL}, STOP_ROLES)
            for post in chain.facing(way, roles)
        }
        tracks = {mark.id: mark.spot.track for mark in self._network.detectors}
        for route, written in zip(self.routes, self._network.routes, strict=True):
            (kind, id_), track = route.entry, tracks.get(written.entry.id, "")
            if kind is WaypointKind.SIGNAL and id_ in posts:
                yield route, posts[id_]
            elif (
                kind is WaypointKind.DETECTOR and route.direction and track in self._network.tracks
            ):
                way = self._chains.direction(track, route.direction)
                if guard := guards.get((id_, way)):
                    yield route, guard

    def _first_runs(self) -> Iterator[tuple[DeclaredRoute, DeclaredRun]]:
        inward = {
            Waypoint(WaypointKind.END, end.id): DeclaredRun(chain, way.opposite, 0, chain.length)
            for chain in self._chains.all
            for way, end in chain.ends.items()
            if isinstance(end, OpenEnd) and end.id
        }
        for route in self.routes:
            if route.entry in inward:
                yield route, inward[route.entry]
            elif (post := self.origins.get(route)) and post.role is not SignalRole.DWARF:
                chain, way = self._chain_of[post], post.direction
                yield route, DeclaredRun(chain, way, chain.along(way, post.at), chain.length)

    def _follow(self, route: DeclaredRoute, first: DeclaredRun) -> list[DeclaredRun]:
        """The shortest way to its exit that keeps to its points. Empty if there is none."""
        wanted: dict[ImportedJunction, set[str]] = defaultdict(set)
        for junction, name in filter(None, map(self._chains.legs.get, route.legs)):
            wanted[junction].add(name)
        pending = deque([[first]])
        seen: set[ChainLeg] = set()
        while pending and len(seen) < _MOST_CHAINS_TRIED:
            *behind, run = runs = pending.popleft()
            if (end := _place_of(route.exit, run)) is not None:
                return [*behind, run._replace(end=end)]
            if not isinstance(leg := run.chain.ends[run.direction], ChainLeg):
                continue
            for onward in _ways_on(leg):
                if onward not in seen and wanted[leg.junction] <= {leg.name, onward.name}:
                    seen.add(onward)
                    chain, way = self._at_leg[onward]
                    pending.append([*runs, DeclaredRun(chain, way, 0, chain.length)])
        return []


def _ways_on(leg: ChainLeg) -> list[ChainLeg]:
    junction = leg.junction
    ways = [("toe", "normal"), ("toe", "reverse"), *_STRAIGHT]
    if junction.kind is Kind.SLIPS:
        ways += [("a1", "b2")] if junction.single else [("a1", "b2"), ("a2", "b1")]
    return [ChainLeg(junction, b if a == leg.name else a) for a, b in ways if leg.name in (a, b)]


def _place_of(waypoint: Waypoint, run: DeclaredRun) -> int | None:
    chain, way = run.chain, run.direction
    if waypoint.kind is WaypointKind.END:
        end = chain.ends[way]
        return chain.length if isinstance(end, OpenEnd) and end.id == waypoint.id else None
    if waypoint.kind is WaypointKind.SIGNAL:
        places = [
            post.at for post in chain.posts if (post.id, post.direction) == (waypoint.id, way)
        ]
    else:
        places = [at for at, id_ in chain.joints.items() if id_ == waypoint.id]
    return next((at for place in places if (at := chain.along(way, place)) >= run.start), None)
