"""Which signal announces which (ACE-9).

A main signal announces the next one, unless a distant signal stands between them.
"""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import MAIN_KINDS, Layout, Signal
from consenso.plant.route import Route
from consenso.plant.schema import SignalKind
from consenso.plant.walk import Path, next_signal_on_plain_track


class Ahead(NamedTuple):
    signal: Ref | None
    """None at a buffer stop and at the plant's boundary, which count as signals at stop."""
    has_distant: bool


def ahead_of_route(layout: Layout, route: Route) -> Ahead:
    if route.line is None:
        return _ahead(layout, route.path)
    return _ahead(layout, next_signal_on_plain_track(layout, route.line, MAIN_KINDS))


def ahead_of_signal(layout: Layout, signal: Signal) -> Ahead:
    """For a signal that has no routes."""
    path = next_signal_on_plain_track(layout, signal.heading, MAIN_KINDS, signal.along)
    return _ahead(layout, path, but=signal)


def _ahead(layout: Layout, path: Path, but: Signal | None = None) -> Ahead:
    has_distant = any(
        distant is not but and path.metres_to(run.heading, distant.along) is not None
        for run in path.runs
        for distant in layout.signals_facing(run.heading, {SignalKind.DISTANT})
    )
    return Ahead(path.signal.ref if path.signal else None, has_distant and bool(path.signal))
