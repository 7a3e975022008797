"""Gives a role to each signal that has none in the source, or drops it as a mere sign."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from consenso.engineering.importers.chaining import Chains
from consenso.engineering.importers.chains import METRE, STOP_ROLES, Chain, ChainLeg, ChainSignal
from consenso.engineering.importers.declared import DeclaredRoutes
from consenso.engineering.importers.detection import BEYOND_SIGNAL, NEAR_ENOUGH
from consenso.engineering.importers.network import Network, SignalRole
from consenso.engineering.importers.notes import IF_A_MAIN_SIGNAL, Notes
from consenso.plant.crossings.distances import MAIN_SIGNAL_M

AT_THE_ROAD = round(MAIN_SIGNAL_M * METRE)
"""A main signal that is nearer to a crossing does not count as protecting it (PRO-2)."""
SAME_STATION = 1000 * METRE
"""Signals and junctions within this of each other may belong together."""
_UNSTATED = (SignalRole.UNKNOWN, SignalRole.DOUBTFUL)


def settle_roles(network: Network, chains: Chains, declared: DeclaredRoutes, notes: Notes) -> None:
    roads = defaultdict(list)
    for crossing in network.crossings:
        for chain, at in filter(None, (chains.locate(crossing.id, s) for s in crossing.spots)):
            roads[chain].append(at)
    for chain in chains.all:
        idle = [p for p in chain.posts if p.role in _UNSTATED and not declared.has_routes(p)]
        _drop_signs(chain, idle, roads[chain], notes)
        is_siding = network.sidings.issuperset(piece.track for piece in chain.pieces)
        for post in (post for post in chain.posts if post.role in _UNSTATED):
            if post in idle and declared.is_passed(chain, post):
                post.role = (
                    SignalRole.DISTANT if _own_joint(chain, post) is None else SignalRole.BLOCK
                )
                what = f"that routes run past are {post.role.name.lower()}"
            elif post in idle and is_siding:
                post.role, what = SignalRole.DWARF, "in a siding are shunting"
            else:
                post.role, what = SignalRole.MAIN, "are main"
            notes.assume(f"signals with no known function {what} signals", post.id)


def _drop_signs(
    chain: Chain, idle: Sequence[ChainSignal], roads: Sequence[int], notes: Notes
) -> None:
    """`idle` has the signals with neither a function nor a route."""
    at_roads = [post for post in idle if any(_faces_road(chain, post, road) for road in roads)]
    others = [post for post in chain.posts if post not in at_roads]
    signs = []
    for post in (post for post in idle if not _alone_guards_junction(chain, post)):
        is_doubtful = post.role is SignalRole.DOUBTFUL
        if post in at_roads and (is_doubtful or _is_far_from_stations(chain, post, others)):
            what = "just before a crossing, taken for its indicators"
        elif is_doubtful and not _has_a_joint_to_itself(chain, post):
            what = "with no detector of their own, taken for boards or indicators"
        else:
            continue
        notes.drop(f"signals of no known function {what} {IF_A_MAIN_SIGNAL}", post.id)
        signs.append(post)
    chain.posts = [post for post in chain.posts if post not in signs]


def _distance_ahead(chain: Chain, post: ChainSignal, at: int) -> int:
    return chain.along(post.direction, at) - chain.along(post.direction, post.at)


def _faces_road(chain: Chain, post: ChainSignal, road: int) -> bool:
    return 0 <= _distance_ahead(chain, post, road) < AT_THE_ROAD


def _own_joint(chain: Chain, post: ChainSignal) -> int | None:
    """The position of the detector by which a train would put the signal to stop, if any."""
    joint = chain.joint_beyond(post)
    return joint if joint is not None and abs(joint - post.at) <= NEAR_ENOUGH else None


def _has_a_joint_to_itself(chain: Chain, post: ChainSignal) -> bool:
    if (joint := _own_joint(chain, post)) is None:
        return False
    sharing = [p for p in chain.posts if p.role in STOP_ROLES and _own_joint(chain, p) == joint]
    # Signals back to back share the detector between them.
    is_close = abs(joint - post.at) <= 2 * BEYOND_SIGNAL
    return all(is_close and other.direction is not post.direction for other in sharing)


def _alone_guards_junction(chain: Chain, post: ChainSignal) -> bool:
    """Whether this is the only signal that could stop a train at the points ahead."""
    end = chain.along(post.direction, chain.length)
    if not isinstance(chain.ends[post.direction], ChainLeg) or abs(end - post.at) > SAME_STATION:
        return False
    facing = chain.facing(post.direction, {*STOP_ROLES, SignalRole.DOUBTFUL})
    near = [other for other in facing if abs(end - other.at) <= SAME_STATION]
    return post is near[-1] and all(other.role is SignalRole.DOUBTFUL for other in near[:-1])


def _is_far_from_stations(chain: Chain, post: ChainSignal, others: Sequence[ChainSignal]) -> bool:
    ends = [
        chain.along(way, chain.length)
        for way, end in chain.ends.items()
        if isinstance(end, ChainLeg) or chain.has_buffer_stop(way)
    ]
    signals = [other.at for other in others if other.role in STOP_ROLES - {SignalRole.BLOCK}]
    places = [min(max(post.at, start), end) for _, start, end in chain.places]
    return all(abs(at - post.at) > SAME_STATION for at in (*ends, *signals, *places))
