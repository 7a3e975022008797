"""What stands on and beside the track."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from consenso.engineering.importers.network import (
    ImportedCrossing,
    ImportedDerailer,
    ImportedMark,
    ImportedPlace,
    Network,
)
from consenso.engineering.importers.railml.document import (
    DIRECTIONS,
    RailmlDocument,
    attribute,
    id_of,
    is_true,
    name_of,
)
from consenso.engineering.importers.railml.measures import Measures
from consenso.plant.crossings.schema import Working

_NOWHERE = "things with no place on a track"


class RailmlEquipment:
    def __init__(self, document: RailmlDocument, measures: Measures, network: Network) -> None:
        self._document, self._measures, self._network = document, measures, network
        self._notes = network.notes

    def read(self) -> None:
        document, network, extent = self._document, self._network, self._measures.extent
        network.buffer_stops = list(self._marks(document.all("bufferStop")))
        borders = [border for border in document.all("border") if is_true(border, "isOpenEnd")]
        network.borders = list(self._marks(borders))
        if inner := len(document.all("border")) - len(borders):
            self._notes.drop(
                "an interlocking has no use for", f"borders within the plant ({inner})"
            )
        detectors = list(self._detectors())
        network.detectors = list(self._marks(detectors))
        network.counting_heads = [id_of(d) for d in detectors if d.get("type") == "axleCounter"]
        network.derailers = list(self._derailers())
        network.crossings = list(self._crossings())
        for point in document.all("operationalPoint"):
            network.places.append(ImportedPlace(name_of(point) or id_of(point), extent(point)))
        in_places = {
            span.track for place in network.places for span in place.spans if span.end > span.start
        }
        on_lines = {span.track for line in document.all("line") for span in extent(line)}
        network.line_tracks = on_lines - in_places if in_places else set()
        for track in document.all("track"):
            if track.get("type") == "sidingTrack":
                network.sidings.update(span.track for span in self._measures.spans(track))

    def _marks(self, elements: list[Element]) -> Iterator[ImportedMark]:
        for element in elements:
            if spots := self._measures.spots(element):
                if len({spot for spot, _ in spots}) > 1:
                    message = "every place of a detector or a track end but its first"
                    self._notes.drop(message, id_of(element))
                yield ImportedMark(id_of(element), spots[0][0])
            else:
                self._notes.drop(_NOWHERE, id_of(element))

    def _detectors(self) -> Iterator[Element]:
        for element in self._document.all("trainDetectionElement"):
            if "clearancepoint" in element.get("type", "").lower():
                self._notes.drop("clearance points, which detect nothing", id_of(element))
            elif element.find("spotLocation") is None:
                message = "track circuits given by their extent, and not by their joints"
                self._notes.drop(message, id_of(element))
            else:
                if attribute(element, "spotLocation", "applicationDirection") in DIRECTIONS:
                    self._notes.assume("detectors for one direction work in both", id_of(element))
                yield element

    def _derailers(self) -> Iterator[ImportedDerailer]:
        for element in self._document.all("derailerIS"):
            if spots := self._measures.spots(element):
                yield ImportedDerailer(id_of(element), name_of(element), spots[0][0])
            else:
                self._notes.drop(_NOWHERE, id_of(element))

    def _crossings(self) -> Iterator[ImportedCrossing]:
        for element in self._document.all("levelCrossingIS"):
            spots = [spot for spot, _ in self._measures.spots(element)] or [
                span.middle for span in self._measures.spans(element)
            ]
            if spots:
                working = self._working(element)
                yield ImportedCrossing(id_of(element), name_of(element), tuple(spots), working)
            else:
                self._notes.drop(_NOWHERE, id_of(element))

    def _working(self, element: Element) -> Working:
        barriers = attribute(element, "protection", "barriers")
        if attribute(element, "protection", "hasActiveProtection") in ("false", "0"):
            return Working.ON_SIGHT
        if element.get("activation") == "infrastructureManual":
            return Working.ATTENDED
        if barriers == "singleHalfBarrier":
            return Working.HALF_BARRIERS
        if barriers not in ("singleFullBarrier", "doubleHalfBarrier"):
            message = "crossings with lights only, or no stated protection, get automatic barriers"
            self._notes.assume(message, id_of(element))
        return Working.AUTOMATIC
