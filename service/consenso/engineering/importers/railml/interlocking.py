"""The interlocking part of the file: its routes, its sections, and how points are worked."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from consenso.engineering.importers.network import (
    DeclaredRoute,
    End,
    Network,
    Waypoint,
    WaypointKind,
)
from consenso.engineering.importers.railml.document import (
    RailmlDocument,
    attribute,
    id_of,
    is_true,
    refs,
)
from consenso.engineering.importers.railml.topology import SIDES, Topology

_DURATION = re.compile(r"PT(?:(\d{1,2})M)?(?:(\d{1,3}(?:\.\d+)?)S)?")
_WAYPOINTS = {
    "signalIS": WaypointKind.SIGNAL,
    "trainDetectionElement": WaypointKind.DETECTOR,
    "bufferStop": WaypointKind.END,
    "border": WaypointKind.END,
}


def read_interlocking(document: RailmlDocument, topology: Topology, network: Network) -> None:
    for section in document.all("tvdSection"):
        limits = refs(section, "hasDemarcatingTraindetector")
        limits += refs(section, "hasDemarcatingBufferstop") + refs(section, "hasDemarcatingBorder")
        if network.section_ids.setdefault(frozenset(limits), id_of(section)) != id_of(section):
            network.notes.drop("sections with the same limits as another", id_of(section))
        if technology := section.get("technology"):
            network.section_is_counted[id_of(section)] = technology == "axleCounter"
    for switch in document.all("switchIL", "derailerIL"):
        if is_true(switch, "isKeyLocked"):
            network.key_locked.add(attribute(switch, "refersTo", "ref"))
        if time := _DURATION.fullmatch(switch.get("maxThrowTime", "")):
            seconds = 60 * float(time[1] or 0) + float(time[2] or 0)
            network.throw_seconds = max(network.throw_seconds, seconds)
    for route in document.all("route"):
        entry, exit_ = (_waypoint(document, route, end) for end in ("routeEntry", "routeExit"))
        if entry is None or exit_ is None:
            message = "routes whose entry or exit is no signal, detector or track end"
            network.notes.drop(message, id_of(route))
            continue
        legs = []
        for setting in (child for child in route if child.tag.endswith("witchInPosition")):
            if leg := _leg(document, topology, setting):
                legs.append(leg)
            else:
                message = "positions of points that name no branch, in the routes"
                network.notes.drop(message, id_of(route))
        network.routes.append(DeclaredRoute(id_of(route), entry, None, exit_, tuple(legs)))


def _on_the_ground(document: RailmlDocument, element: Element | None) -> Element | None:
    """The infrastructure behind an element of the interlocking."""
    # A destination point refers to a signal of the interlocking, and that to the one outside.
    for _ in range(2):
        behind = document.target(element, "refersTo")
        element = element if behind is None else behind
    return element


def _waypoint(document: RailmlDocument, route: Element, end: str) -> Waypoint | None:
    element = _on_the_ground(document, document.target(route, f"{end}/refersTo"))
    if element is None or element.tag not in _WAYPOINTS:
        return None
    return Waypoint(_WAYPOINTS[element.tag], id_of(element))


def _leg(document: RailmlDocument, topology: Topology, setting: Element) -> End | None:
    logic, side = document.target(setting, "refersToSwitch"), setting.get("inPosition", "")
    device = _on_the_ground(document, logic)
    if logic is None or device is None or side not in SIDES:
        return None
    taken, other = (topology.branch(device, hand) for hand in sorted(SIDES, key=side.__ne__))
    if taken and other:
        return next((end for end in taken if end not in other), None)
    # Half of a slip names its branches only by their tracks.
    track = attribute(logic, f"branch{side.title()}", "ref")
    named = document.by_id(track)
    parts = [] if named is None else refs(named, "*/associatedNetElement", "netElementRef")
    return next((end for end in topology.node(device) if end.track in (track, *parts)), None)
