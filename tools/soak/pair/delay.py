"""What a standby adds to the delay of a permissive output: from its command's scan to the write.

A home signal is cleared and put back many times, in spells with the standby in step, and spells
with it frozen and recorded as out of step. They alternate, so that the machine's load hits both.
"""

from __future__ import annotations

import asyncio
import contextlib
import random

from consenso.apps.client.session import Session, open_session
from consenso.base.names import Kind, Ref
from soak.pair.faults import frozen
from soak.pair.site import PairSite, wait_for
from soak.processes import SoakError

ROUTE, SIGNAL = Ref("A", Kind.ROUTES, "H-I"), Ref("A", Kind.SIGNALS, "H")
PER_SPELL = 10


async def clear_a_signal(site: PairSite, spells: int) -> dict[str, list[str]]:
    """The ids of the commands, with the standby and without."""
    sent: dict[str, list[str]] = {"with_standby": [], "without": []}
    for spell in range(spells):
        active, standby = await site.in_step()
        with_standby = spell % 2 == 0
        async with (
            open_session(site.only(active)) as session,
            contextlib.nullcontext() if with_standby else frozen(standby),
        ):
            await _clear(session)  # The first waits for the route, or for etcd's record.
            for _ in range(PER_SPELL):
                sent["with_standby" if with_standby else "without"].append(await _clear(session))
            if spell == spells - 1:
                await session.call(ROUTE, "Cancel", {})
    return sent


async def _clear(session: Session) -> str:
    async def shows(at_stop: bool) -> bool:
        return (await session.read([(SIGNAL, "AtStop")]))[SIGNAL, "AtStop"] is at_stop

    await session.call(SIGNAL, "Stop", {})
    await wait_for(lambda: shows(True), 10)
    await asyncio.sleep(random.uniform(0.05, 0.1))  # So as not to keep time with the scan.
    receipt = await session.call(ROUTE, "SetRoute", {})
    if not await wait_for(lambda: shows(False), 30):
        raise SoakError(f"{SIGNAL} did not clear, and its route was {receipt}")
    return receipt.id
