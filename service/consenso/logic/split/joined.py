"""Every station's share in one program, with each link as rungs that can delay and lose messages.

A link is a row of stages, each holding one whole message. In any scan a stage may stall, which
delays its message and loses those that it should have taken, and the receiver may find the link
cut. Messages never overtake each other: the sequence numbers see to that. With all these inputs
at 0 a link only delays, by a scan for each stage. The proof takes them as free.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Relay
from consenso.logic.circuit import RelayRoom
from consenso.logic.split.cutter import Board, Cutter
from consenso.logic.split.needs import Needs


@dataclass(frozen=True)
class LinkModel:
    sender: str
    receiver: str
    cut: Relay
    stalls: tuple[Relay, ...]


@dataclass(frozen=True)
class Joined:
    logic: Logic
    channels: tuple[LinkModel, ...]


def joined(room: RelayRoom, hosts: Mapping[str, str], stages: int) -> Joined:
    needs = Needs(room, hosts)
    whole, board = needs.logic, Board(needs)
    cutters = {station: Cutter(board, station, over_wires=False) for station in needs.stations}
    channels = tuple(_channel(board, cutters, there, here, stages) for here, there in room.links)
    board.write_common()
    for cutter in cutters.values():
        cutter.write()
    elements = {}
    for ref, element in whole.elements.items():
        deciding = cutters[needs.runner_of_element(element)]
        commands = {name: deciding.command(command) for name, command in element.commands.items()}
        elements[ref] = replace(cutters[hosts[ref.area]].element(element), commands=commands)
    live = {ref: board.own(live) for ref, live in whole.module_live.items()}
    restart = board.own(whole.restart)
    return Joined(Logic(board.ladder.program(), elements, live, restart), channels)


def _channel(
    board: Board, cutters: Mapping[str, Cutter], sender: str, receiver: str, stages: int
) -> LinkModel:
    ladder, link = board.ladder, f"{receiver}/Links/{sender}"
    cut = ladder.input(f"{link}/Cut")
    stalls = tuple(ladder.input(f"{link}/Stall{stage}") for stage in range(stages))
    sent = cutters[sender].sent(receiver)
    rows = [
        tuple(ladder.relay(f"{link}/Stage{stage}.{relay.name}") for relay in sent)
        for stage in range(stages)
    ]
    # The last stage first, so that a message moves on by one stage a scan.
    for stall, before, row in reversed(list(zip(stalls, [sent, *rows], rows, strict=False))):
        for source, held in zip(before, row, strict=True):
            ladder.rung(held, (~stall & source) | (stall & held), rule="GEN-1")
    live = ladder.rung(cutters[receiver].live(sender), ~cut, rule="GEN-1")
    for held, wire in zip(rows[-1], cutters[receiver].received(sender), strict=True):
        ladder.rung(wire, live & held, rule="GEN-1")
    return LinkModel(sender, receiver, cut, stalls)
