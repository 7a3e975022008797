"""The change stream: what each scan changed, as the outside world is shown it.

A scan that changes nothing has no record. So each record names the one before it, and a reader
whose state is of another scan knows that it has missed some.
"""

from __future__ import annotations

from consenso.protocol.fields import Strict, Tagged


class ControlState(Strict, frozen=True):
    """The small program that hands stations over. It is sent whole, when it changes."""

    relays: bytes
    counts: tuple[int, ...]


class ScanChanges(Tagged, frozen=True, omit_defaults=True):
    after: int
    """The scan of the record before this one."""
    scan: int
    clock_ns: int
    """When the scan latched its inputs, by the monotonic clock."""
    time: float
    """The same moment, in seconds since the epoch."""
    rose: tuple[int, ...] = ()
    fell: tuple[int, ...] = ()
    """Relays, by slot."""
    counts: dict[int, int] = {}
    """By the counter's index."""
    control: ControlState | None = None


class WholeState(Tagged, frozen=True):
    """Where a reader starts from, or starts again from if the records it missed are gone."""

    scan: int
    clock_ns: int
    time: float
    relays: bytes
    counts: tuple[int, ...]
    control: ControlState


class Beat(Tagged, frozen=True):
    """The scan is alive, and the reader has been sent every record up to now."""

    after: int
    """The scan of the last record."""
    scan: int
    clock_ns: int
    time: float


class Replica:
    """A state that follows the stream."""

    def __init__(self, whole: WholeState) -> None:
        self.scan, self.clock_ns, self.time = whole.scan, whole.clock_ns, whole.time
        self.relays = bytearray(whole.relays)
        self.counts = list(whole.counts)
        self.control = whole.control

    def follow(self, changes: ScanChanges) -> None:
        if changes.after != self.scan:
            raise ValueError(f"scan {changes.scan} follows {changes.after}, and not {self.scan}")
        self.scan, self.clock_ns, self.time = changes.scan, changes.clock_ns, changes.time
        for slot in changes.rose:
            self.relays[slot] = 1
        for slot in changes.fell:
            self.relays[slot] = 0
        for index, count in changes.counts.items():
            self.counts[index] = count
        self.control = changes.control or self.control

    def whole(self) -> WholeState:
        relays, counts = bytes(self.relays), tuple(self.counts)
        return WholeState(self.scan, self.clock_ns, self.time, relays, counts, self.control)
