"""The recent part of the change stream, from which a reader that is behind catches up.

It is a whole state, and every record since. When the records outgrow their limit, the oldest is
folded into that state. So a reader can always be given all that is left of the history.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

import msgspec

from consenso.kernel.scan import ScanResult, Shown
from consenso.protocol.link import encode
from consenso.protocol.stream import ControlState, Replica, ScanChanges, WholeState

MAX_BACKLOG_BYTES = 1_000_000
"""Some minutes of a busy station, which is many times what a gateway needs to restart."""
_DECODER = msgspec.msgpack.Decoder(ScanChanges)


class EncodedRecord(NamedTuple):
    after: int | None
    """None for a whole state."""
    scan: int
    body: bytes


class ChangeLog:
    def __init__(self) -> None:
        self.last_scan = 0
        """That of the newest record."""
        self._oldest: Replica | None = None
        self._records: deque[EncodedRecord] = deque()
        self._bytes = 0
        self._control: ControlState | None = None

    def add(
        self,
        shown: Shown,
        moved: Mapping[int, bool],
        result: ScanResult,
        control: ControlState,
        time: float,
    ) -> None:
        """Call it after every scan, with the relays that `shown` has changed since the last."""
        # If this call fails, a change is lost. The next one then begins afresh.
        oldest, self._oldest = self._oldest, None
        moment = result.scan, result.now_ns, time
        if oldest is None:
            oldest = Replica(WholeState(*moment, bytes(shown.relays), tuple(shown.counts), control))
            self._records.clear()
            self._bytes, self.last_scan = 0, result.scan
        elif moved or result.counts or control is not self._control:
            rose = tuple(slot for slot, level in moved.items() if level)
            fell = tuple(slot for slot, level in moved.items() if not level)
            handed = None if control is self._control else control
            changes = ScanChanges(self.last_scan, *moment, rose, fell, dict(result.counts), handed)
            self._append(EncodedRecord(self.last_scan, result.scan, encode(changes)), oldest)
        self._oldest, self._control = oldest, control

    def since(self, scan: int | None) -> list[EncodedRecord]:
        """What brings up to date a reader whose state is of that scan, or who has none."""
        if self._oldest is None:
            raise LookupError("the last scan's changes were not noted")
        if scan == self.last_scan:
            return []
        if scan is not None:
            missed = list(takewhile(lambda record: record.scan > scan, reversed(self._records)))
            if missed and missed[-1].after == scan:
                return missed[::-1]
        whole = EncodedRecord(None, self._oldest.scan, encode(self._oldest.whole()))
        return [whole, *self._records]

    def _append(self, record: EncodedRecord, oldest: Replica) -> None:
        self._records.append(record)
        self._bytes, self.last_scan = self._bytes + len(record.body), record.scan
        while self._bytes > MAX_BACKLOG_BYTES and len(self._records) > 1:
            body = self._records.popleft().body
            self._bytes -= len(body)
            oldest.follow(_DECODER.decode(body))
