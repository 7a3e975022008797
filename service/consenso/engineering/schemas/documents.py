"""The schema of each kind of file."""

from __future__ import annotations

import functools
import operator
import tomllib
from enum import StrEnum
from importlib import resources
from types import GenericAlias
from typing import Any

from pydantic import BaseModel

from consenso.assurance.scenario import loading as scenario
from consenso.assurance.scenario.steps import GiveCommand
from consenso.engineering.schemas.generator import Generator, any_of
from consenso.engineering.schemas.scalars import Schema
from consenso.gateway import settings
from consenso.logic.rules.catalogue import RULES
from consenso.plant import schema as plant

# The newest draft that every common editor supports in full.
DRAFT = "http://json-schema.org/draft-07/schema#"
DESCRIPTIONS = tomllib.loads(
    resources.files(__package__).joinpath("descriptions.toml").read_text(encoding="utf-8")
)

_FILES: dict[str, tuple[type[BaseModel], int]] = {
    "plant": (plant.PlantFile, plant.FORMAT),
    "scenario": (scenario.ScenarioFile, scenario.FORMAT),
    "settings": (settings.Settings, settings.FORMAT),
}
_Rule = StrEnum("_Rule", {rule: rule for rule in RULES})  # type: ignore[misc]
_NARROWED: dict[tuple[type[BaseModel], str], Any] = {
    (scenario.ScenarioFile, "scenarios"): list[scenario.ScenarioEntry],
    (scenario.ScenarioEntry, "rules"): list[_Rule],
    (scenario.ScenarioEntry, "steps"): GenericAlias(
        list, functools.reduce(operator.or_, list[Any](scenario.ALL_STEPS.values()))
    ),
    (GiveCommand, "refused"): _Rule,
}


def json_schema(kind: str) -> Schema:
    model, newest = _FILES[kind]
    generator = Generator(DESCRIPTIONS, _NARROWED)
    block = generator.block(model)
    keys = {key: one for key, one in block["properties"].items() if key != "format"}
    if model is settings.Settings:
        keys = {key: _or_empty(one) for key, one in keys.items()}
    formats = [form for number in range(1, newest + 1) for form in (number, str(number))]
    version = {"description": "The version of the file's format.", "enum": formats}
    return {
        "$schema": DRAFT,
        "title": f"Consenso {kind} file",
        "type": "object",
        "properties": {"format": version, **keys},
        "required": list(dict.fromkeys(["format", *block.get("required", [])])),
        "additionalProperties": False,
        "definitions": generator.definitions,
    }


def _or_empty(schema: Schema) -> Schema:
    """A setting with no value counts as left out."""
    notes = {key: value for key, value in schema.items() if key in ("description", "default")}
    rest = {key: value for key, value in schema.items() if key not in notes}
    return notes | any_of([rest, {"type": ["null"]}])
