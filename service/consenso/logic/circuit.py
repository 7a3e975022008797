"""What a rule function writes with: one element's rungs, and its declarations beside them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.reasons import Phrase, Reason, reason
from consenso.kernel.declarations import (
    Argument,
    Cause,
    Command,
    Duty,
    Element,
    Guard,
    Indication,
    Logic,
    Terminal,
    ValueType,
)
from consenso.kernel.ladder import FALSE, TRUE, Expr, Ladder, LadderError, Relay, all_of, any_of
from consenso.logic.sealing import Gathered, Late, OutOfOrder

About = Phrase | str
"""What a member is for. A phrase with no parameters may be given by its code alone."""


def _phrase(about: About) -> Phrase:
    return Phrase(about) if isinstance(about, str) else about


def guard_on(element: Ref, holds: Expr, code: str, /, *, rule: str, **parameters: object) -> Guard:
    return Guard(holds, element, reason(code, rule, element, **parameters))


class SharedGuards(NamedTuple):
    """The guards that several commands have, whose contacts are in one rung only."""

    guards: tuple[Guard, ...]
    requests: Mapping[str, Relay]
    met: Relay
    """One of the commands is asked for, and these guards hold."""


class RelayRoom:
    """Holds the ladder and the elements while the rules build them."""

    has_links = Late(False)
    """Some station hears another over a link."""
    forgot = Late[Expr]()
    """A start has lost what the last run knew, and not every station has resumed (GEN-3)."""

    parts_held = Late[dict[str, Expr]]({})
    """For each area, that its station has yet to resume what a change of plant holds."""

    def __init__(self) -> None:
        self.ladder = Ladder()
        self.elements: dict[Ref, Element] = {}
        self.module_live: dict[Ref, Relay] = {}
        self.restart = self.ladder.input("Restart")
        self.may_clear = Gathered[Guard]("may_clear", "the plant")
        """What any signal needs in order to leave stop."""
        self.may_open = Gathered[Guard]("may_open", "the plant")
        """What any barriers need in order to rise."""
        self.may_move = Gathered[Guard]("may_move", "the plant")
        """What any route needs in order to be set, and any points to be thrown."""
        self.links: dict[tuple[str, str], Relay] = {}
        """For each station and neighbour, the input that is up while its messages are fresh."""
        self.across: dict[tuple[str, str], str] = {}
        """For a line and a station at its end, the neighbour with which a link shares that line."""
        self.summaries: dict[str, Relay] = {}
        self.stand_ins: dict[tuple[str, Relay], Expr] = {}
        """What a station reads in place of a relay that another station's program writes."""
        self.editions: dict[Ref, int] = {}
        """For equipment of a newer kind, the least edition of its terminals and indications."""
        self._live: dict[Ref, Relay] = {}

    def __str__(self) -> str:
        return "the plant"

    def module(self, ref: Ref, serves: Iterable[Ref]) -> Relay:
        """The input that is up while the module's data is fresh."""
        live = self.module_live[ref] = self.ladder.input(ref.member("Live"))
        for served in serves:
            if served in self.elements:
                raise OutOfOrder(f"the module of {served} is named after its circuit was made")
            self._live[served] = live
        return live

    def circuit(self, ref: Ref, acts_on: str | None = None, **properties: object) -> Circuit:
        if ref in self.elements:
            raise LadderError(f"element declared twice: {ref.path}")
        texts = {name: str(value) for name, value in properties.items()}
        element = self.elements[ref] = Element(ref, texts, acts_on=acts_on)
        return Circuit(self.ladder, element, self._live.get(ref, TRUE), self.editions.get(ref, 1))

    def logic(self) -> Logic:
        return Logic(self.ladder.program(), self.elements, self.module_live, self.restart)


