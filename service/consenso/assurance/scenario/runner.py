"""Runs a scenario, and says where it failed."""

from __future__ import annotations

from dataclasses import dataclass

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.scenario.loading import Scenario
from consenso.assurance.scenario.steps import Mismatch, Stage
from consenso.base.problems import Mistake


@dataclass(frozen=True)
class Failure:
    step: int
    """Counted from 1."""
    line: int
    time: float
    expected: str
    actual: str
    before: tuple[str, ...]
    """The last things that happened."""


@dataclass(frozen=True)
class Outcome:
    name: str
    file: str
    rules: tuple[str, ...]
    seconds: float
    """Of virtual time."""
    failure: Failure | None = None

    @property
    def passed(self) -> bool:
        return self.failure is None

    def explain(self) -> str:
        if (failure := self.failure) is None:
            return "passed"
        lines = [
            f"{self.file}:{failure.line}: step {failure.step}, at {failure.time:.2f} s",
            f"  expected: {failure.expected}",
            f"  actual:   {failure.actual}",
            *(f"  before:   {news}" for news in failure.before),
        ]
        return "\n".join(lines)


def run_scenario(scenario: Scenario) -> Outcome:
    return play(scenario, Bench(scenario.plant, scenario.logic))


def play(scenario: Scenario, bench: Bench) -> Outcome:
    """On a new bench of the caller's own."""
    bench.come_to_rest()
    stage = Stage(bench)
    failure = None
    for number, (line, step) in enumerate(scenario.steps, start=1):
        try:
            stage.prepare(step)()
        except Mismatch as mismatch:
            expected, actual = mismatch.expected, mismatch.actual
        except Mistake as mistake:
            expected, actual = "a step that can be done", str(mistake)
        else:
            continue
        failure = Failure(number, line, round(bench.time, 2), expected, actual, tuple(bench.news))
        break
    return Outcome(scenario.name, scenario.file, scenario.rules, round(bench.time, 2), failure)
