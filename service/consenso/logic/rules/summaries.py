"""What a line asks of a station's own layout, as one relay that the station works out.

Between two daemons, every contact of the other's relays is a bit of the link, by name. If the line
read each route and set of points for itself, a new track at one station would change what its
neighbour expects, and both would have to change together. A summary has the name of the question,
so it stays the same whatever answers it.
"""

from __future__ import annotations

from collections.abc import Iterable

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.kernel.ladder.expr import contacts
from consenso.logic.circuit import RelayRoom
from consenso.logic.split.needs import LAPSING


def summary(
    room: RelayRoom,
    line: str,
    station: str,
    question: str,
    answers: Iterable[Expr],
    *,
    lapses: bool = False,
) -> Expr:
    """That any of the answers holds. It keeps its level while the link is lost, unless it lapses.

    Call it below the rungs that write the answers. Where no link crosses the line, it adds no rung.
    """
    neighbour = room.across.get((line, station))
    if neighbour is None:
        return any_of(answers)
    # What a handshake stands in for must stay a contact of its own.
    own: list[Expr] = []
    apart: list[Expr] = []
    for answer in answers:
        stood_in = any((neighbour, relay) in room.stand_ins for relay in contacts(answer))
        (apart if stood_in else own).append(answer)
    name = Ref(station, Kind.LINKS, neighbour).member(f"{LAPSING if lapses else 'Any.'}{question}")
    if name not in room.summaries:
        room.summaries[name] = room.ladder.rung(name, any_of(own), rule="GEN-1")
    return any_of([room.summaries[name], *apart])
