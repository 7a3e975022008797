"""One station's share, as its daemon runs it."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.kernel.declarations import Command, LinkEnd, Logic
from consenso.logic.circuit import RelayRoom
from consenso.logic.split.cutter import Board, Cutter
from consenso.logic.split.interface import interface_of
from consenso.logic.split.needs import Needs


def share_of(room: RelayRoom, hosts: Mapping[str, str], station: str, edition: int) -> Logic:
    needs = Needs(room, hosts)
    whole, board = needs.logic, Board(needs)
    cutter = Cutter(board, station, over_wires=True)
    board.write_common()
    cutter.write()
    elements = {}
    hosted: dict[str, Command] = {}
    forwarded: dict[str, set[str]] = {neighbour: set() for neighbour in cutter.neighbours}
    for ref, element in whole.elements.items():
        runner, commands = needs.runner_of_element(element), element.commands.values()
        if hosts[ref.area] == station:
            elements[ref] = cutter.element(element)
            if runner != station:
                forwarded[runner] |= {command.path for command in commands}
        elif runner == station:
            hosted |= {command.path: cutter.command(command) for command in commands}
    links = {
        neighbour: LinkEnd(
            cutter.live(neighbour),
            cutter.sent(neighbour),
            cutter.received(neighbour),
            frozenset(paths),
            interface_of(needs, station, neighbour, edition),
        )
        for neighbour, paths in forwarded.items()
    }
    live = {ref: board.own(live) for ref, live in whole.module_live.items() if ref in elements}
    restart = board.own(whole.restart)
    return Logic(board.ladder.program(), elements, live, restart, links, hosted)
