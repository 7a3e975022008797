"""What goes into a scan, and what comes out. Relays go by slot, timers and counters by index."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from consenso.kernel.commands import Request, Verdict


class ScanInput(NamedTuple):
    now_ns: int
    inputs: Mapping[int, bool] = MappingProxyType({})
    """Input relays that may have moved. The others keep their levels."""
    requests: Sequence[Request] = ()
    restart: bool = False
    """GEN-3: nobody has watched the field or driven it since the last scan.

    The modules have dropped their outputs by now, and one that came back up would lift barriers.
    So the output coils drop first, and no timer may count the time that has passed.
    """
    durable: int | None = None
    """The last scan that is on the disk. None if there is no disk to wait for."""


class Disagreement(NamedTuple):
    """The first thing, in the order of the scan, on which the channels differ."""

    name: str
    """A relay's or a counter's. For a timer, its coil's. Empty if a channel broke down."""
    channel_a: str
    """The value there, or the error that ended the channel's scan."""
    channel_b: str


class ScanResult(NamedTuple):
    """The mappings hold only what differs from the scan before, with its new value."""

    scan: int
    now_ns: int
    relays: Mapping[int, bool]
    """Inputs and coils. An output's coil is what the rungs want, which may not be driven yet."""
    timer_starts: Mapping[int, int | None]
    counts: Mapping[int, int]
    outputs: Mapping[int, bool]
    """What to drive, by the slot of the output's coil."""
    verdicts: Sequence[Verdict] = ()
    """One for each request, in order."""
    disagreement: Disagreement | None = None
    """If set, the scan counts for nothing, and `outputs` has every output at 0."""
