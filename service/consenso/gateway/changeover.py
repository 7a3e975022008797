"""Follows the controller from one image to the next, so that clients see one clean step.

The next image comes well before it is run, and its view and its nodes are made in a thread. Once
the controller has changed over, its messages are held until they give a whole new state. Clients
go on seeing the old one for those few milliseconds, and never a value of bad quality.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from consenso.gateway.served_plant import ServedPlant, lay_out
from consenso.gateway.settings import Settings
from consenso.protocol.blocking import BlockList
from consenso.protocol.messages import ImageChanged, NextImage, ToGateway
from consenso.protocol.pair import PairStatus
from consenso.protocol.stream import Beat, ScanChanges, WholeState

_OF_ONE_IMAGE = WholeState | ScanChanges | BlockList


class Changeover:
    def __init__(self, settings: Settings, on_read: Callable[[], None]) -> None:
        self._settings = settings
        self._on_read = on_read
        self._data = bytearray()
        self._next: asyncio.Task[ServedPlant] | None = None
        self._coming: asyncio.Task[ServedPlant] | None = None
        """Set from the controller's changeover until ours."""
        self._held: list[ToGateway] = []

    def takes(self, message: ToGateway) -> bool:
        """Whether the message is kept here. If not, it is for the image that is shown."""
        if isinstance(message, NextImage):
            self._gather(message)
        elif isinstance(message, ImageChanged):
            self._coming, self._next = self._next, None
            # Two reloads in quick succession: the state of the one between is of no use.
            self._held = [held for held in self._held if not isinstance(held, _OF_ONE_IMAGE)]
        elif self._coming and not isinstance(message, PairStatus):
            self._held.append(message)
        else:
            return False
        return True

    async def due(self) -> tuple[ServedPlant, list[ToGateway]] | None:
        """The new image with the messages that were held, once those end with a whole state."""
        if not (self._coming and self._held and isinstance(self._held[-1], Beat)):
            return None
        coming, held, self._coming, self._held = self._coming, self._held, None, []
        return await coming, held

    def _gather(self, part: NextImage) -> None:
        self._data[part.start :] = part.piece
        self._next = None
        if part.size and len(self._data) == part.size:
            data, self._data = bytes(self._data), bytearray()
            self._next = asyncio.create_task(asyncio.to_thread(lay_out, data, self._settings))
            self._next.add_done_callback(lambda _: self._on_read())
