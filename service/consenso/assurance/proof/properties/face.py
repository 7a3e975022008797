"""A program as it looks from outside: its terminals, its commands' answers and its indications."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterable

from consenso.assurance.proof.netlist import owner_of
from consenso.assurance.proof.observer import Observer
from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Logic, Value
from consenso.kernel.ladder import FALSE, TRUE, Expr, Relay, any_of
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.rungs import Timer
from consenso.plant.model import Plant
from consenso.plant.schema import Lie


class Face(Observer):
    def __init__(self, plant: Plant, logic: Logic) -> None:
        super().__init__(logic.program)
        self.layout, self.logic = plant.layout, logic
        self.traps = plant.traps
        self.practice = plant.layout.practice
        self.module_of = {
            served: logic.module_live[ref]
            for ref, module in plant.modules.items()
            for served in module.serves
        }
        self.by_name = {relay.name: relay for relay in logic.program.relays}
        self.callers = functools.cache(self._callers)
        self._timers: dict[str, list[Timer]] = defaultdict(list)
        for rung in logic.program.rungs:
            if isinstance(rung, Timer):
                self._timers[owner_of(rung.coil)].append(rung)
        self._keys: dict[tuple[str, str], list[Ref]] = defaultdict(list)
        for ref, element in logic.elements.items():
            for served in filter(None, map(element.properties.get, ("Track", "Crossing"))):
                for command in element.commands:
                    self._keys[served, command].append(ref)

    def of_kind(self, kind: Kind) -> list[Ref]:
        return [ref for ref in self.logic.elements if ref.kind is kind]

    def keys_for(self, served: Ref, command: str) -> list[Ref]:
        """The keys of a line track, or of a crossing, that offer the command."""
        return self._keys[str(served), command]

    def _callers(self, points: Ref, lie: Lie) -> set[Relay]:
        """The answers of the commands that call the points so. This only tells routes apart."""
        called = self.by_name[points.member(f"Called{lie.title()}")]
        return set(contacts(self.program.rungs[self.program.writers[called.slot]].condition))

    def sets_against(self, route: Ref | None, lies: Iterable[tuple[Ref, Lie]]) -> bool:
        """The route calls some of these points the other way."""
        setting = self.done(route, "SetRoute")
        return any(setting in self.callers(points, lie.opposite) for points, lie in lies)

    def named(self, ref: Ref, name: str) -> Relay | None:
        return self.by_name.get(ref.member(name))

    def inner(self, ref: Ref | None, name: str) -> Expr:
        """A relay or terminal that not every element has. One that is missing is never up."""
        return self.by_name.get(ref.member(name), FALSE) if ref else FALSE

    def input(self, ref: Ref, name: str) -> Relay:
        return self.by_name[ref.member(f"In.{name}")]

    def output(self, ref: Ref, name: str) -> Relay:
        return self.by_name[ref.member(f"Out.{name}")]

    def still(self, outputs: Expr) -> Expr:
        """They were up as this scan began. Over a restart they have all dropped."""
        return self.before(outputs) & ~self.logic.restart

    def live(self, ref: Ref) -> Expr:
        return self.module_of.get(ref, TRUE)

    def done(self, ref: Ref | None, *commands: str) -> Expr:
        """One of these commands is accepted in this scan. One that is not offered never is."""
        element = self.logic.elements.get(ref) if ref else None
        offered = element.commands if element else {}
        return any_of(offered[name].accepted for name in commands if name in offered)

    def done_for(self, track: Ref, *commands: str) -> Expr:
        """Likewise, on any key for this line track."""
        return any_of(self.done(key, one) for one in commands for key in self.keys_for(track, one))

    def given(self, ref: Ref, command: str, argument: str) -> Expr:
        arguments = self.logic.elements[ref].commands[command].arguments
        return any_of(one.relay for one in arguments if one.name == argument)

    def shows(self, ref: Ref, name: str, value: Value = True) -> Expr:
        indication = self.logic.elements[ref].indications[name]
        shown: Expr = FALSE
        earlier: Expr = FALSE
        for condition, case in (*indication.cases, (TRUE, indication.otherwise)):
            if case == value:
                shown |= condition & ~earlier
            earlier |= condition
        return shown

    def timed(self, ref: Ref, timer: str, condition: Expr, seconds: float) -> Relay:
        """The condition has held for that long, as the element's timer of that name can show."""
        gauges = (one for one in self._timers[ref.path] if one.coil.name == ref.member(timer))
        return self.lasted(f"watch {ref.member(timer)}", condition, seconds, gauges)
