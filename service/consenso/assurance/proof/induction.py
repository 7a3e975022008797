"""Induction over scans. Nothing counts as proved unless a window has said so.

A window holds two scans in a row: any scan in which the known facts hold, or else the state at
power-up, and the scan after it. It holds the rungs of some elements only. Every other coil may
take any value, which can lose a proof but never make a false one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from consenso.assurance.proof.formula import FALSE, TRUE, Allowance, Formula
from consenso.assurance.proof.netlist import Netlist, Scope


class Facts:
    """Literals that are proved to hold at the end of every scan."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self.supports: dict[int, Scope] = {}
        self._by_element: dict[str, list[int]] = defaultdict(list)

    def add(self, fact: int) -> None:
        if fact not in self.supports:
            support = self.supports[fact] = self._netlist.support(fact)
            self._by_element[min(support, default="")].append(fact)

    def within(self, scope: Scope) -> Iterator[int]:
        for element in sorted(scope | {""}):
            yield from (fact for fact in self._by_element[element] if self.supports[fact] <= scope)


class Window(Formula):
    def __init__(
        self, netlist: Netlist, facts: Facts, scope: Scope, allowance: Allowance, started: int = 0
    ) -> None:
        """It covers power-up and every later scan, unless `started` is TRUE or FALSE."""
        super().__init__(netlist, allowance)
        self.scans = [{}, {}]
        self.started = started or self.variable()
        """False where the second scan is the first after power-up."""
        self.state: dict[int, int] = {}
        """What the second scan remembers of the first, by node."""
        self.choices: list[int] = []
        """The second scan's free variables."""
        self._earlier: dict[int, int] = {}
        self._facts, self._scope = facts, scope
        for fact in facts.within(scope):
            self._assume(fact)

    def is_free(self, node: int) -> bool:
        netlist = self.netlist
        if node in netlist.coils:
            return netlist.owners[node] not in self._scope
        return netlist.gates[node] is None

    def free(self, node: int, scan: int) -> int:
        variable = self.variable()
        if scan:
            self.choices.append(variable)
        return variable

    def previous(self, node: int, scan: int) -> int:
        if self.started == FALSE:
            return FALSE
        known = self.state if scan else self._earlier
        if node not in known:
            known[node] = (
                self.all_of([self.started, self.at(node << 2, 0)]) if scan else self.variable()
            )
        return known[node]

    def following(self, claims: Iterable[int]) -> list[int]:
        """The claims that the facts alone give."""
        return self._unbroken(dict.fromkeys(claims, TRUE))

    def inductive(self, claims: Iterable[int]) -> list[int]:
        """The largest part of the claims that holds by induction (Houdini). It joins the facts."""
        proved = self._unbroken(
            {claim: -self.all_of([self.started, -self.at(claim, 0)]) for claim in claims}
        )
        for claim in proved:
            self._facts.add(claim)
            self._assume(claim)
        return proved

    def _unbroken(self, assumed: dict[int, int]) -> list[int]:
        """Drops each claim that the second scan can break, with what is assumed for it."""
        after = {claim: self.at(claim, 1) for claim in assumed}
        unchecked = dict(after)
        while unchecked:
            claim = next(iter(unchecked))
            del unchecked[claim]
            premises = [assumed[literal] for literal in after if assumed[literal] != TRUE]
            # A query about one small part keeps the solver away from the rest of the window.
            parts = [self.at(part, 1) for part in self.netlist.conjuncts(claim)]
            if any(part != TRUE and self.solve([*premises, -part]) for part in parts):
                after = {literal: value for literal, value in after.items() if self.holds(value)}
                unchecked = {
                    literal: after[literal] for literal in after if premises or literal in unchecked
                }
        return list(after)

    def _assume(self, fact: int) -> None:
        self.require([-self.started, self.at(fact, 0)])
        self.require([self.at(fact, 1)])


class Induction:
    """Power-up and the later scans in a window each, so that the solver takes the facts once."""

    def __init__(self, netlist: Netlist, facts: Facts, scope: Scope, allowance: Allowance) -> None:
        self._first = Window(netlist, Facts(netlist), scope, allowance, started=FALSE)
        self._later = Window(netlist, facts, scope, allowance, started=TRUE)

    def following(self, claims: Iterable[int]) -> list[int]:
        return self._later.following(self._first.following(claims))

    def inductive(self, claims: Iterable[int]) -> list[int]:
        return self._later.inductive(self._first.following(claims))
