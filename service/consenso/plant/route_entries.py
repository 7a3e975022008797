"""What the plant file says about routes, and whether the routes that it names exist."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.base.names import Kind, Ref
from consenso.base.problems import suggest
from consenso.plant.layout import SELF_CLEARING_KINDS, Layout
from consenso.plant.route import Route
from consenso.plant.schema import RouteEntry, SignalKind
from consenso.plant.source import Source, qualify


def route_entries(source: Source) -> dict[Ref, RouteEntry]:
    return {
        Ref(name, Kind.ROUTES, id_): entry
        for name, station in source.file.stations.items()
        for id_, entry in station.routes.items()
    }


def authorised_pairs(entries: Mapping[Ref, RouteEntry]) -> set[frozenset[Ref]]:
    return {
        frozenset((ref, qualify(name, Kind.ROUTES, ref.area)))
        for ref, entry in entries.items()
        for name in entry.authorised
    }


def report_unknown_routes(
    source: Source, layout: Layout, entries: Mapping[Ref, RouteEntry], routes: Mapping[Ref, Route]
) -> None:
    for ref, entry in entries.items():
        if ref not in routes:
            source.report(ref, *why_no_route(layout, routes, ref))
        for key in ("conflicts", "compatible", "authorised"):
            for name in getattr(entry, key):
                if (other := qualify(name, Kind.ROUTES, ref.area)) not in routes:
                    source.report(ref, *why_no_route(layout, routes, other), key)


def why_no_route(layout: Layout, routes: Mapping[Ref, Route], ref: Ref) -> tuple[str, str]:
    """The message and the mend."""
    mend = suggest(ref.id, (other.id for other in routes if other.area == ref.area))
    named = [signal for signal in layout.signals.values() if ref.id.startswith(f"{signal.ref.id}-")]
    named.sort(key=lambda signal: (signal.ref.area != ref.area, -len(signal.ref.id)))
    for signal in named[:1]:
        if signal.kind is SignalKind.DISTANT:
            reason = "is a distant signal, which only announces a main signal"
        elif signal.kind in SELF_CLEARING_KINDS:
            reason = f"is a {signal.kind} signal, which clears by itself"
        else:
            break
        return f"{signal.ref} {reason}, so no route starts at it", mend
    return f"the track gives no route '{ref.id}'", mend
