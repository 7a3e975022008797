"""Puts the parts of a railML file together."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from consenso.base.problems import Mistake
from consenso.engineering.importers.network import Network
from consenso.engineering.importers.railml.document import RailmlDocument
from consenso.engineering.importers.railml.equipment import RailmlEquipment
from consenso.engineering.importers.railml.interlocking import read_interlocking
from consenso.engineering.importers.railml.limits import RailmlLimits
from consenso.engineering.importers.railml.measures import Measures
from consenso.engineering.importers.railml.signals import Signals
from consenso.engineering.importers.railml.topology import Topology, track_elements
from consenso.engineering.importers.railml.unread import note_the_rest

VERSIONS = ("3.1", "3.2")


def read_railml(root: Element) -> Network:
    document = RailmlDocument(root)
    if root.tag.lower() != "railml":
        raise Mistake(f"its root element is <{root.tag}>, so it is not railML")
    if not document.version.startswith("3") and not document.all("netElement"):
        version = f"railML {document.version}" if document.version else "railML with no version"
        raise Mistake(f"it is {version}", f"Export it as railML {' or '.join(VERSIONS)}.")
    network = Network(f"railML {document.version}".strip())
    if not document.version.startswith(VERSIONS):
        network.notes.assume(f"{network.format} is read as {VERSIONS[-1]}")
    measures = Measures(document, track_elements(document, network), network)
    topology = Topology(document, measures, network)
    read_interlocking(document, topology, network)
    route_ends = {end.id for route in network.routes for end in (route.entry, route.exit)}
    network.signals = list(Signals(document, measures, network.notes, route_ends).read())
    RailmlEquipment(document, measures, network).read()
    RailmlLimits(document, measures, topology, network).read()
    note_the_rest(document, network.notes)
    return network
