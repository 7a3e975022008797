"""Follows the causes that the rules declare down to their roots.

The reasons all come from the declarations. The rungs only decide which of them belong together:
two statements are about the same trouble when the same relays account for both.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from consenso.base.names import Kind, Ref
from consenso.gateway.why.states import signal_state, split_name, state_of
from consenso.gateway.why.steps import WhyStep, in_state, quoted, step
from consenso.kernel.declarations import Cause, Command, Element, Logic
from consenso.kernel.ladder import Expr, Relay, any_of
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.tracing import Tracer


def owner(relay: Relay) -> Ref | None:
    return split_name(relay.name)[0]


class Roots:
    def __init__(self, logic: Logic, relays: Sequence[int]) -> None:
        self._logic = logic
        self._relays = relays
        self.tracer = Tracer(logic.program, relays)
        links = {ref: end.live for end in logic.links.values() if (ref := owner(end.live))}
        sources = logic.module_live | links
        self._lost = {live: ref for ref, live in sources.items() if not relays[live.slot]}

    def of_causes(self, causes: Iterable[Cause], asking: frozenset[Ref]) -> Iterator[WhyStep]:
        """`asking` are the elements whose causes are being followed already."""
        told: list[tuple[Ref, set[Relay]]] = []
        for cause in causes:
            if not self.tracer.conducts(cause.applies):
                continue
            behind = set(self.tracer.trace(cause.applies))
            # "Locked, and not detected normal" adds nothing to "locked by route A".
            if not any(ref == cause.element and earlier < behind for ref, earlier in told):
                told.append((cause.element, behind))
                yield from self._follow(cause, behind, asking)

    def of_refusal(self, command: Command) -> Iterator[WhyStep]:
        """What would refuse the command, were it given now with all its arguments."""
        given = {argument.relay for argument in command.arguments}
        guards = (guard for guard in command.guards if given.isdisjoint(contacts(guard.holds)))
        causes = self._each_route_once(guard.as_cause() for guard in guards)
        return self.of_causes(causes, frozenset([command.element]))

    def _each_route_once(self, causes: Iterable[Cause]) -> Iterator[Cause]:
        """Once a route is named as in the way, all else that it locks is no news."""
        named: set[Ref] = set()
        for cause in causes:
            if self.tracer.conducts(cause.applies):
                locking = set(self._routes_up(self.tracer.trace(cause.applies)))
                if not (cause.element.kind is Kind.POINTS and locking and locking <= named):
                    yield cause
                named.add(cause.element)

    def lost_module(self, ref: Ref) -> list[WhyStep]:
        """The element's module, if that is lost."""
        if ref not in self._logic.elements:
            return []
        shown = self._logic.elements[ref].indications.values()
        lives = {relay for indication in shown for relay in contacts(indication.trusted)}
        return [_is_lost(module) for live, module in self._lost.items() if live in lives]

    def alarms(self, element: Element, about: set[Relay] | None = None) -> Iterator[WhyStep]:
        """Those that are up, or only those of them that rest on one of the given relays."""
        for alarm in element.indications.values():
            raised = any_of(condition for condition, _ in alarm.cases)
            if not alarm.alarm_rule or not self.tracer.conducts(alarm.trusted & raised):
                continue
            if about is None or about & self._behind_alarm(raised):
                meaning = quoted("meaning", alarm.about)
                yield step(element.ref, "why-alarm", alarm.alarm_rule, alarm=alarm.name, **meaning)

    def _behind_alarm(self, raised: Expr) -> set[Relay]:
        behind = self.tracer.trace(raised)
        return set(behind).union(*map(self.tracer.awaited, behind))

    def _follow(
        self, cause: Cause, behind: set[Relay], asking: frozenset[Ref]
    ) -> Iterator[WhyStep]:
        # Of a neighbour's element, this station knows only what the link tells it.
        blamed = self._logic.elements.get(cause.element) or Element(cause.element)
        # A lost module's terminals say nothing about the field.
        stale = [(relay, self._silenced_by(relay)) for relay in sorted(behind, key=_slot)]
        yield from (root for _, roots in stale for root in roots)
        if any(roots and _is_of(relay, blamed, self._lost) for relay, roots in stale):
            return
        fault = self._signal_fault(blamed) if blamed.ref not in asking else []
        # A distant signal takes a failed main signal for one at stop, whatever that really shows.
        if not (fault and cause.rule == "ACE-9"):
            yield WhyStep(cause.element, cause.reason, self.wait(cause.element, behind))
        yield from fault
        yield from self.alarms(blamed, about=behind)
        if blamed.ref.kind is Kind.BLOCKS:
            # A block speaks of "a departure", and the operator needs to know which.
            for ref in self._routes_up(sorted(behind, key=_slot)):
                yield self.as_it_is(ref, cause.rule)
        if blamed.ref not in asking and behind & self._restricting(blamed):
            yield from self.of_causes(blamed.causes, asking | {blamed.ref})

    def _signal_fault(self, element: Element) -> list[WhyStep]:
        state = signal_state(element, self._relays)
        return [self.as_it_is(element.ref, "RTE-7")] if state and state.differs else []

    def _restricting(self, element: Element) -> set[Relay]:
        """The relays whose being down the element's own causes explain."""
        dropped = [
            output.relay for output in element.outputs if not self.tracer.conducts(output.relay)
        ]
        if element.ref.kind is not Kind.SIGNALS:
            return set(dropped)
        # Other signals read its lamps and its routes, and never its outputs.
        proceed = [relay for relay in dropped if relay.name.endswith("/Out.Proceed")]
        return set(self.tracer.trace(any_of(proceed)))

    def _routes_up(self, relays: Iterable[Relay]) -> list[Ref]:
        owners = (owner(relay) for relay in relays if self._relays[relay.slot])
        return [ref for ref in owners if ref and ref.kind is Kind.ROUTES]

    def as_it_is(self, ref: Ref, rule: str) -> WhyStep:
        return in_state(ref, state_of(self._logic.elements[ref], self._relays), rule)

    def _silenced_by(self, relay: Relay) -> list[WhyStep]:
        if relay in self._lost:
            return [_is_lost(self._lost[relay])]
        ref = owner(relay)
        if not self._lost or ref is None:
            return []
        element = self._logic.elements[ref]
        if ref.kind is Kind.LINKS:
            return [_is_lost(ref)] if ref in self._lost.values() else []
        wired = any(wire.relay is relay for wire in (*element.inputs, *element.outputs))
        return self.lost_module(ref) if wired else []

    def wait(self, ref: Ref, behind: Iterable[Relay]) -> int | None:
        """A section that is settling reads clear, so "is not clear" alone would puzzle."""
        own = [relay for relay in behind if owner(relay) == ref]
        timers = [self.tracer.running_timer(relay) for relay in own]
        if not timers or None in timers:
            return None
        return max(timer.preset_ns for timer in timers if timer)


def _is_lost(module: Ref) -> WhyStep:
    return step(module, "why-module-lost", "GEN-1")


def _is_of(relay: Relay, element: Element, lost: dict[Relay, Ref]) -> bool:
    return relay in lost or owner(relay) == element.ref


def _slot(relay: Relay) -> int:
    return relay.slot
