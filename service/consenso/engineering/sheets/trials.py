"""What a sheet is made of, and the scenario steps that its tests use."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from consenso.base.names import Ref

StepEntry = dict[str, Any]
"""A step as docs/scenarios.md has it, but with each element as a Ref and each time in seconds."""
Wanted = Mapping[Any, Mapping[str, object]]
"""By element, or by the train's id."""

TRAIN = "T"
AT_ONCE_S = 0.5


class TrainTime(float):
    """The seconds that the simulator's train is given to get somewhere. A real one has no limit."""


@dataclass(frozen=True)
class SheetRow:
    condition: str
    rule: str
    steps: list[StepEntry]


@dataclass(frozen=True)
class SheetTrial:
    """One scenario. If it has several rows, none changes anything, so any may be left out."""

    title: str
    rows: list[SheetRow]
    from_set: bool = False
    """It begins with the sheet's `setting`. Otherwise it begins with the plant at rest."""


@dataclass(frozen=True)
class CheckSheet:
    subject: Ref
    title: str
    setting: list[StepEntry]
    trials: list[SheetTrial]
    untested: list[str]
    """What its tests cannot show, each with the reason."""
    relies_on: frozenset[Ref] = frozenset()
    """Elements that all its tests depend on, though no step need name them."""

    @property
    def size(self) -> int:
        return sum(len(trial.rows) for trial in self.trials)

    def steps(self, trial: SheetTrial) -> list[StepEntry]:
        own = [step for row in trial.rows for step in row.steps]
        return [*self.setting, *own] if trial.from_set else own


def trial(condition: str, rule: str, *steps: StepEntry, from_set: bool = False) -> SheetTrial:
    return SheetTrial(condition, [SheetRow(condition, rule, list(steps))], from_set)


def command(name: str, on: Ref, **arguments: object) -> StepEntry:
    return {"command": name, "on": on} | ({"with": arguments} if arguments else {})


def refused(name: str, on: Ref, rule: str, because_of: Ref | None = None) -> StepEntry:
    return (
        command(name, on) | {"refused": rule} | ({"because_of": because_of} if because_of else {})
    )


def fault(name: str, on: Ref) -> StepEntry:
    return {"fault": name, "on": on}


def mend(name: str, on: Ref) -> StepEntry:
    return {"mend": name, "on": on}


def keeper(act: str, at: Ref) -> StepEntry:
    return {"keeper": act, "at": at}


def expect(wanted: Wanted, within: float = AT_ONCE_S, lasting: float = 0) -> StepEntry:
    times = {"within": within, "for": lasting}
    return {"expect": wanted} | {key: seconds for key, seconds in times.items() if seconds}


def holds(wanted: Wanted, lasting: float = 0) -> StepEntry:
    return expect(wanted, 0, lasting)


def at_stop(signal: Ref, is_so: bool = True) -> dict[Ref | str, Mapping[str, object]]:
    return {signal: {"AtStop": is_so}}


def elements_in(value: object) -> Iterator[Ref]:
    """Every element that a step, or a list of steps, names."""
    if isinstance(value, Ref):
        yield value
    elif isinstance(value, Mapping):
        yield from elements_in([*value, *value.values()])
    elif isinstance(value, list):
        for item in value:
            yield from elements_in(item)
