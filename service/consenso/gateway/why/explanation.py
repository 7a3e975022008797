"""Why an element is as it is, in plain words, from one scan's relays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.gateway.why.caveats import caveats
from consenso.gateway.why.roots import Root, Roots, owner
from consenso.gateway.why.words import (
    Names,
    flag_state,
    flags,
    in_mid_sentence,
    is_undetected,
    signal_state,
    state_of,
)
from consenso.kernel.declarations import Duty, Element, Indication, Logic
from consenso.kernel.ladder import Expr, any_of

_SEAL_COMMANDS = ("Unseal", "Reseal")
# These flags restrict when they are false, and all others when they are true.
_PERMISSIVE = ("Clear", "Closed", "Up")


@dataclass(frozen=True)
class Explanation:
    element: str
    """The element to look at, as `Area/Id`."""
    rule: str
    """Empty where nothing restricts."""
    message: str
    state: str = ""
    """What is being explained, such as "at stop"."""

    def __str__(self) -> str:
        sentence = f"{self.state}: {self.message}" if self.state else self.message
        return f"{sentence} ({self.rule})" if self.rule else sentence


def explain(logic: Logic, element: Ref, relays: Sequence[int]) -> list[Explanation]:
    """Every root cause once, the most direct first. The list is never empty."""
    once: dict[tuple[str, str], Explanation] = {}
    for one in _Inquiry(logic, logic.elements[element], relays).explanations():
        once.setdefault((one.element, one.message), one)
    return list(once.values())


class _Inquiry:
    def __init__(self, logic: Logic, element: Element, relays: Sequence[int]) -> None:
        self._logic = logic
        self._element = element
        self._ref = element.ref
        self._relays = relays
        self._roots = Roots(logic, relays)
        self._names = Names(logic.elements, element.ref.area)
        lamps = signal_state(element, relays)
        self._state = lamps.brief if lamps else state_of(element, relays)

    def explanations(self) -> list[Explanation]:
        by_kind = {Kind.SIGNALS: self._signal, Kind.ROUTES: self._route, Kind.MODULES: self._module}
        found = [
            *self._say(self._state, self._roots.lost_module(self._ref)),
            *by_kind.get(self._ref.kind, self._other)(),
        ]
        if self._ref not in self._logic.module_live:
            found += self._say(self._state, self._roots.alarms(self._element))
        found = found or self._plain(self._state, f"has nothing holding it{self._last_wait()}")
        return [*self._say("", caveats(self._logic, self._element, self._relays)), *found]

    def _last_wait(self) -> str:
        """A crossing stays closed for a while after the last cause has gone."""
        tracer = self._roots.tracer
        dropped = [one.relay for one in self._element.outputs if not tracer.conducts(one.relay)]
        behind = tracer.trace(any_of(dropped))
        return self._roots.wait(self._ref, filter(tracer.running_timer, behind))

    def _say(self, state: str, roots: Iterable[Root]) -> list[Explanation]:
        return [
            Explanation(str(ref), rule, self._names.sentence(ref, complaint), state)
            for ref, complaint, rule in roots
        ]

    def _plain(self, state: str, predicate: str) -> list[Explanation]:
        return self._say(state, [Root(self._ref, predicate, "")])

    def _causes(self, element: Element) -> list[Root]:
        return list(self._roots.of_causes(element.causes, frozenset([element.ref])))

    def _module(self) -> Iterator[Explanation]:
        if self._relays[self._logic.module_live[self._ref].slot]:
            yield from self._plain("live", "gives fresh data")
        else:
            yield from self._say("lost", self._roots.alarms(self._element))

    def _signal(self) -> Iterator[Explanation]:
        causes = self._causes(self._element)
        yield from self._say(self._state, causes)
        routes = [
            one
            for one in self._logic.elements.values()
            if one.ref.kind is Kind.ROUTES and one.properties.get("Origin") == str(self._ref)
        ]
        proceeds = not self._element.indications["AtStop"].read(self._relays, ())
        for route in routes:
            if proceeds and state_of(route, self._relays) == "set":
                fine = Root(route.ref, "is set, and has all that its signal needs", "RTE-1")
                yield from self._say(self._state, [fine])
            # Only a new SetRoute mends these, so the operator must know what would refuse it.
            elif any(cause.element == route.ref for cause in causes):
                yield from self._refusals(route, "SetRoute")
        yield from self._signals_ahead()

    def _signals_ahead(self) -> Iterator[Explanation]:
        """Those that choose its aspect."""
        tracer = self._roots.tracer
        for output in self._element.outputs:
            rung = tracer.writer(output.relay)
            if rung and self._relays[output.relay.slot]:
                for ref in map(owner, tracer.deciding(rung.condition)):
                    if ref and ref.kind is Kind.SIGNALS and ref != self._ref:
                        yield from self._say(self._state, [self._roots.as_it_is(ref, rung.rule)])

    def _route(self) -> Iterator[Explanation]:
        if self._state == "set":
            area, _, id_ = self._element.properties["Origin"].partition("/")
            signal = self._logic.elements.get(Ref(area, Kind.SIGNALS, id_))
            if signal:
                state = f"set, with its signal {state_of(signal, self._relays)}"
                yield from self._say(state, self._causes(signal)) or self._plain(
                    state, "has all that its signal needs"
                )
            return
        yield from self._say(self._state, self._causes(self._element))
        if self._state != "free":
            yield from self._held_sections()
        yield from self._refusals(self._element, "SetRoute") or self._plain(
            self._state, "would accept SetRoute"
        )

    def _held_sections(self) -> Iterator[Explanation]:
        held = [
            self._names.of(ref)
            for ref, section in self._logic.elements.items()
            if ref.kind is Kind.SECTIONS
            and (locked := section.indications.get("Locked"))
            and locked.read(self._relays, ())
            and self._ref in map(owner, self._roots.tracer.deciding(_condition(locked)))
        ]
        if held:
            root = Root(self._ref, f"still locks {', '.join(held)}", "RTE-5")
            yield from self._say(self._state, [root])

    def _refusals(self, element: Element, name: str) -> list[Explanation]:
        roots = self._roots.of_refusal(element.commands[name])
        return self._say(f"{name} would be refused", roots)

    def _other(self) -> Iterator[Explanation]:
        element = self._element
        if element.causes:
            yield from self._say(self._state, self._causes(element))
            return
        if not element.commands:
            yield from self._flags()
        yield from self._commands()

    def _commands(self) -> Iterator[Explanation]:
        commands = self._element.commands
        # Of points, one asks about throwing them, and not about the maintainer's forms.
        names = [name for name, one in commands.items() if one.duty is Duty.ORDINARY]
        names = names or [name for name in commands if name not in _SEAL_COMMANDS]
        refused: dict[Root, dict[str, None]] = defaultdict(dict)
        for name in names:
            for root in self._roots.of_refusal(commands[name]):
                refused[root][name] = None
        for root, by in refused.items():
            yield from self._say(f"{' and '.join(by)} would be refused", [root])
        if free := [name for name in names if not any(name in by for by in refused.values())]:
            yield from self._plain(self._state, f"would accept {' or '.join(free)}")

    def _flags(self) -> Iterator[Explanation]:
        shown = flags(self._element)
        if is_undetected(self._element, self._relays):
            shown = [flag for flag in shown if flag.name != "Occupied"]
        restricting = [
            one for one in shown if one.read(self._relays, ()) != (one.name in _PERMISSIVE)
        ]
        for flag in restricting:
            yield from self._flag(flag)
        if shown and not restricting:
            shown.sort(key=lambda one: not one.read(self._relays, ()))
            states = ", ".join(flag_state(one, self._relays) for one in shown)
            yield from self._plain("", f"is {states}")

    def _flag(self, flag: Indication) -> Iterator[Explanation]:
        """Names the other elements that decide the flag, where the rules declare no causes."""
        tracer, state = self._roots.tracer, flag_state(flag, self._relays)
        behind = tracer.trace(_condition(flag), within=lambda relay: owner(relay) == self._ref)
        rule = next((rung.rule for relay in behind if (rung := tracer.writer(relay))), "")
        others = [ref for ref in dict.fromkeys(map(owner, behind)) if ref and ref != self._ref]
        elements = self._logic.elements
        idle = [ref for ref in others if state_of(elements[ref], self._relays) == "free"]
        if idle and idle == others:
            yield from self._say(state, [Root(self._ref, "has none of its routes set", rule)])
        for ref in (ref for ref in others if ref not in idle):
            root = self._roots.as_it_is(ref, rule, self._roots.wait(ref, behind))
            yield from self._say(state, self._roots.lost_module(ref) or [root])
        if not others and flag.is_trusted(self._relays):
            up = flag.read(self._relays, ())
            meaning = f": {in_mid_sentence(flag.description)}" if up else ""
            yield from self._plain("", f"is {state}{meaning}")


def _condition(flag: Indication) -> Expr:
    return any_of(condition for condition, _ in flag.cases)
