"""The circuits of the track itself, which every other rule reads and adds its guards to."""

from __future__ import annotations

from collections import defaultdict

from consenso.kernel.ladder import FALSE, Expr
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.machines.laying import lay_points
from consenso.logic.rules.possession import Possession
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.rules.unseen_trains import UnseenTrains
from consenso.logic.sealing import LateTable
from consenso.plant.layout import Heading
from consenso.plant.model import Plant
from consenso.plant.schema import Direction


class Frame:
    def __init__(self, room: RelayRoom, plant: Plant, edition: Edition) -> None:
        self.room, self.plant, self.edition = room, plant, edition
        layout = plant.layout
        reversing = {
            stretch.section
            for track, block in plant.blocks.items()
            if len(block.directions) > 1
            for stretch in layout.tracks[track].stretches
        }
        self.sections = {
            ref: SectionCircuit(room, ref, layout, ref in reversing) for ref in layout.sections
        }
        self.points = lay_points(room, layout, self.sections, edition)
        self.routes = {
            ref: RouteCircuit(room, route, self.sections) for ref, route in plant.routes.items()
        }
        self.zones = {
            ref: Possession(room, zone, self.points, self.routes)
            for ref, zone in plant.zones.items()
        }
        departures: dict[Heading | None, list[RouteCircuit]] = defaultdict(list)
        for wired in self.routes.values():
            departures[wired.route.line].append(wired)
        self.blocks = {
            track: BlockCircuit(
                room, block, self.sections, {w: departures[Heading(track, w)] for w in Direction}
            )
            for track, block in plant.blocks.items()
        }
        self.switched_out = LateTable[str, Expr](
            "switched_out", "the plant", dict.fromkeys(plant.stations, FALSE)
        )
        self.unseen = UnseenTrains(self)
        for route in self.routes.values():
            route.no_unseen_train += self.unseen.none_near(route.route.approach)
        if edition >= Edition.SECOND:
            for block in self.blocks.values():
                block.accounted_for.append(block.no_train_lost())
