"""How a station shows that a train has come off the line."""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.rules.summaries import summary
from consenso.plant.schema import Direction


class LineEnds:
    """Each method takes the direction in which trains reach that end. The boundary gives None."""

    def __init__(self, block: BlockCircuit, frame: Frame) -> None:
        self._block, self._room, self._edition = block, frame.room, frame.edition
        stations = dict.fromkeys(end.station for end in block.block.ends.values())
        refs = (ref for name in stations for ref in frame.plant.stations[name].routes)
        self._routes = [frame.routes[ref] for ref in refs]

    def off_the_line(self, way: Direction) -> Expr | None:
        section = self._block.exit_section(way.opposite)
        return self._shown_by(section, way) if section else None

    def off_the_block(self, way: Direction) -> Expr | None:
        """A station's section outside its home signal still belongs to the block."""
        block = self._block
        if block.sections_toward(way)[-1] is block.line_sections(way)[-1]:
            return self.off_the_line(way)
        home = block.block.homes[way]
        first = (route.sections[0] for route in self._routes if route.route.origin == home)
        return next((self._shown_by(section, way) for section in first), FALSE)

    def _shown_by(self, section: SectionCircuit, way: Direction) -> Expr:
        """A movement on another route may occupy the section just as the train loses its shunt."""
        if self._edition < Edition.SECOND:
            return section.detector.seen
        block, ref = self._block, section.circuit.ref
        others = (
            route.holds[ref]
            for route in self._routes
            if ref in route.holds
            and route.route.origin != block.block.homes.get(way)
            and route not in block.departures[way.opposite]
        )
        line, question = block.circuit.ref, f"OtherLocks.{ref.id}.{block.circuit.name}.{way}"
        return section.detector.seen & ~summary(self._room, line.area, ref.area, question, others)
