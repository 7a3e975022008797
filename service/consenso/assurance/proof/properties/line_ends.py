"""What lies at the end of a line track: the station's sections outside its home signal, and in."""

from __future__ import annotations

import itertools
import math

from consenso.assurance.proof.properties.ground import GroundWay, plain_track_in_rear
from consenso.assurance.proof.properties.moves import Moves
from consenso.assurance.proof.properties.watch import Witness
from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.plant.layout import ROUTE_KINDS, Heading, Layout, Signal


def home_signal(layout: Layout, way: Heading) -> Signal | None:
    heading = way
    while not (facing := layout.signals_facing(heading, ROUTE_KINDS)):
        passages = layout.passages[heading]
        if len(passages) != 1 or passages[0].onto == way:
            return None
        heading = passages[0].onto
    return facing[0]


def block_sections(layout: Layout, way: Heading) -> list[Ref]:
    """In running order, from the home signal in rear to the one ahead."""
    own = [part.section for part in layout.tracks[way.track].run(way.direction)]
    return [*_outside_home(layout, way.reversed), *own, *reversed(_outside_home(layout, way))]


def _outside_home(layout: Layout, way: Heading) -> list[Ref]:
    """From the signal outward."""
    home = home_signal(layout, way)
    if home is None or not layout.tracks[way.track].carries(way.direction):
        return []
    rear = plain_track_in_rear(layout, home, math.inf).legs
    legs = itertools.takewhile(lambda leg: not layout.on_line(leg.heading.track), rear)
    return GroundWay((*legs,)).sections(layout)


def station_shows_it(watch: Witness, moves: Moves, way: Heading, *, past_home: bool) -> Expr | None:
    """The station's first section is occupied, and no route of another movement explains that.

    With `past_home`, it is the first that is not part of the block. None at the boundary.
    """
    layout = watch.layout
    if not layout.passages[way]:
        return None
    home, first = home_signal(layout, way), layout.section_at(layout.passages[way][0].onto, 0)
    if past_home and home and _outside_home(layout, way):
        arrivals = [move for move in moves.from_signal[home.ref] if move.route]
        if not arrivals:
            return FALSE
        first = arrivals[0].sections[0]
    others = (
        move.locks[first]
        for move in moves.routed
        if first in move.locks and move.signal != home and move.line != way.reversed
    )
    return watch.seen(first) & ~any_of(others)
