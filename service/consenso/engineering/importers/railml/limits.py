"""The speeds that a file gives: in speed sections, for lines, at signals and over junctions."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from consenso.engineering.importers.network import (
    ANY_TRAIN,
    ImportedLimit,
    ImportedSpan,
    LimitForce,
    Network,
)
from consenso.engineering.importers.railml.document import (
    DIRECTIONS,
    RailmlDocument,
    id_of,
    is_false,
    is_true,
    number,
    refs,
)
from consenso.engineering.importers.railml.measures import Measures
from consenso.engineering.importers.railml.topology import BRANCH_SPEEDS, Topology
from consenso.plant.keywords import Direction

SIGNAL_SPEEDS = ("approachSpeed", "passingSpeed")
FASTEST_KMH = 500
"""No line is faster. Some exporters leave other numbers in a signal's speeds."""
_UNLESS_HIGHER = "unless they raise a track's"


class RailmlLimits:
    def __init__(
        self, document: RailmlDocument, measures: Measures, topology: Topology, network: Network
    ) -> None:
        self._document, self._measures, self._topology = document, measures, topology
        self._network, self._notes = network, network.notes
        profiles = {id_of(profile): profile for profile in document.all("speedProfile")}
        self._basic = {id_ for id_, own in profiles.items() if is_true(own, "isBasicSpeedProfile")}
        self._overlays = {
            id_ for id_, own in profiles.items() if own.get("influence") == "decreasing"
        } - self._basic
        """Profiles that only slow some of the trains which another profile covers."""
        self._declared = profiles.keys() - self._basic - self._overlays
        self._not_in_use = {
            state.get("refersToElement")
            for state in document.all("elementState")
            if state.get("value", "operational") != "operational"
        }

    def read(self) -> None:
        limits = [*self._of_lines(), *self._of_signals(), *self._of_junctions()]
        for section in self._document.all("speedSection"):
            own = list(self._of_section(section))
            if not own:
                self._notes.drop("speed limits with no speed or no track", id_of(section))
            limits += own
        binding = [limit for limit in limits if limit.binds]
        trains = self._declared | {train for limit in binding for train in limit.by_train}
        if self._basic or not trains or any(limit.speed for limit in binding):
            trains.add(ANY_TRAIN)
        self._network.speeds, self._network.trains = limits, trains

    def _of_section(self, section: Element) -> Iterator[ImportedLimit]:
        if not (speed := _speed(section, "maxSpeed")):
            return
        id_, profiles = id_of(section), set(refs(section, "validForSpeedProfile"))
        by_train = dict.fromkeys(profiles - self._basic - self._overlays, speed)
        is_general = not profiles or not profiles.isdisjoint(self._basic)
        doubt = self._doubt(section, is_for_a_few=not (by_train or is_general))
        for span, direction, doubt_of_place in self._places(section):
            if which := doubt or doubt_of_place:
                self._notes.drop(f"{which}, {_UNLESS_HIGHER}", id_)
                yield ImportedLimit(id_, span, LimitForce.AT_TIMES, speed)
                continue
            if is_general:
                yield ImportedLimit(id_, span, LimitForce.GENERAL, speed, direction=direction)
            if by_train:
                yield ImportedLimit(id_, span, LimitForce.OWN, None, by_train, direction)

    def _doubt(self, section: Element, is_for_a_few: bool) -> str:
        """Why the speed section cannot be relied on to slow the trains. Empty if it can."""
        states = {state.get("value", "operational") for state in section.iterfind("elementState")}
        if is_true(section, "isTemporary"):
            return "temporary speed limits"
        if any(dates.get("from") or dates.get("to") for dates in section.iterfind("isValid")):
            return "speed limits that hold between dates"
        if id_of(section) in self._not_in_use or states - {"operational"}:
            return "speed limits that are not in use"
        return "speed limits of a decreasing profile" if is_for_a_few else ""

    def _places(self, section: Element) -> Iterator[tuple[ImportedSpan, Direction | None, str]]:
        """The spans that a speed section covers, each with its direction and any doubt about it."""
        vague = "speed limits whose extent or direction on the single tracks is not known"
        located = [child for child in section if child.find("associatedNetElement") is not None]
        for location in located:
            sense = location.get("applicationDirection", "both")
            # The location's own coordinates would narrow it, in a way that railML leaves open.
            is_plain = all(child.tag == "associatedNetElement" for child in location)
            for part in location.iterfind("associatedNetElement"):
                is_on_track = part.get("netElementRef") in self._network.tracks
                is_known = is_plain and (sense == "both" or (sense in DIRECTIONS and is_on_track))
                direction = DIRECTIONS.get(sense)
                # The element then runs against the location, whose direction this is.
                if direction and is_false(part, "keepsOrientation"):
                    direction = direction.opposite
                    message = "one-way speed limits are turned where keepsOrientation is false"
                    self._notes.assume(message, id_of(section))
                if not (stretches := self._measures.stretches(part)):
                    track = part.get("netElementRef", "")
                    message = f"speed limits on track '{track}', which is not there"
                    self._notes.drop(message, id_of(section))
                for span, is_exact in stretches:
                    yield span, direction, "" if is_exact and is_known else vague
        for span in () if located else self._measures.extent(section):
            yield span, None, vague

    def _of_lines(self) -> Iterator[ImportedLimit]:
        for line in self._document.all("line"):
            speeds = (_speed(own, "maxSpeed") for own in line.iterfind("linePerformance"))
            if speed := max(filter(None, speeds), default=None):
                if not (spans := self._measures.extent(line)):
                    self._notes.drop("speed limits with no speed or no track", id_of(line))
                yield from (
                    ImportedLimit(id_of(line), span, LimitForce.LINE, speed) for span in spans
                )

    def _of_signals(self) -> Iterator[ImportedLimit]:
        for logic in self._document.all("signalIL"):
            signal = self._document.target(logic, "refersTo")
            spots = [] if signal is None else self._measures.spots(signal)
            id_ = id_of(logic if signal is None else signal)
            for speed in filter(None, (_speed(logic, key) for key in SIGNAL_SPEEDS)):
                if speed > FASTEST_KMH:
                    self._notes.drop(f"speeds at signals of over {FASTEST_KMH} km/h", id_)
                elif not spots:
                    self._notes.drop("speeds at signals with no place on a track", id_)
                else:
                    track, at = spots[0][0]
                    yield ImportedLimit(
                        id_, ImportedSpan(track, at, at), LimitForce.AT_TIMES, speed
                    )

    def _of_junctions(self) -> Iterator[ImportedLimit]:
        for device in self._document.all("switchIS", "crossing"):
            for branch in device.iterfind("*[@netRelationRef]"):
                speeds = filter(None, (_speed(branch, key) for key in BRANCH_SPEEDS))
                if speed := max(speeds, default=None):
                    for track, direction in self._topology.way(branch) or ():
                        at = self._network.tracks[track] if direction is Direction.UP else 0
                        yield ImportedLimit(
                            id_of(device), ImportedSpan(track, at, at), LimitForce.DESIGN, speed
                        )


def _speed(element: Element, key: str) -> float | None:
    speed = number(element, key)
    return speed if speed and speed > 0 else None
