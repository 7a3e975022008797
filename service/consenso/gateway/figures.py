"""Each crossing's closures, time closed and barrier travel times, measured by the scan's clock.

A closure is a time in which the crossing's `State` is not `Open`, whatever the reason. The count,
the total and the last closure's length all rest on that, so they always agree.

The controller keeps each crossing's meter for us, as a text that names the last scan it has seen.
A new gateway is sent the recent changes again, and each meter goes on from its own scan. So nothing
that happened while no gateway ran is missed, and nothing is counted twice.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import msgspec

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Element, Logic
from consenso.kernel.watch import Watch

DRIFT_SAMPLES = 5
REFRESH_NS = 10_000_000_000
"""How often a long closure is added up. It is also the most of one that a restart loses."""
FIGURES = {
    "Closures": "How often the road has been closed, the present closure included",
    "SecondsClosed": "For how long the road has been closed in all, warnings included",
    "LastClosureSeconds": "For how long it was closed the last time, or has been so far",
    "ClosingSeconds": "How long the barriers last took to fall, from the command",
    "OpeningSeconds": "How long the barriers last took to rise, from the command",
    "ClosingDriftSeconds": "The mean of the latest closing times, less that of the first ones",
    "OpeningDriftSeconds": "The mean of the latest opening times, less that of the first ones",
}
_READ = ("State", "Open", "Closed")

Figures = dict[str, float]


def has_figures(element: Element) -> bool:
    return element.ref.kind is Kind.CROSSINGS and all(n in element.indications for n in _READ)


@dataclass
class Tally:
    closures: int = 0
    seconds_closed: float = 0.0
    first: dict[str, list[float]] = field(default_factory=dict)
    latest: dict[str, list[float]] = field(default_factory=dict)
    """Travel times, under Closing and Opening."""
    last_closure_seconds: float = 0.0
    is_closed: bool = False
    """As last seen. A closure that outlasts a restart or a lost module is still the same one."""

    def note_road(self, is_closed: bool) -> None:
        if is_closed and not self.is_closed:
            self.closures += 1
            self.last_closure_seconds = 0.0
        self.is_closed = is_closed

    def add_time(self, seconds: float) -> None:
        if self.is_closed:
            self.seconds_closed += seconds
            self.last_closure_seconds += seconds

    def add_travel(self, way: str, seconds: float) -> None:
        self.first[way] = [*self.first.get(way, []), seconds][:DRIFT_SAMPLES]
        self.latest[way] = [*self.latest.get(way, []), seconds][-DRIFT_SAMPLES:]

    def figures(self) -> Figures:
        found = {
            "Closures": self.closures,
            "SecondsClosed": self.seconds_closed,
            "LastClosureSeconds": self.last_closure_seconds,
        }
        for way in ("Closing", "Opening"):
            first, latest = self.first.get(way, [0.0]), self.latest.get(way, [0.0])
            found[f"{way}Seconds"] = latest[-1]
            found[f"{way}DriftSeconds"] = fmean(latest) - fmean(first)
        return {name: round(found[name], 3) for name in FIGURES}


@dataclass
class _Meter(Tally):
    """A tally, and what is needed to go on with it. Release 0.2.0 kept only the tally."""

    scan: int = -1
    seen: tuple[str, bool, bool] | None = None
    """The crossing's `State`, `Open` and `Closed` at that scan, if they could be trusted."""
    seen_at_ns: int = 0
    travel_from_ns: int | None = None

    def observe(self, seen: tuple[str, bool, bool] | None, scan: int, now_ns: int) -> None:
        before, since_ns = self.seen, self.seen_at_ns
        self.scan, self.seen, self.seen_at_ns = scan, seen, now_ns
        if before:
            self.add_time((now_ns - since_ns) / 1e9)
        if seen is None:
            self.travel_from_ns = None
            return
        state, is_open, is_closed = seen
        self.note_road(is_closed=state != "Open")
        if before is None:
            return
        # Only a whole, unbroken run from one end to the other is timed.
        arrived = is_closed if before[0] == "Closing" else is_open
        if self.travel_from_ns is not None and (arrived or state != before[0]):
            if arrived:
                self.add_travel(before[0], (now_ns - self.travel_from_ns) / 1e9)
            self.travel_from_ns = None
        if state != before[0] and {"Closing": before[1], "Opening": before[2]}.get(state):
            self.travel_from_ns = now_ns


class CrossingMeters:
    def __init__(self, logic: Logic) -> None:
        self._indications = {
            ref: [element.indications[name] for name in _READ]
            for ref, element in logic.elements.items()
            if has_figures(element)
        }
        self._crossings = list(self._indications)
        self._meters = {ref.path: _Meter() for ref in self._crossings}
        self._watch = Watch(self._indications.values())
        self._changed = dict.fromkeys(self._crossings)
        self._refresh_at_ns = 0

    def carried_to(self, logic: Logic) -> CrossingMeters:
        """For another program. Each crossing that is still there keeps its meter."""
        carried = CrossingMeters(logic)
        for path in carried._meters.keys() & self._meters.keys():
            carried._meters[path] = self._meters[path]
        return carried

    def start_from(self, relays: Sequence[int], scan: int, now_ns: int) -> None:
        """The scans before this one cannot be had, so their time is not counted."""
        for meter in self._meters.values():
            if meter.scan <= scan:
                meter.scan, meter.seen, meter.travel_from_ns = -1, None, None
        self._watch.note_all()
        self.observe(relays, scan, now_ns)

    def note(self, moved_slots: Iterable[int]) -> None:
        self._watch.note(moved_slots)

    def observe(self, relays: Sequence[int], scan: int, now_ns: int) -> None:
        self._watch.visit_due(lambda at: self._read(self._crossings[at], relays, scan, now_ns))
        if now_ns >= self._refresh_at_ns:
            self._refresh_at_ns = now_ns + REFRESH_NS
            for crossing in self._crossings:
                if self._meters[crossing.path].is_closed:
                    self._read(crossing, relays, scan, now_ns)

    def take_changed(self) -> list[Ref]:
        """The crossings whose figures may have changed since the last call."""
        changed, self._changed = self._changed, {}
        return list(changed)

    def figures(self, crossing: Ref) -> Figures:
        return self._meters[crossing.path].figures()

    def saved(self, crossing: Ref) -> str:
        return msgspec.json.encode(self._meters[crossing.path]).decode()

    def restore(self, crossing_path: str, saved: str) -> None:
        """The figures of a crossing that the plant no longer has are passed over."""
        if crossing_path in self._meters:
            self._meters[crossing_path] = msgspec.json.decode(saved, type=_Meter)

    def _read(self, crossing: Ref, relays: Sequence[int], scan: int, now_ns: int) -> None:
        meter, indications = self._meters[crossing.path], self._indications[crossing]
        if scan <= meter.scan:
            return
        seen = None
        if all(indication.is_trusted(relays) for indication in indications):
            state, is_open, is_closed = (shown.read(relays, ()) for shown in indications)
            seen = str(state), bool(is_open), bool(is_closed)
        meter.observe(seen, scan, now_ns)
        self._changed[crossing] = None
