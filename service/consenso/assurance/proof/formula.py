"""Some scans of a netlist in a SAT solver. Only what is asked for is encoded, and only once."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Iterable, Iterator, Sequence

from pysat.solvers import Minisat22

from consenso.assurance.proof.netlist import DELAYED, NEGATED, Netlist

TRUE, FALSE = 1, -1
CONFLICTS_BETWEEN_CHECKS = 5_000


class OutOfTime(Exception):
    """The time allowed for one property has run out."""


class Allowance:
    """Processor time, so that a busy machine changes no result."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.renew()

    def renew(self) -> None:
        self._end = time.process_time() + self._seconds

    @contextlib.contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Gives up what is inside, once it has used that share of the time that is left."""
        end, now = self._end, time.process_time()
        self._end = now + (end - now) * share
        try:
            yield
        except OutOfTime:
            if time.process_time() >= end:
                raise
        finally:
            self._end = end

    def check(self) -> None:
        if time.process_time() >= self._end:
            raise OutOfTime


@contextlib.contextmanager
def deep_recursion() -> Iterator[None]:
    """The encoding recurses along a chain of rungs, which can be as long as the program."""
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(10_000_000)
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


class Formula:
    """Subclasses say what a free node is, and what came before a scan."""

    def __init__(self, netlist: Netlist, allowance: Allowance) -> None:
        self.netlist = netlist
        self.scans: list[dict[int, int]] = []
        """For each scan, the solver's literal of each node encoded so far."""
        self._allowance = allowance
        self._solver = Minisat22()
        self._variables = TRUE
        self._hashed: dict[frozenset[int], int] = {}
        self._model: list[int] = []
        self.require = self._solver.add_clause
        self.require([TRUE])

    def is_free(self, node: int) -> bool:
        return self.netlist.gates[node] is None

    def free(self, node: int, scan: int) -> int:
        return self.variable()

    def previous(self, node: int, scan: int) -> int:
        raise NotImplementedError

    def variable(self) -> int:
        self._variables += 1
        return self._variables

    def at(self, literal: int, scan: int) -> int:
        node = literal >> 2
        if literal & DELAYED:
            value = self.previous(node, scan)
        elif not (value := self.scans[scan].get(node, 0)):
            value = self.scans[scan][node] = self._encode(node, scan)
        return -value if literal & NEGATED else value

    def _encode(self, node: int, scan: int) -> int:
        if self.is_free(node):
            return self.free(node, scan)
        terms = []
        for term in self.netlist.gates[node] or ():
            # Stopping here keeps out all that lies behind a command that is never given.
            if (value := self.at(term, scan)) == FALSE:
                return FALSE
            terms.append(value)
        return terms[0] if len(terms) == 1 else self.all_of(terms)

    def all_of(self, literals: Iterable[int]) -> int:
        terms = frozenset(literals) - {TRUE}
        if FALSE in terms:
            return FALSE
        if len(terms) < 2:
            return next(iter(terms), TRUE)
        if not (gate := self._hashed.get(terms, 0)):
            gate = self._hashed[terms] = self.variable()
            for term in terms:
                self.require((-gate, term))
            self.require([gate, *[-term for term in terms]])
        return gate

    def solve(self, assumptions: Sequence[int]) -> bool:
        self._model = []
        while True:
            self._allowance.check()
            self._solver.conf_budget(CONFLICTS_BETWEEN_CHECKS)
            # With this flag the library leaves Ctrl-C to Python.
            answer = self._solver.solve_limited(assumptions, expect_interrupt=True)
            if answer is not None:
                return bool(answer)

    def holds(self, literal: int) -> bool:
        """In the solution just found. A variable that no clause mentions is false."""
        model = self._model = self._model or self._solver.get_model()
        variable = abs(literal)
        return (variable <= len(model) and model[variable - 1] > 0) == (literal > 0)

    def core(self) -> set[int]:
        """The assumptions that left no solution."""
        return set(self._solver.get_core() or ())
