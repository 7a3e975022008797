"""Asks the SAT solver for a run in which a mutant is more permissive, where simulation saw none."""

from consenso.assurance.proof.formula import FALSE, TRUE, Allowance, Formula, OutOfTime
from mutation.comparison import permits_movement, restricts_if_dropped

SCANS = 12


class Unrolled(Formula):
    def previous(self, node, scan):
        return self.at(node << 2, scan - 1) if scan else FALSE


class Beside(Unrolled):
    """Another netlist in the same solver, on the same inputs. What is alike is encoded once."""

    def __init__(self, netlist, original):
        self.netlist, self.scans, self._original = netlist, [], original
        self.all_of = original.all_of

    def free(self, node, scan):
        return self._original.at(node << 2, scan)


def raised_output(logic, netlist, mutant_netlist, seconds):
    """The first output to differ in some run from power-up, if the mutant raises it."""
    original = Unrolled(netlist, Allowance(seconds))
    mutant = Beside(mutant_netlist, original)
    terminals = [one for element in logic.elements.values() for one in element.outputs]
    outputs = [one.relay for one in terminals if permits_movement(one)]
    kept = [command.accepted for command in logic.commands().values()]
    kept += [one.relay for one in terminals if restricts_if_dropped(one)]

    def only_in(one, other, relay, scan):
        values = [formula.at((relay.slot + 1) << 2, scan) for formula in (one, other)]
        return FALSE if values[0] == values[1] else original.all_of([values[0], -values[1]])

    try:
        for scan in range(SCANS):
            original.scans.append({})
            mutant.scans.append({})
            for relay in kept:
                original.require([-only_in(original, mutant, relay, scan)])
            raised = {relay: only_in(mutant, original, relay, scan) for relay in outputs}
            nothing_raised = original.all_of(-one for one in raised.values())
            if nothing_raised != TRUE and original.solve([-nothing_raised]):
                return next(relay.name for relay, one in raised.items() if original.holds(one))
            original.require([nothing_raised])
    except OutOfTime:
        pass
    return ""
