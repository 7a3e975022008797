"""Chooses what to look at, for each kind of element that can be asked about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Phrase, phrase
from consenso.gateway.why.caveats import caveats
from consenso.gateway.why.roots import Roots, owner
from consenso.gateway.why.states import (
    flag_state,
    flags,
    is_undetected,
    named_state,
    signal_state,
    state_of,
)
from consenso.gateway.why.steps import (
    DOWN,
    PATH_SEPARATOR,
    SEPARATOR,
    WhyStep,
    in_state,
    quoted,
    step,
)
from consenso.kernel.declarations import Command, Duty, Element, Indication, Logic
from consenso.kernel.ladder import Expr, any_of
from consenso.protocol.blocking import BLOCK, UNBLOCK

_SEAL_COMMANDS = ("Unseal", "Reseal")
# These flags restrict when they are false, and all others when they are true.
_PERMISSIVE = ("Clear", "Closed", "Up")
_SET, _FREE = named_state("Set"), named_state("Free")


def inquire(logic: Logic, element: Ref, relays: Sequence[int]) -> list[WhyStep]:
    """Every root cause once, though several rules may lead to it. The most direct is first."""
    once: dict[object, WhyStep] = {}
    for found in _Inquiry(logic, logic.elements[element], relays).steps():
        once.setdefault((found.element, found.reason._replace(rule=""), found.wait_ns), found)
    return list(once.values())


def _explaining(state: Phrase | None, roots: Iterable[WhyStep]) -> list[WhyStep]:
    return [root._replace(state=state) for root in roots]


def _refusing(commands: Iterable[str]) -> Phrase:
    return phrase("state-refusing", all_commands=SEPARATOR.join(commands))


class _Inquiry:
    def __init__(self, logic: Logic, element: Element, relays: Sequence[int]) -> None:
        self._logic = logic
        self._element = element
        self._ref = element.ref
        self._relays = relays
        self._roots = Roots(logic, relays)
        lamps = signal_state(element, relays)
        self._state = lamps.summary if lamps else state_of(element, relays)

    def steps(self) -> list[WhyStep]:
        by_kind = {Kind.SIGNALS: self._signal, Kind.ROUTES: self._route, Kind.MODULES: self._module}
        found = [
            *_explaining(self._state, self._roots.lost_module(self._ref)),
            *by_kind.get(self._ref.kind, self._other)(),
        ]
        if self._ref not in self._logic.module_live:
            found += _explaining(self._state, self._roots.alarms(self._element))
        if not found:
            unheld = step(self._ref, "why-nothing-holds")
            found = [unheld._replace(wait_ns=self._last_wait(), state=self._state)]
        return [*caveats(self._logic, self._element, self._relays), *found]

    def _last_wait(self) -> int | None:
        """A crossing stays closed for a while after the last cause has gone."""
        tracer = self._roots.tracer
        coils = (output.relay for output in self._element.outputs)
        behind = tracer.trace(any_of(coil for coil in coils if not tracer.conducts(coil)))
        return self._roots.wait(self._ref, filter(tracer.running_timer, behind))

    def _causes(self, element: Element) -> list[WhyStep]:
        return list(self._roots.of_causes(element.causes, frozenset([element.ref])))

    def _accepting(self, commands: Iterable[str]) -> list[WhyStep]:
        accepts = step(self._ref, "why-accepts", any_command=SEPARATOR.join(commands))
        return _explaining(self._state, [accepts])

    def _module(self) -> Iterator[WhyStep]:
        if self._relays[self._logic.module_live[self._ref].slot]:
            yield from _explaining(phrase("state-live"), [step(self._ref, "why-module-live")])
        else:
            yield from _explaining(phrase("state-lost"), self._roots.alarms(self._element))

    def _signal(self) -> Iterator[WhyStep]:
        causes = self._causes(self._element)
        yield from _explaining(self._state, causes)
        routes = [
            route
            for route in self._logic.elements.values()
            if route.ref.kind is Kind.ROUTES and route.properties.get("Origin") == str(self._ref)
        ]
        proceeds = not self._element.indications["AtStop"].read(self._relays, ())
        for route in routes:
            if proceeds and state_of(route, self._relays) == _SET:
                fine = step(route.ref, "why-route-set-with-all", "RTE-1")
                yield from _explaining(self._state, [fine])
            # Only a new SetRoute mends these, so the operator must know what would refuse it.
            elif any(cause.element == route.ref for cause in causes):
                yield from self._refusals(route, "SetRoute")
        yield from _explaining(self._state, self._signals_ahead())

    def _signals_ahead(self) -> Iterator[WhyStep]:
        """Those that choose its aspect."""
        tracer = self._roots.tracer
        for output in self._element.outputs:
            rung = tracer.writer(output.relay)
            if rung and self._relays[output.relay.slot]:
                for ref in map(owner, tracer.deciding(rung.condition)):
                    if ref and ref.kind is Kind.SIGNALS and ref != self._ref:
                        yield self._roots.as_it_is(ref, rung.rule)

    def _route(self) -> Iterator[WhyStep]:
        if self._state == _SET:
            area, _, id_ = self._element.properties["Origin"].partition("/")
            if signal := self._logic.elements.get(Ref(area, Kind.SIGNALS, id_)):
                lamps = quoted("state", state_of(signal, self._relays))
                roots = self._causes(signal) or [step(self._ref, "why-route-has-all")]
                yield from _explaining(phrase("state-set-with-signal", **lamps), roots)
            return
        yield from _explaining(self._state, self._causes(self._element))
        if self._state != _FREE:
            yield from _explaining(self._state, self._held_sections())
        yield from self._refusals(self._element, "SetRoute") or self._accepting(["SetRoute"])

    def _held_sections(self) -> Iterator[WhyStep]:
        held = [
            ref.path
            for ref, section in self._logic.elements.items()
            if ref.kind is Kind.SECTIONS
            and (locked := section.indications.get("Locked"))
            and locked.read(self._relays, ())
            and self._ref in map(owner, self._roots.tracer.deciding(_condition(locked)))
        ]
        if held:
            yield step(self._ref, "why-still-locks", "RTE-5", sections=PATH_SEPARATOR.join(held))

    def _refusals(self, element: Element, name: str) -> list[WhyStep]:
        return _explaining(_refusing([name]), self._roots.of_refusal(element.commands[name]))

    def _other(self) -> Iterator[WhyStep]:
        element = self._element
        if element.causes:
            yield from _explaining(self._state, self._causes(element))
            return
        commands = {n: c for n, c in element.commands.items() if n not in (BLOCK, UNBLOCK)}
        if not commands or element.ref.kind is Kind.SECTIONS:
            yield from self._flags()
        else:
            yield from self._commands(commands)

    def _commands(self, commands: Mapping[str, Command]) -> Iterator[WhyStep]:
        # Of points, people ask about throwing them, and not about the maintainer's forms.
        names = [name for name, command in commands.items() if command.duty is Duty.ORDINARY]
        names = names or [name for name in commands if name not in _SEAL_COMMANDS]
        refused: dict[WhyStep, dict[str, None]] = defaultdict(dict)
        for name in names:
            for root in self._roots.of_refusal(commands[name]):
                refused[root][name] = None
        for root, by in refused.items():
            yield root._replace(state=_refusing(by))
        if free := [name for name in names if not any(name in by for by in refused.values())]:
            yield from self._accepting(free)

    def _flags(self) -> Iterator[WhyStep]:
        shown = flags(self._element)
        if is_undetected(self._element, self._relays):
            shown = [flag for flag in shown if flag.name != "Occupied"]
        is_up = {flag.name: flag.read(self._relays, ()) for flag in shown}
        restricting = [flag for flag in shown if is_up[flag.name] != (flag.name in _PERMISSIVE)]
        for flag in restricting:
            yield from self._flag(flag)
        if shown and not restricting:
            up = [name for name in is_up if is_up[name]]
            down = [DOWN + name for name in is_up if not is_up[name]]
            yield step(self._ref, "why-flags", flags=SEPARATOR.join(up + down))

    def _flag(self, flag: Indication) -> Iterator[WhyStep]:
        """Names the other elements that decide the flag, where the rules declare no causes."""
        tracer, state = self._roots.tracer, flag_state(flag, self._relays)
        behind = tracer.trace(_condition(flag), within=lambda relay: owner(relay) == self._ref)
        rule = next((rung.rule for relay in behind if (rung := tracer.writer(relay))), "")
        others = [ref for ref in dict.fromkeys(map(owner, behind)) if ref and ref != self._ref]
        elements = self._logic.elements
        idle = [ref for ref in others if state_of(elements[ref], self._relays) == _FREE]
        if idle and idle == others:
            yield from _explaining(state, [step(self._ref, "why-no-route-set", rule)])
        for ref in (ref for ref in others if ref not in idle):
            root = self._roots.as_it_is(ref, rule)._replace(wait_ns=self._roots.wait(ref, behind))
            yield from _explaining(state, self._roots.lost_module(ref) or [root])
        if others or not flag.is_trusted(self._relays):
            return
        if flag.read(self._relays, ()):
            yield step(self._ref, "why-flag-up", member=flag.name, **quoted("meaning", flag.about))
        else:
            yield in_state(self._ref, state)


def _condition(flag: Indication) -> Expr:
    return any_of(condition for condition, _ in flag.cases)
