"""Finds links and junctions among the relations, and the switch or crossing that names each."""

from __future__ import annotations

from collections import defaultdict
from xml.etree.ElementTree import Element

from consenso.engineering.importers.grouping import connected
from consenso.engineering.importers.network import End, Network
from consenso.engineering.importers.railml.document import (
    RailmlDocument,
    attribute,
    id_of,
    name_of,
    number,
    refs,
)
from consenso.engineering.importers.railml.measures import Measures
from consenso.engineering.importers.shapes import Way, add_node
from consenso.plant.keywords import Direction

SIDES = ("left", "right")
BRANCH_SPEEDS = ("branchingSpeed", "joiningSpeed")
_ENDS = {0.0: Direction.DOWN, 1.0: Direction.UP}


def track_elements(document: RailmlDocument, network: Network) -> dict[str, Element]:
    """The net elements of the micro level. Those of other levels stand for groups of them."""
    listed: dict[bool, set[str]] = {True: set(), False: set()}
    for level in document.all("level"):
        is_micro = level.get("descriptionLevel", "micro").lower() == "micro"
        listed[is_micro].update(refs(level, "networkResource"))
    coarse = listed[False] - listed[True]
    elements: dict[str, Element] = {}
    for element in document.all("netElement"):
        if (id_ := id_of(element)) in elements:
            network.mistakes.append(f"two netElements have the id {id_}")
        elif id_ not in coarse and element.find("*/elementPart") is None:
            elements[id_] = element
    if not elements and document.all("netElement"):
        network.mistakes.append("its topology has no micro level, which has the single tracks")
    return elements


class Topology:
    """Adds the links and the junctions to the network."""

    def __init__(self, document: RailmlDocument, measures: Measures, network: Network) -> None:
        self._document, self._measures, self._network = document, measures, network
        self._relations: dict[str, Way] = {}
        self._navigable: list[Way] = []
        self._read_relations()
        devices = document.all("switchIS", "crossing")
        # The two roads of a diamond need have no relation to each other.
        joined = [*self._relations.values(), *(self._ends_named(device) for device in devices)]
        nodes = connected((end for way in self._relations.values() for end in way), joined)
        self._node_of = {end: node for node in map(tuple, nodes) for end in node}
        ways: dict[tuple[End, ...], list[Way]] = defaultdict(list)
        for way in self._navigable:
            ways[self._node_of[way[0]]].append(way)
        at_node: dict[tuple[End, ...], list[Element]] = defaultdict(list)
        for device in devices:
            if len(ways.get(node := self.node(device), ())) > 1:
                at_node[node].append(device)
            else:
                message = "switches and crossings at which the relations show no junction"
                network.notes.drop(message, id_of(device))
        for node, own in ways.items():
            self._add(own, at_node[node])

    def node(self, device: Element) -> tuple[End, ...]:
        """The track ends that meet at a switch or a crossing."""
        ends = self._ends_named(device)
        for spot, _ in self._measures.spots(device):
            is_far = spot.metres > self._network.tracks[spot.track] / 2
            ends.append(End(spot.track, Direction.UP if is_far else Direction.DOWN))
        return next((self._node_of[end] for end in ends if end in self._node_of), ())

    def branch(self, device: Element, side: str) -> Way | None:
        return self._relations.get(attribute(device, f"{side}Branch", "netRelationRef"))

    def way(self, branch: Element) -> Way | None:
        return self._relations.get(branch.get("netRelationRef", ""))

    def _read_relations(self) -> None:
        network = self._network
        for relation in self._document.all("netRelation"):
            id_, ends = id_of(relation), []
            for side in "AB":
                track = attribute(relation, f"element{side}", "ref")
                position = number(relation, f"positionOn{side}")
                if self._document.by_id(track) is None:
                    network.mistakes.append(f"{id_} joins netElement '{track}', which is not there")
                elif track in network.tracks and position is not None and position in _ENDS:
                    ends.append(End(track, _ENDS[position]))
                elif track in network.tracks:
                    network.mistakes.append(f"positionOn{side} of {id_} is neither 0 nor 1")
            if len(ends) < 2:
                continue
            self._relations[id_] = (ends[0], ends[1])
            navigability = relation.get("navigability", "").lower()
            if navigability != "none":
                self._navigable.append(self._relations[id_])
            if navigability not in ("none", "both"):
                network.notes.assume("relations that are not 'None' can be run both ways", id_)

    def _ends_named(self, device: Element) -> list[End]:
        named = [*refs(device, "*", "netRelationRef"), *refs(device, "external")]
        return [end for id_ in named for end in self._relations.get(id_, ())]

    def _add(self, ways: list[Way], devices: list[Element]) -> None:
        notes = self._network.notes
        if not devices:
            id_ = "-".join(dict.fromkeys(end.track for way in ways for end in way))
            if len(ways) > 1:
                message = "junctions with no switch or crossing take their first ways as straight"
                notes.assume(message, id_)
            add_node(self._network, id_, "", ways)
            return
        # A slip may be described again as two halves.
        device = min(devices, key=lambda candidate: candidate.get("type") == "switchCrossingPart")
        for other in (candidate for candidate in devices if candidate is not device):
            notes.assume("switches at one place are one junction", id_of(device), id_of(other))
        straight = self._straight_ways(device, devices, len(ways))
        branches = [way for side in SIDES if (way := self.branch(device, side))]
        if len(branches) == 2 and len({end for way in ways for end in way}) == 3:
            # Some programs mark the turn from one branch into the other as navigable.
            ways = branches
        curved = (
            branch
            for candidate in devices
            for branch in candidate.iterfind("*[@netRelationRef]")
            if self.way(branch) not in straight
        )
        stated = (number(branch, key) for branch in curved for key in BRANCH_SPEEDS)
        speeds = {speed for speed in stated if speed and speed > 0}
        # Signals show this speed to the driver, so here the lowest is the safe one.
        speed = min(speeds, default=None)
        if len(speeds) > 1:
            notes.assume("points with several diverging speeds have the lowest", id_of(device))
        ways = sorted(ways, key=lambda way: way not in straight)
        add_node(self._network, id_of(device), name_of(device), ways, speed)

    def _straight_ways(self, device: Element, devices: list[Element], ways: int) -> list[Way]:
        named = refs(device, "straightBranch", "netRelationRef")
        straight = [self._relations[id_] for id_ in named if id_ in self._relations]
        for candidate in () if straight else devices:
            if (side := self._straight_side(candidate)) and (way := self.branch(candidate, side)):
                straight.append(way)
        if not straight and (device.tag != "crossing" or ways > 2):
            message = "switches that do not say which way is straight take their first"
            self._network.notes.assume(message, id_of(device))
        return straight

    def _straight_side(self, device: Element) -> str | None:
        stated = device.get("continueCourse")
        if stated not in SIDES and (branch := device.get("branchCourse")) in SIDES:
            stated = SIDES[branch == SIDES[0]]
        left, right = (number(device.find(f"{side}Branch"), "radius") for side in SIDES)
        if left is None or right is None or (left == 0) == (right == 0):
            return stated
        if (side := SIDES[right == 0]) != stated and stated in SIDES:
            message = "the branch of radius 0 is straight, though continueCourse names the other"
            self._network.notes.assume(message, id_of(device))
        return side
