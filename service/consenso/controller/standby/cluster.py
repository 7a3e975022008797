"""Asks every member of etcd at once, each from a thread of its own.

So a member that is dead or frozen costs no time. The same swap may reach etcd through several
members, which does no harm: it succeeds at most once.
"""

from __future__ import annotations

import asyncio
import contextlib
import threading
import time
from collections.abc import Callable

from consenso.base.addresses import Address
from consenso.controller.standby.etcd import EtcdClient, EtcdTrouble, tls_context
from consenso.controller.standby.roster import Proposal, Sighting
from consenso.protocol.pair_settings import EtcdAccess

READ_EVERY_S = 0.25
RETRY_S = 0.05
REFUSED_RETRY_S = 1.0
"""A wrong password costs etcd much computing."""


class Cluster:
    def __init__(self, access: EtcdAccess, key: str, see: Callable[[Sighting], None]) -> None:
        self.troubles: dict[Address, EtcdTrouble] = {}
        """Of the members whose last request failed."""
        self.proposal: Proposal | None = None
        """What each member is sent next. With None, it is only read."""
        self._see = see
        tls = tls_context(access)
        self._urges = {
            EtcdClient(address, key, access, tls): threading.Event() for address in access.members
        }
        self._is_closed = False

    @property
    def trouble(self) -> str:
        return "; ".join(f"{at}: {why}" for at, why in self.troubles.items()) or "no answer yet"

    @property
    def refuses(self) -> bool:
        """Whether no member serves us, and one has said why."""
        troubles = self.troubles.values()
        return len(troubles) == len(self._urges) and any(why.is_refusal for why in troubles)

    def urge(self) -> None:
        """Has every member that is not busy asked now."""
        for urged in self._urges.values():
            urged.set()

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        for client in self._urges:
            threading.Thread(
                target=self._ask, args=[client, loop], name="etcd", daemon=True
            ).start()
        try:
            await asyncio.Event().wait()
        finally:
            self._is_closed = True
            self.urge()

    def _ask(self, client: EtcdClient, loop: asyncio.AbstractEventLoop) -> None:
        urged = self._urges[client]
        # RuntimeError comes when the loop has closed.
        with contextlib.closing(client), contextlib.suppress(RuntimeError):
            while not self._is_closed:
                urged.clear()
                try:
                    sighting = client.exchange(self.proposal)
                except EtcdTrouble as trouble:
                    loop.call_soon_threadsafe(self.troubles.__setitem__, client.address, trouble)
                    time.sleep(REFUSED_RETRY_S if trouble.is_refusal else RETRY_S)
                else:
                    loop.call_soon_threadsafe(self._take, client.address, sighting)
                    urged.wait(READ_EVERY_S)

    def _take(self, member: Address, sighting: Sighting) -> None:
        self.troubles.pop(member, None)
        if not self._is_closed:
            self._see(sighting)
