"""The track diagram as SVG, with no script and no outside resource.

Its styles apply only under the class `quadro`, so it can stand inside a page. Each element is a
group with its path in `data-element`.
"""

from __future__ import annotations

from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.drawing import Drawing
from consenso.engineering.diagram.geometry import number
from consenso.engineering.diagram.graph import build_graph
from consenso.engineering.diagram.marks import find_marks
from consenso.engineering.diagram.roads import RoadNetwork
from consenso.engineering.diagram.rows import Rows
from consenso.engineering.diagram.sheet import DiagramSheet
from consenso.engineering.diagram.spacing import Strip
from consenso.engineering.diagram.stacking import stack
from consenso.kernel.declarations import Logic
from consenso.plant.diagram_schema import Hand
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import Signal
from consenso.plant.model import Plant
from consenso.protocol.aspects import Aspect

_MARGIN = 24


def write_svg(plant: Plant, logic: Logic) -> bytes:
    return draw_diagram(plant, logic).encode()


def draw_diagram(plant: Plant, logic: Logic) -> str:
    hints = plant.source.file.diagram
    lamps = {ref: _lamps(logic, signal) for ref, signal in plant.layout.signals.items()}
    lamps |= {
        ref: "RoadLights" in logic.elements[ref].indications for ref in plant.layout.crossings
    }
    sheet, top = DiagramSheet(), 0.0
    for pieces in build_graph(plant.layout, hints.up is Hand.RIGHT):
        network = RoadNetwork(plant.layout, pieces)
        stack(network, hints.order)
        strip = Strip(network, find_marks(plant, pieces, lamps), hints.stretch)
        rows = Rows(strip, top, hints.rows)
        Drawing(sheet, plant, strip, rows, lamps).draw()
        top = rows.next_top
    box = sheet.space.extent.grown(_MARGIN)
    width, height = number(box.right - box.left), number(box.bottom - box.top)
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", width=width, height=height)
    svg.set("viewBox", f"{number(box.left)} {number(box.top)} {width} {height}")
    svg.set("class", "quadro")
    SubElement(svg, "title").text = plant.name
    SubElement(svg, "style").text = files(__package__).joinpath("quadro.css").read_text("utf-8")
    symbols.rectangle(svg, "paper", box)
    svg.extend(sheet.layers.values())
    return tostring(svg, encoding="unicode").replace("><g", ">\n<g") + "\n"


def _lamps(logic: Logic, signal: Signal) -> int:
    """How many lamps to draw on a signal: as many as its fullest aspect lights."""
    if signal.lamps and signal.kind is not SignalKind.DWARF:
        return max(1, sum(t.name.endswith("Lit") for t in logic.elements[signal.ref].inputs))
    outputs = {terminal.name for terminal in logic.elements[signal.ref].outputs}
    shown = (aspect for aspect in Aspect if f"Show{aspect.terminal}" in outputs)
    return max((aspect.count("/") + 1 for aspect in shown), default=1)
