"""The steps of a scenario. Each is checked against the plant first, and gives an action to run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from consenso.assurance.scenario.bench import Bench, scans_in
from consenso.assurance.scenario.expectations import Expectation, expectation
from consenso.assurance.sim.hazards import HazardKind
from consenso.assurance.sim.instructions import (
    INSTRUCTIONS,
    Action,
    AddTrain,
    GiveOrder,
    Instruction,
    Uncouple,
)
from consenso.base.files.validation import Entry
from consenso.base.files.values import Seconds
from consenso.base.keywords import choose
from consenso.base.problems import Mistake
from consenso.base.wording import say
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import spell
from consenso.kernel.lookup import find_elements, find_member, parse_arguments
from consenso.logic.rules.catalogue import RULES

Duration = Annotated[Seconds, Field(le=86_400)]


class Mismatch(Exception):
    def __init__(self, expected: str, actual: str) -> None:
        super().__init__(f"expected {expected}, got {actual}")
        self.expected, self.actual = expected, actual


class Stage:
    """One scenario's bench, and the trains that its steps have named so far."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.trains: list[str] = []

    def scan(self, requests: Sequence[Request] = ()) -> list[Verdict]:
        """Any hazard fails the scenario, unless a `hazard` step is waiting for it."""
        known = len(self.bench.world.hazards)
        verdicts = self.bench.scan(requests)
        if new := self.bench.world.hazards[known:]:
            raise Mismatch("no hazard", str(new[0]))
        return list(verdicts)

    def prepare(self, step: Step | Instruction) -> Action:
        if isinstance(step, Step):
            return step.prepare(self)
        if isinstance(step, AddTrain):
            self.trains.append(step.train)
        if isinstance(step, Uncouple):
            choose(step.uncouple, self.trains, "earlier step that adds a train")
            self.trains.append(step.leaving)
        if isinstance(step, GiveOrder):
            choose(step.to, self.trains, "earlier step that adds a train")
        action = step.prepare(self.bench.world)

        def act_and_scan() -> None:
            action()
            self.scan()

        return act_and_scan


class Step(Entry):
    def prepare(self, stage: Stage) -> Action:
        raise NotImplementedError


class Wait(Step):
    wait: Duration

    def prepare(self, stage: Stage) -> Action:
        def wait() -> None:
            left = scans_in(self.wait)
            while left := left - stage.bench.skip_scans(left):
                stage.scan()
                left -= 1

        return wait


class GiveCommand(Step):
    command: str
    on: str
    arguments: dict[str, str] = Field({}, alias="with")
    refused: str | None = None
    because_of: str | None = None

    def prepare(self, stage: Stage) -> Action:
        return _in_one_scan(stage, [self])

    def request(self, bench: Bench) -> Request:
        elements = bench.logic.elements
        offered = {
            ref: {name: c for c in element.commands.values() for name in (c.name, *c.aliases)}
            for ref, element in elements.items()
        }
        ref, name = find_member(self.on, self.command, offered, "command")
        command = offered[ref][name]
        types = {argument.name: argument.type for argument in command.arguments}
        return Request(command, parse_arguments(self.arguments, types))

    def expected(self, bench: Bench) -> tuple[str, str]:
        """The rule that must refuse it, and the element to blame. Either may be empty."""
        if self.refused is None:
            if self.because_of is not None:
                raise Mistake("'because_of' goes with a refusal", "Add 'refused: <rule>'.")
            return "", ""
        rule = choose(self.refused, RULES, "rule")
        blamed = find_elements(self.because_of, bench.logic.elements)[0] if self.because_of else ""
        return rule, str(blamed)


class Together(Step):
    together: list[GiveCommand] = Field(min_length=1)

    def prepare(self, stage: Stage) -> Action:
        return _in_one_scan(stage, self.together)


def _in_one_scan(stage: Stage, steps: Sequence[GiveCommand]) -> Action:
    requests = [step.request(stage.bench) for step in steps]
    wanted = [step.expected(stage.bench) for step in steps]

    def give() -> None:
        verdicts = stage.scan(requests)
        for request, (rule, blamed), got in zip(requests, wanted, verdicts, strict=True):
            subject = f"{request.command.name} on {request.command.element}"
            told = f"refused: {say(got.reason)} [{got.rule}]" if got.reason else "accepted"
            if got.rule != rule or blamed not in ("", got.element):
                because = f" because of {blamed}" if blamed else ""
                outcome = f"refused by {rule}{because}" if rule else "accepted"
                raise Mismatch(f"{subject} {outcome}", told)
            stage.bench.note(f"{subject} {told}")

    return give


class Expect(Step):
    expect: dict[str, Annotated[dict[str, str], Field(min_length=1)]] = Field(min_length=1)
    within: Duration = 0.0
    lasting: Duration = Field(0.0, alias="for")

    def prepare(self, stage: Stage) -> Action:
        expectations = [
            expectation(stage.bench, name, member, typed, stage.trains)
            for name, members in self.expect.items()
            for member, typed in members.items()
        ]

        def expect() -> None:
            for _ in range(scans_in(self.within)):
                if all(check.holds() for check in expectations):
                    break
                stage.scan()
            _require(expectations, f" within {self.within:g} s" if self.within else "")
            for _ in range(scans_in(self.lasting)):
                stage.scan()
                _require(expectations, f" for {self.lasting:g} s")

        return expect


def _require(expectations: Sequence[Expectation], when: str) -> None:
    if failed := [check for check in expectations if not check.holds()]:
        expected = ", ".join(f"{check.subject} = {spell(check.expected)}" for check in failed)
        actual = ", ".join(f"{check.subject} = {spell(check.read())}" for check in failed)
        raise Mismatch(expected + when, actual)


class ExpectHazard(Step):
    hazard: HazardKind
    within: Duration

    def prepare(self, stage: Stage) -> Action:
        def expect() -> None:
            hazards = stage.bench.world.hazards
            known = len(hazards)
            for _ in range(scans_in(self.within)):
                stage.bench.scan()
                if hazards[known:]:
                    break
            if {hazard.kind for hazard in hazards[known:]} != {self.hazard}:
                actual = "; ".join(map(str, hazards[known:])) or "no hazard"
                raise Mismatch(f"hazard {self.hazard} within {self.within:g} s", actual)

        return expect


STEPS: dict[str, type[Step | Instruction]] = {
    "command": GiveCommand,
    "together": Together,
    "wait": Wait,
    "expect": Expect,
    "hazard": ExpectHazard,
    **INSTRUCTIONS,
}
