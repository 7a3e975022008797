"""The scenario file, format 1. docs/scenarios.md is its reference."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.scenario.forcing import Force
from consenso.assurance.scenario.steps import STEPS, Stage, Step
from consenso.assurance.sim.instructions import Instruction
from consenso.base.files.document import Document, Place, typed_key
from consenso.base.files.text import read_text
from consenso.base.files.validation import (
    Entry,
    pick_model,
    report_errors,
    require_format,
    validate,
)
from consenso.base.files.values import Names
from consenso.base.keywords import choose
from consenso.base.problems import InvalidFile, Mistake, UsageError
from consenso.kernel.declarations import Logic
from consenso.logic.rules.build import build_unaddressed
from consenso.logic.rules.catalogue import RULES
from consenso.plant.model import Plant, load_plant

FORMAT = 1
ALL_STEPS = STEPS | {"force": Force}


class ScenarioEntry(Entry):
    name: str = Field(min_length=1)
    rules: Names = []
    steps: list[Any] = Field(min_length=1)


class ScenarioFile(Entry):
    format: Annotated[int, Field(ge=1)]
    plant: str = Field(min_length=1)
    scenarios: list[Any] = Field(min_length=1)


@dataclass(frozen=True)
class Scenario:
    name: str
    rules: tuple[str, ...]
    file: str
    plant: Plant
    logic: Logic
    steps: tuple[tuple[int, Step | Instruction], ...]
    """Each with its line in the file."""


def load_scenarios(paths: Iterable[str | Path]) -> list[Scenario]:
    """Reads files, and folders of them. Raises InvalidFile with every mistake in all of them."""
    plants: dict[Path, tuple[Plant, Logic]] = {}
    scenarios, problems = [], []
    for path, named in _files(map(Path, paths)):
        try:
            document = Document(str(path), read_text(path))
            # A folder may hold the plants beside their scenarios.
            if named or typed_key(document.data, "stations") is None:
                scenarios += _read(document, path, plants)
        except InvalidFile as invalid:
            problems += invalid.problems
    if problems:
        raise InvalidFile(problems)
    if not scenarios:
        raise UsageError("found no scenario: name a scenario file, or a folder of .yaml files")
    return scenarios


def _files(paths: Iterable[Path]) -> Iterator[tuple[Path, bool]]:
    for path in paths:
        if not path.is_dir():
            yield path, True
            continue
        for found in sorted(path.rglob("*")):
            if found.suffix.lower() in (".yaml", ".yml") and not found.name.startswith("."):
                yield found, False


def _read(
    document: Document, path: Path, plants: dict[Path, tuple[Plant, Logic]]
) -> list[Scenario]:
    if typed_key(document.data, "stations") is not None:
        raise UsageError(f"{path} is a plant, not a scenario file: use 'consenso check'")
    require_format(document, FORMAT)
    file, _ = validate(ScenarioFile, document, lambda _: "", {"format": "1"})
    if file is None:
        raise InvalidFile(document.problems)
    plant_path = path.parent / file.plant.replace("\\", "/")
    if (key := plant_path.resolve()) not in plants:
        try:
            plant = load_plant(plant_path)
        except UsageError as error:
            document.report(("plant",), "", str(error), "Give its path from this file's folder.")
            raise InvalidFile(document.problems) from None
        plants[key] = plant, build_unaddressed(plant)
    bench = Bench(*plants[key])
    scenarios = [
        _scenario(document, ("scenarios", index), data, bench)
        for index, data in enumerate(file.scenarios)
    ]
    document.raise_problems()
    return [scenario for scenario in scenarios if scenario]


def _scenario(document: Document, place: Place, data: Any, bench: Bench) -> Scenario | None:
    try:
        entry = ScenarioEntry.model_validate(data)
    except ValidationError as failure:
        report_errors(failure.errors(), document, lambda _: "", place)
        return None
    rules = []
    for rule in entry.rules:
        try:
            rules.append(choose(rule, RULES, "rule"))
        except Mistake as mistake:
            document.report((*place, "rules"), entry.name, mistake.message, mistake.mend)
    stage = Stage(bench)
    steps = []
    for index, typed in enumerate(entry.steps):
        here = (*place, "steps", index)
        try:
            step = pick_model(typed, ALL_STEPS).model_validate(typed)
            stage.prepare(step)
            steps.append((document.line(here), step))
        except ValidationError as failure:
            report_errors(failure.errors(), document, lambda _: entry.name, here)
        except Mistake as mistake:
            document.report(here, entry.name, mistake.message, mistake.mend)
    return Scenario(entry.name, tuple(rules), document.name, bench.plant, bench.logic, tuple(steps))
