"""Each crossing's closures, time closed and barrier travel times, measured by the scan's clock.

A closure is a time in which the crossing's `State` is not `Open`, whatever the reason. The count,
the total and the last closure's length all rest on that, so they always agree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from statistics import fmean
from typing import Any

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


class _Meter:
    def __init__(self, element: Element) -> None:
        self.indications = [element.indications[name] for name in _READ]
        self.tally = Tally()
        self._seen: tuple[object, ...] | None = None
        self._seen_at_ns = 0
        self._travel_from_ns: int | None = None

    def observe(self, relays: Sequence[int], now_ns: int) -> None:
        trusted = all(one.is_trusted(relays) for one in self.indications)
        before, since_ns = self._seen, self._seen_at_ns
        self._seen = tuple(one.read(relays, ()) for one in self.indications) if trusted else None
        self._seen_at_ns = now_ns
        if before:
            self.tally.add_time((now_ns - since_ns) / 1e9)
        if self._seen is None:
            self._travel_from_ns = None
            return
        state, is_open, is_closed = self._seen
        self.tally.note_road(is_closed=state != "Open")
        if before is None:
            return
        # Only a whole, unbroken run from one end to the other is timed.
        arrived = is_closed if before[0] == "Closing" else is_open
        if self._travel_from_ns is not None and (arrived or state != before[0]):
            if arrived:
                self.tally.add_travel(str(before[0]), (now_ns - self._travel_from_ns) / 1e9)
            self._travel_from_ns = None
        if state != before[0] and {"Closing": before[1], "Opening": before[2]}.get(str(state)):
            self._travel_from_ns = now_ns


class CrossingMeters:
    def __init__(self, logic: Logic) -> None:
        self._meters = {r: _Meter(one) for r, one in logic.elements.items() if has_figures(one)}
        self.crossings = list(self._meters)
        self._watch = Watch(meter.indications for meter in self._meters.values())
        self._refresh_at_ns = 0

    def observe(self, relays: Sequence[int], now_ns: int) -> list[Ref]:
        """The crossings whose figures may have changed."""

        def visit(position: int) -> None:
            self._meters[self.crossings[position]].observe(relays, now_ns)

        changed = [self.crossings[at] for at in self._watch.visit_moved(relays, visit)]
        if now_ns >= self._refresh_at_ns:
            self._refresh_at_ns = now_ns + REFRESH_NS
            for ref, meter in self._meters.items():
                if meter.tally.is_closed and ref not in changed:
                    meter.observe(relays, now_ns)
                    changed.append(ref)
        return changed

    def figures(self, crossing: Ref) -> Figures:
        return self._meters[crossing].tally.figures()

    def snapshot(self) -> dict[str, dict[str, Any]]:
        return {ref.path: asdict(meter.tally) for ref, meter in self._meters.items()}

    def restore(self, snapshot: dict[str, dict[str, Any]]) -> None:
        for ref, meter in self._meters.items():
            meter.tally = Tally(**snapshot.get(ref.path, {}))
