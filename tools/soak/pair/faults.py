"""What is done to the pair. Each fault lasts as long as its `async with`, and is then mended."""

from __future__ import annotations

import asyncio
import contextlib
import enum
import random
import resource
from collections.abc import AsyncIterator, Callable, Iterable
from dataclasses import dataclass
from signal import SIGCONT, SIGKILL, SIGSTOP, SIGTERM, Signals
from typing import NamedTuple

from consenso.apps.client.connecting import ServerUnavailable
from consenso.apps.client.session import open_session
from soak.cables import Cable
from soak.pair.clerk import Clerk
from soak.pair.site import PairNode, PairSite, unplugged

Harm = contextlib.AbstractAsyncContextManager[None]
ELECTION_S = 1.0
"""Long enough for etcd to choose a new leader of its own."""


class Expected(enum.Enum):
    TAKEOVER = "the standby takes over, and the railway does not notice"
    NOTHING = "the railway does not notice"
    STOP = "nobody can drive the field, so it may fall to stop"


@dataclass
class RoundSetting:
    site: PairSite
    active: PairNode
    standby: PairNode
    clerk: Clerk
    chance: random.Random
    struck_at: Callable[[], None]
    """To be called at the blow that counts, if that is not the first thing done."""

    @property
    def pair_link(self) -> list[Cable]:
        return [self.active.to_partner, self.standby.to_partner]


class PairFault(NamedTuple):
    weight: float
    expected: Expected
    harm: Callable[[RoundSetting], Harm]


@contextlib.asynccontextmanager
async def killed(node: PairNode, by: Signals, *, gateway_too: bool = False) -> AsyncIterator[None]:
    node.signal(by, gateway_too=gateway_too)
    yield
    await node.process.wait()
    await node.start()


@contextlib.asynccontextmanager
async def frozen(node: PairNode, *, gateway_too: bool = True) -> AsyncIterator[None]:
    node.signal(SIGSTOP, gateway_too=gateway_too)
    yield
    node.signal(SIGCONT, gateway_too=gateway_too)


@contextlib.asynccontextmanager
async def cut(*groups: Iterable[Cable]) -> AsyncIterator[None]:
    with unplugged(cable for group in groups for cable in group):
        yield


@contextlib.asynccontextmanager
async def disk_full(node: PairNode) -> AsyncIterator[None]:
    node.limit_files(0)
    yield
    node.limit_files(resource.RLIM_INFINITY)


@contextlib.asynccontextmanager
async def powered_off(stage: RoundSetting) -> AsyncIterator[None]:
    """Unlike a kill, it closes no connection: the others only hear silence."""
    cables = {*stage.active.cables, *stage.pair_link}
    async with killed(stage.active, SIGKILL, gateway_too=True), cut(cables):
        yield
        for cable in cables:
            cable.cut()


@contextlib.asynccontextmanager
async def killed_on_an_answer(stage: RoundSetting) -> AsyncIterator[None]:
    stage.clerk.just_accepted.clear()
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(stage.clerk.just_accepted.wait(), 5)
    stage.struck_at()
    async with killed(stage.active, SIGKILL):
        yield


@contextlib.asynccontextmanager
async def switched_over(stage: RoundSetting) -> AsyncIterator[None]:
    async with open_session(stage.site.only(stage.active)) as session:
        stage.struck_at()
        with contextlib.suppress(ServerUnavailable):  # The simulator will tell if it was done.
            await session.switch_over(other_is_off=False)
    yield


@contextlib.asynccontextmanager
async def etcd_lost(stage: RoundSetting, count: int) -> AsyncIterator[None]:
    """A frozen member is also one whose links to the other members are cut."""
    members, by_kill = stage.chance.sample(stage.site.etcd, count), stage.chance.random() < 0.5
    for member in members:
        member.kill() if by_kill else member.freeze()
    yield
    for member in members:
        member.start() if by_kill else member.thaw()
    for member in members:
        await asyncio.to_thread(member.wait_until_healthy)


@contextlib.asynccontextmanager
async def frozen_without_etcd(
    stage: RoundSetting, members: int, after: float
) -> AsyncIterator[None]:
    async with etcd_lost(stage, members):
        await asyncio.sleep(after)
        stage.struck_at()
        async with frozen(stage.active):
            yield


_TAKEOVER, _NOTHING, _STOP = Expected
FAULTS = {
    "kill the active": PairFault(3, _TAKEOVER, lambda s: killed(s.active, SIGKILL)),
    "kill the active on an answer": PairFault(3, _TAKEOVER, killed_on_an_answer),
    "power the active off": PairFault(4, _TAKEOVER, powered_off),
    "stop the active": PairFault(2, _TAKEOVER, lambda s: killed(s.active, SIGTERM)),
    "freeze the active": PairFault(18, _TAKEOVER, lambda s: frozen(s.active)),
    "freeze the active's scan": PairFault(
        14, _TAKEOVER, lambda s: frozen(s.active, gateway_too=False)
    ),
    "cut the active from everything": PairFault(
        14, _TAKEOVER, lambda s: cut(s.active.cables, s.pair_link)
    ),
    "cut the active from etcd and the standby": PairFault(
        16, _TAKEOVER, lambda s: cut(s.active.etcd, s.pair_link)
    ),
    "fill the active's disk": PairFault(8, _TAKEOVER, lambda s: disk_full(s.active)),
    "switch over": PairFault(12, _TAKEOVER, switched_over),
    "lose an etcd member, then freeze the active": PairFault(
        6, _TAKEOVER, lambda s: frozen_without_etcd(s, 1, ELECTION_S)
    ),
    "lose an etcd member and the active together": PairFault(
        4, _TAKEOVER, lambda s: frozen_without_etcd(s, 1, 0)
    ),
    "kill the standby": PairFault(1, _NOTHING, lambda s: killed(s.standby, SIGKILL)),
    "freeze the standby": PairFault(1.5, _NOTHING, lambda s: frozen(s.standby)),
    "fill the standby's disk": PairFault(1.5, _NOTHING, lambda s: disk_full(s.standby)),
    "cut the active from the standby": PairFault(2, _NOTHING, lambda s: cut(s.pair_link)),
    "cut the active from etcd": PairFault(1.5, _NOTHING, lambda s: cut(s.active.etcd)),
    "cut the active from the broker": PairFault(1, _NOTHING, lambda s: cut([s.active.mqtt])),
    "cut the active from its clients": PairFault(1, _NOTHING, lambda s: cut([s.active.opcua])),
    "cut the standby from etcd": PairFault(1, _NOTHING, lambda s: cut(s.standby.etcd)),
    "cut the standby from the field, the broker and its clients": PairFault(
        1, _NOTHING, lambda s: cut(s.standby.field.values(), [s.standby.mqtt, s.standby.opcua])
    ),
    "lose an etcd member": PairFault(2, _NOTHING, lambda s: etcd_lost(s, 1)),
    "lose etcd's quorum": PairFault(2, _NOTHING, lambda s: etcd_lost(s, 2)),
    "cut the active from the field": PairFault(0.7, _STOP, lambda s: cut(s.active.field.values())),
    "lose etcd's quorum, then freeze the active": PairFault(
        0.7, _STOP, lambda s: frozen_without_etcd(s, 2, ELECTION_S)
    ),
}
