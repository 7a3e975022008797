"""A program as it looks from outside: its terminals, its commands' answers and its indications.

Properties find these by name, and a name that is missing is an error. Read as false, it would make
"if this is up, then ..." true of any program. Where only some elements of a kind have a member, the
caller says by `required` whether the plant gives this element one.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterable

from consenso.assurance.proof.netlist import owner_of
from consenso.assurance.proof.observer import Observer
from consenso.assurance.proof.properties.vocabulary import (
    NamesDiffer,
    check_vocabulary,
    known_command,
)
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
        check_vocabulary(logic)
        self.plant, self.layout, self.logic = plant, plant.layout, logic
        self.traps = plant.traps
        self.keyed = {ref for route in plant.routes.values() for ref in plant.tcl_points(route)}
        """The points that have a Tcl key."""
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
        return self._keys[str(served), known_command(command)]

    def _callers(self, points: Ref, lie: Lie) -> set[Relay]:
        """The answers of the commands that call the points so. This only tells routes apart."""
        called = self.relay_called(points.member(f"Called{lie.title()}"))
        return set(contacts(self.program.rungs[self.program.writers[called.slot]].condition))

    def sets_against(self, route: Ref, lies: Iterable[tuple[Ref, Lie]]) -> bool:
        """The route calls some of these points the other way."""
        setting = self.done(route, "SetRoute")
        return any(setting in self.callers(points, lie.opposite) for points, lie in lies)

    def relay_called(self, name: str) -> Relay:
        if name not in self.by_name:
            raise _missing(name)
        return self.by_name[name]

    def hint(self, ref: Ref, name: str) -> Relay | None:
        """For a conjecture only. Without it the proof may be slower, but claims no less."""
        return self.by_name.get(ref.member(name))

    def inner(self, ref: Ref, name: str, *, required: bool = True) -> Expr:
        """A relay or terminal. One that is missing, and not required, is never up."""
        if required:
            return self.relay_called(ref.member(name))
        return self.by_name.get(ref.member(name), FALSE)

    def has(self, ref: Ref, name: str, *, required: bool) -> bool:
        return self.inner(ref, name, required=required) is not FALSE

    def indicates(self, ref: Ref, name: str, *, required: bool) -> bool:
        element = self.logic.elements.get(ref)
        found = element is not None and name in element.indications
        if required and not found:
            raise _missing(ref.member(name))
        return found

    def call_on(self, signal: Ref) -> Expr:
        return self.inner(signal, "Out.CallOn", required=self.layout.signals[signal].call_on)

    def input(self, ref: Ref, name: str) -> Relay:
        return self.relay_called(ref.member(f"In.{name}"))

    def output(self, ref: Ref, name: str) -> Relay:
        return self.relay_called(ref.member(f"Out.{name}"))

    def still(self, outputs: Expr) -> Expr:
        """They were up as this scan began. Over a restart they have all dropped."""
        return self.before(outputs) & ~self.logic.restart

    def live(self, ref: Ref) -> Expr:
        return self.module_of.get(ref, TRUE)

    def done(self, ref: Ref, *commands: str, required: bool = True) -> Expr:
        """One of these commands is accepted in this scan. One that is not offered never is."""
        element = self.logic.elements.get(ref)
        offered = element.commands if element else {}
        for name in map(known_command, commands):
            if required and name not in offered:
                raise _missing(ref.member(name))
        return any_of(offered[name].accepted for name in commands if name in offered)

    def done_for(self, track: Ref, *commands: str) -> Expr:
        """Likewise, on any key that this line track has for them. It may have none."""
        return any_of(
            self.done(key, name) for name in commands for key in self.keys_for(track, name)
        )

    def given(self, ref: Ref, command: str, name: str) -> Relay:
        for argument in self.logic.elements[ref].commands[command].arguments:
            if argument.name == name:
                return argument.relay
        raise _missing(f"the argument {name} of {ref.member(command)}")

    def shows(self, ref: Ref, name: str, value: Value = True) -> Expr:
        indication = self.logic.elements[ref].indications.get(name)
        if indication is None or value not in indication.choices:
            raise _missing(f"{ref.member(name)} with the value {value}")
        shown: Expr = FALSE
        earlier: Expr = FALSE
        for condition, case in (*indication.cases, (TRUE, indication.otherwise)):
            if case == value:
                shown |= condition & ~earlier
            earlier |= condition
        return shown

    def timed(
        self, ref: Ref, name: str, condition: Expr, seconds: float, *, required: bool = True
    ) -> Relay:
        """The condition has held for that long, as the element's timer of that name can show."""
        gauges = [timer for timer in self._timers[ref.path] if timer.coil.name == ref.member(name)]
        if required and not gauges:
            raise _missing(f"the timer {ref.member(name)}")
        return self.lasted(f"watch {ref.member(name)}", condition, seconds, gauges)


def _missing(member: str) -> NamesDiffer:
    return NamesDiffer(f"a property needs {member}, which the program does not have")
