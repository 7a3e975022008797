"""A steady stream of commands, in which one that is lost or done twice cannot hide.

The clerk breaks and mends the seal of one key, in turn. Each is refused if the seal is already so.
A command done twice is therefore refused itself, and a lost one has the next refused.
"""

from __future__ import annotations

import asyncio
import contextlib
import time
import uuid

from consenso.apps.client.connecting import ServerUnavailable, Target
from consenso.apps.client.receipts import Receipt
from consenso.apps.client.session import Session, open_session
from consenso.base.names import Kind, Ref

KEY = Ref("B", Kind.KEYS, "EcsPLL-toA")
PAUSE_S = 0.25
_TURNS = ("Unseal", "Reseal")
_OUT_OF_TURN = ("key-already-unsealed", "key-already-sealed")


class Clerk:
    def __init__(self, target: Target) -> None:
        self.accepted: list[str] = []
        """Their ids."""
        self.waits: list[float] = []
        self.out_of_turn: list[str] = []
        self.refused: list[str] = []
        """For other causes, after which nothing was done."""
        self.just_accepted = asyncio.Event()
        self._target = target
        self._turn = 0
        self._unanswered: str | None = None

    async def run(self) -> None:
        while True:
            with contextlib.suppress(ServerUnavailable):
                async with open_session(self._target) as session:
                    while True:
                        await self._take_a_turn(session)
                        await asyncio.sleep(PAUSE_S)
            await asyncio.sleep(PAUSE_S)

    async def _take_a_turn(self, session: Session) -> None:
        began = time.monotonic()
        if self._unanswered:
            _, receipt = await session.outcome(self._unanswered)
        else:
            self._unanswered = str(uuid.uuid4())
            receipt = await session.call(KEY, _TURNS[self._turn % 2], {}, self._unanswered)
        self._unanswered = None
        self.waits.append(time.monotonic() - began)
        self._note(receipt)

    def _note(self, receipt: Receipt) -> None:
        if receipt.accepted:
            self.accepted.append(receipt.id)
            self.just_accepted.set()
        elif receipt.code in _OUT_OF_TURN:
            self.out_of_turn.append(f"{time.time():.1f} {receipt.id} {receipt.code}")
        else:
            self.refused.append(receipt.code)
            return
        self._turn += 1