class Circuit:
    """Coils are given by a name within the element, or as a relay declared earlier."""

    def __init__(self, ladder: Ladder, element: Element, live: Expr, edition: int = 1) -> None:
        self._edition = edition
        self.ref = element.ref
        self.name = str(element.ref)
        self.live = live
        self._ladder = ladder
        self._element = element
        self._prefix = element.ref.member("")
        self._arguments: Counter[str] = Counter()
        self._reasons: dict[tuple[str, str], Reason] = {}

    def _coil(self, coil: Relay | str) -> Relay | str:
        return self._prefix + coil if isinstance(coil, str) else coil

    def relay(self, name: str) -> Relay:
        return self._ladder.relay(self._prefix + name)

    def rung(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        return self._ladder.rung(self._coil(coil), condition, rule=rule)

    def latch(self, coil: Relay | str, condition: Expr, *, reset: Expr, rule: str) -> Relay:
        return self._ladder.latch(self._coil(coil), condition, reset=reset, rule=rule)

    def rising(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        return self._ladder.rising(self._coil(coil), condition, rule=rule)

    def falling(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        return self._ladder.falling(self._coil(coil), condition, rule=rule)

    def timer(self, coil: Relay | str, condition: Expr, seconds: float, *, rule: str) -> Relay:
        return self._ladder.timer(self._coil(coil), condition, seconds, rule=rule)

    def input(self, name: str, about: About, *, momentary: bool = False, edition: int = 1) -> Relay:
        relay = self._ladder.input(self.ref.member(f"In.{name}"))
        edition = max(edition, self._edition)
        self._element.inputs.append(
            Terminal(self.ref, name, _phrase(about), relay, momentary, edition=edition)
        )
        return relay

    def output(self, name: str, about: About, *, permits: bool = True, edition: int = 1) -> Relay:
        relay = self.relay(f"Out.{name}")
        edition = max(edition, self._edition)
        self._element.outputs.append(
            Terminal(self.ref, name, _phrase(about), relay, permits=permits, edition=edition)
        )
        return relay

    def guard(self, holds: Expr, code: str, /, *, rule: str, **parameters: object) -> Guard:
        return Guard(holds, self.ref, self._reason(code, rule, parameters))

    def cause(self, applies: Expr, code: str, /, *, rule: str, **parameters: object) -> Cause:
        return Cause(applies, self.ref, self._reason(code, rule, parameters))

    def _reason(self, code: str, rule: str, parameters: dict[str, object]) -> Reason:
        if parameters:
            return reason(code, rule, self.name, **parameters)
        # A large station gives the same few reasons in hundreds of routes.
        if (known := self._reasons.get((code, rule))) is None:
            known = self._reasons[code, rule] = Reason(code, rule, self.name)
        return known

    def declaration(self, name: str, about: About) -> Argument:
        """It serves one command. Another command of the element makes its own."""
        return self._argument(name, about, ValueType.BOOLEAN)

    def declared(self, declarations: Iterable[Argument], *, rule: str) -> list[Guard]:
        return [
            self.guard(
                declaration.relay, "needs-declaration", rule=rule, declaration=declaration.name
            )
            for declaration in declarations
        ]

    def text(self, name: str, about: About) -> Argument:
        return self._argument(name, about, ValueType.TEXT)

    def _argument(self, name: str, about: About, type_: ValueType) -> Argument:
        self._arguments[name] += 1
        marks = "?" * self._arguments[name]
        return Argument(
            name, _phrase(about), type_, self._ladder.input(self.ref.member(name + marks))
        )

    def share(
        self, guards: Iterable[Guard], commands: Iterable[str], automatic: Expr, *, rule: str
    ) -> SharedGuards:
        guards = tuple(guards)
        requests = {name: self._request(name) for name in commands}
        asked = any_of([*requests.values(), automatic])
        met = self.rung("Admitted", asked & all_of(guard.holds for guard in guards), rule=rule)
        return SharedGuards(guards, requests, met)

    def _request(self, command: str) -> Relay:
        return self._ladder.input(self.ref.member(f"{command}.Request"))

    def command(
        self,
        name: str,
        about: About,
        guards: Iterable[Guard] = (),
        *,
        rule: str,
        arguments: tuple[Argument, ...] = (),
        aliases: tuple[str, ...] = (),
        duty: Duty = Duty.ORDINARY,
        restricts: bool = False,
        automatic: Expr = FALSE,
        shared: SharedGuards | None = None,
        own_first: bool = False,
    ) -> Relay:
        """A relay that is up for the one scan in which the command is accepted (GEN-5).

        `automatic` asks for it in the operator's place, under the same guards.
        """
        guards = tuple(guards)
        request = shared.requests[name] if shared else self._request(name)
        allowed = all_of(guard.holds for guard in guards)
        if shared:
            guards = guards + shared.guards if own_first else shared.guards + guards
            allowed = shared.met & allowed
        accepted = self.rung(f"{name}.Accepted", (request | automatic) & allowed, rule=rule)
        self._element.commands[name] = Command(
            self.ref,
            name,
            _phrase(about),
            arguments,
            guards,
            request,
            accepted,
            aliases,
            duty,
            restricts,
        )
        return accepted

    def show(self, name: str, condition: Expr, about: About, *, edition: int = 1) -> None:
        type_, cases = ValueType.BOOLEAN, ((condition, True),)
        self._add(
            Indication(self.ref, name, _phrase(about), type_, self.live, cases, edition=edition)
        )

    def alarm(
        self, name: str, condition: Expr, about: About, *, rule: str, edition: int = 1
    ) -> None:
        type_, cases = ValueType.BOOLEAN, ((condition, True),)
        self._add(
            Indication(
                self.ref, name, _phrase(about), type_, self.live, cases, False, None, rule, edition
            )
        )

    def show_choice(
        self,
        name: str,
        cases: Mapping[str, Expr],
        otherwise: str,
        about: About,
        *,
        edition: int = 1,
    ) -> None:
        listed = tuple((condition, word) for word, condition in cases.items())
        type_ = ValueType.CHOICE
        self._add(
            Indication(
                self.ref, name, _phrase(about), type_, self.live, listed, otherwise, edition=edition
            )
        )

    def show_reason(self, causes: Iterable[Cause], about: About) -> None:
        """An explanation stays readable when the module is lost: that is when it is needed."""
        self._element.causes = (*self._element.causes, *causes)
        cases = tuple((cause.applies, cause.reason) for cause in self._element.causes)
        self._add(Indication(self.ref, "Reason", _phrase(about), ValueType.TEXT, TRUE, cases, ""))

    def show_count(
        self, name: str, condition: Expr, about: About, *, rule: str, edition: int = 1
    ) -> None:
        counter = self._ladder.count(self.ref.member(name), condition, rule=rule)
        type_ = ValueType.COUNT
        self._add(
            Indication(self.ref, name, _phrase(about), type_, TRUE, (), 0, counter, edition=edition)
        )

    def _add(self, indication: Indication) -> None:
        if indication.edition < self._edition:
            indication = replace(indication, edition=self._edition)
        if self._element.indications.setdefault(indication.name, indication) is not indication:
            raise LadderError(f"indication declared twice: {self.ref.member(indication.name)}")
