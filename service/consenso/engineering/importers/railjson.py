"""Reads an OSRD RailJSON infrastructure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import ValidationError

from consenso.engineering.importers import railjson_schema as schema
from consenso.engineering.importers.network import (
    DeclaredRoute,
    End,
    ImportedCrossing,
    ImportedMark,
    ImportedPlace,
    ImportedSignal,
    ImportedSpan,
    Network,
    SignalRole,
    Spot,
    Waypoint,
    WaypointKind,
)
from consenso.engineering.importers.railjson_limits import read_limits
from consenso.engineering.importers.shapes import Way, add_node
from consenso.engineering.importers.unused import bears_on_running, note_unused
from consenso.plant.crossings.schema import Working
from consenso.plant.keywords import Direction

Item = TypeVar("Item", bound=schema.Named)

_DIRECTIONS = {
    "START_TO_STOP": Direction.UP,
    "STOP_TO_START": Direction.DOWN,
    "END": Direction.UP,
    "BEGIN": Direction.DOWN,
}
_WAYPOINTS = {"Detector": WaypointKind.DETECTOR, "BufferStop": WaypointKind.END}


def read_railjson(document: dict[str, Any]) -> Network:
    return _Reader(document).read()


class _Reader:
    def __init__(self, document: dict[str, Any]) -> None:
        self._unread = dict(document)
        version = document.get("version")
        self._network = Network(f"RailJSON {version}" if isinstance(version, str) else "RailJSON")
        self._notes = self._network.notes
        self._groups: dict[str, dict[str, list[Way]]] = {}

    def read(self) -> Network:
        network = self._network
        tracks = self._items(schema.TrackSection, "track_sections", vital=True)
        network.tracks = {track.id: track.length for track in tracks}
        self._read_switches()
        for link in self._items(schema.RailJsonLink, "track_section_links", vital=True):
            add_node(network, link.id, "", [(_end(link.src), _end(link.dst))])
        network.buffer_stops = self._marks("buffer_stops")
        network.detectors = self._marks("detectors")
        network.signals = list(self._signals())
        for crossing in self._items(schema.Parts, "level_crossings"):
            self._notes.assume("crossings have automatic full barriers", crossing.id)
            spots = tuple(map(_spot, crossing.parts))
            network.crossings.append(
                ImportedCrossing(crossing.id, crossing.name or "", spots, Working.AUTOMATIC)
            )
        for point in self._items(schema.Parts, "operational_points"):
            spans = tuple(
                ImportedSpan(part.track, part.position, part.position) for part in point.parts
            )
            network.places.append(ImportedPlace(point.name or point.id, spans))
        read_limits(self._items(schema.SpeedSection, "speed_sections"), network)
        network.routes = list(self._routes())
        for key, value in self._unread.items():
            if isinstance(value, list) and value:
                self._notes.drop("an interlocking has no use for", f"{key} ({len(value)})")
        return network

    def _items(self, model: type[Item], *keys: str, vital: bool = False) -> Iterator[Item]:
        """Reads a list of items.

        A wrong one is left out with a note, unless the items are `vital`: the track cannot be built
        without those.
        """
        seen = set()
        for key in keys:
            values = self._unread.pop(key, None) or []
            if not isinstance(values, list):
                self._network.mistakes.append(f"'{key}' is not a list")
                continue
            unused: list[str] = []
            for number, value in enumerate(values, 1):
                try:
                    item = model.model_validate(value)
                except ValidationError as invalid:
                    id_ = value.get("id") if isinstance(value, dict) else None
                    name, fault = id_ if isinstance(id_, str) else f"no. {number}", _fault(invalid)
                else:
                    if item.id not in seen:
                        seen.add(item.id)
                        unused += _unused_values(item)
                        yield item
                        continue
                    name, fault = item.id, "its id is used twice"
                if vital:
                    self._network.mistakes.append(f"{name} in '{key}': {fault}")
                else:
                    self._notes.drop(f"in '{key}', {fault}", name)
            note_unused(self._notes, key, unused)

    def _marks(self, key: str) -> list[ImportedMark]:
        return [
            ImportedMark(waypoint.id, _spot(waypoint))
            for waypoint in self._items(schema.RailJsonWaypoint, key)
        ]

    def _read_switches(self) -> None:
        network = self._network
        keys = ("switch_types", "extended_switch_types", "extended_track_node_types")
        own = {
            switch_type.id: switch_type
            for switch_type in self._items(schema.SwitchType, *keys, vital=True)
        }
        for switch in self._items(schema.Switch, "switches", "track_nodes", vital=True):
            type_ = own.get(switch.type) or schema.BUILT_IN_TYPES.get(switch.type)
            if type_ is None:
                network.mistakes.append(f"switch {switch.id} has the unknown type '{switch.type}'")
                continue
            used = {p for group in type_.groups.values() for c in group for p in (c.src, c.dst)}
            if used != switch.ports.keys():
                has, needs = (", ".join(sorted(ports)) or "none" for ports in (switch.ports, used))
                network.mistakes.append(
                    f"switch {switch.id} has the ports {has}, and a {switch.type} has {needs}"
                )
                continue
            ends = {port: _end(endpoint) for port, endpoint in switch.ports.items()}
            if len(set(ends.values())) < len(ends):
                network.mistakes.append(f"switch {switch.id} has one track end at two ports")
                continue
            groups = self._groups[switch.id] = {
                name: [(ends[connection.src], ends[connection.dst]) for connection in group]
                for name, group in type_.groups.items()
            }
            order = list(groups)
            if switch.type in own and len(groups) > 1:
                order.sort(key=lambda name: name not in ("A_B1", "A1_B1", "A2_B2", "STATIC"))
                self._notes.assume(f"group {order[0]} of type {switch.type} is straight", switch.id)
            ways = [way for name in order for way in groups[name]]
            add_node(network, switch.id, switch.name or "", ways)
            network.throw_seconds = max(network.throw_seconds, switch.group_change_delay or 0)

    def _signals(self) -> Iterator[ImportedSignal]:
        signals = list(self._items(schema.RailJsonSignal, "signals"))
        # OSRD's trains obey only logical signals, but its early versions have none.
        marks_its_signals = 2 * sum(bool(own.logical_signals) for own in signals) >= len(signals)
        for signal in signals:
            is_left_out = marks_its_signals and not signal.logical_signals
            role = SignalRole.DOUBTFUL if is_left_out else _role(signal)
            direction = _DIRECTIONS[signal.direction]
            yield ImportedSignal(signal.id, signal.name or "", _spot(signal), direction, role)

    def _routes(self) -> Iterator[DeclaredRoute]:
        for route in self._items(schema.RailJsonRoute, "routes"):
            groups = [self._groups.get(id_, {}).get(name) for id_, name in route.groups.items()]
            if None in groups:
                self._notes.drop("routes over a switch or a group that is not there", route.id)
                continue
            yield DeclaredRoute(
                route.id,
                Waypoint(_WAYPOINTS[route.entry_point.type], route.entry_point.id),
                _DIRECTIONS[route.entry_point_direction],
                Waypoint(_WAYPOINTS[route.exit_point.type], route.exit_point.id),
                # A group of several ways does not say which the route takes.
                tuple(end for ways in groups if ways and len(ways) == 1 for end in ways[0]),
            )


def _role(signal: schema.RailJsonSignal) -> SignalRole:
    """A post has a logical signal for each signalling system. The most restrictive counts."""
    roles = set()
    for logical in signal.logical_signals or ():
        says = {key: str(value).lower() for key, value in (logical.settings or {}).items()}
        # Nf is non franchissable: not to be passed at stop. A distant has no stop aspect.
        by_nf = {"true": SignalRole.MAIN, "false": SignalRole.BLOCK}.get(says.get("Nf", ""))
        roles.add(SignalRole.DISTANT if says.get("distant") == "true" else by_nf)
    return next(
        (r for r in (SignalRole.MAIN, SignalRole.BLOCK, SignalRole.DISTANT) if r in roles),
        SignalRole.UNKNOWN,
    )


def _unused_values(value: object) -> Iterator[str]:
    """Names the values that bear on the running but that we do not read, at any depth."""
    if isinstance(value, schema.Item):
        yield from _unused_values(value.model_extra)
        for name in type(value).model_fields:
            if isinstance(inner := getattr(value, name), list):
                yield from _unused_values(inner)
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from [name] if bears_on_running(name, inner) else _unused_values(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _unused_values(inner)


def _end(endpoint: schema.Endpoint) -> End:
    return End(endpoint.track, _DIRECTIONS[endpoint.endpoint])


def _spot(item: schema.Located) -> Spot:
    return Spot(item.track, item.position)


def _fault(invalid: ValidationError) -> str:
    first = invalid.errors()[0]
    if not (where := ".".join(map(str, first["loc"]))):
        return "it is not an object"
    if first["type"] == "missing":
        return f"'{where}' is missing"
    return f"'{where}' is wrong ({first['msg'][:1].lower()}{first['msg'][1:]})"
