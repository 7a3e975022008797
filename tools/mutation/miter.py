"""Asks the SAT solver for a run in which a mutant is more permissive, where simulation saw none."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.assurance.proof.formula import FALSE, TRUE, Allowance, Formula, OutOfTime
from consenso.assurance.proof.netlist import Netlist
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Relay
from mutation.comparison import permits_movement, restricts_if_dropped

SCANS = 12


class Unrolled(Formula):
    def previous(self, node: int, scan: int) -> int:
        return self.at(node << 2, scan - 1) if scan else FALSE


class Beside(Unrolled):
    """Another netlist in the same solver, on the same inputs. What is alike is encoded once."""

    def __init__(self, netlist: Netlist, original: Unrolled) -> None:
        self.netlist, self.scans, self._original = netlist, [], original

    def all_of(self, literals: Iterable[int]) -> int:
        return self._original.all_of(literals)

    def free(self, node: int, scan: int) -> int:
        return self._original.at(node << 2, scan)


def raised_output(logic: Logic, netlist: Netlist, mutant_netlist: Netlist, seconds: float) -> str:
    """The first output to differ in some run from power-up, if the mutant raises it."""
    original = Unrolled(netlist, Allowance(seconds))
    mutant = Beside(mutant_netlist, original)
    terminals = [terminal for element in logic.elements.values() for terminal in element.outputs]
    outputs = [terminal.relay for terminal in terminals if permits_movement(terminal)]
    kept = [command.accepted for command in logic.commands().values()]
    kept += [terminal.relay for terminal in terminals if restricts_if_dropped(terminal)]

    def only_in(first: Formula, other: Formula, relay: Relay, scan: int) -> int:
        values = [formula.at((relay.slot + 1) << 2, scan) for formula in (first, other)]
        return FALSE if values[0] == values[1] else original.all_of([values[0], -values[1]])

    try:
        for scan in range(SCANS):
            original.scans.append({})
            mutant.scans.append({})
            for relay in kept:
                original.require([-only_in(original, mutant, relay, scan)])
            raised = {relay: only_in(mutant, original, relay, scan) for relay in outputs}
            nothing_raised = original.all_of(-literal for literal in raised.values())
            if nothing_raised != TRUE and original.solve([-nothing_raised]):
                return next(
                    relay.name for relay, literal in raised.items() if original.holds(literal)
                )
            original.require([nothing_raised])
    except OutOfTime:
        pass
    return ""
