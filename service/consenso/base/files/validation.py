"""Validates a document with pydantic, and keeps what is sound so that checking can go on."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from consenso.base.files.document import Document, Place, typed_key
from consenso.base.names import fold
from consenso.base.problems import Mistake, suggest

MAX_UNKNOWN_KEYS = 100
_SHAPES = {
    "dict_type": "'key: value' entries",
    "model_type": "'key: value' entries",
    "list_type": "a list, like [a, b]",
    "string_type": "a single word or phrase",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
}
_BOUNDS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than_equal": ("le", "at most"),
}


class UnknownKey:
    """Stands in for the value of a key that the model lacks, to carry the mend to the report."""

    def __init__(self, message: str, mend: str, meant: str | None) -> None:
        self.message, self.mend, self.meant = message, mend, meant


class Entry(BaseModel):
    """A block of a user's file. Keys match in any letter case, and unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        if data == "":
            return {}
        if not isinstance(data, dict):
            return data
        known = _keys(cls)
        if len(data) > len(known) + MAX_UNKNOWN_KEYS:
            first = next((typed for typed in data if fold(typed) not in known), next(iter(data)))
            message = f"there are over {MAX_UNKNOWN_KEYS} unknown keys here, from '{first}' on"
            raise Mistake(message, "Check their indentation.")
        matched: dict[str, Any] = {}
        for typed, value in data.items():
            key = known.get(fold(typed))
            if key is None and value == "" and typed[:1].isdecimal():
                message = f"the comma before '{typed}' splits a number in two"
                raise Mistake(message, "Write 1200 or 37.5, with a point for decimals only.")
            if key is None:
                mend = suggest(typed, known.values())
                meant = next((k for k in known.values() if mend.endswith(f"'{k}'?")), None)
                matched[typed] = UnknownKey(f"unknown key '{typed}'", mend, meant)
            elif key in matched:
                # The repeated key keeps its own spelling, so that the report can find its line.
                first = next(other for other in data if fold(other) == fold(key))
                spelling = first if typed == key else typed
                matched[spelling] = UnknownKey(f"'{key}' is given twice", "Remove one.", None)
            else:
                matched[key] = value
        return matched


@functools.cache
def _keys(model: type[BaseModel]) -> dict[str, str]:
    keys = [field.alias or name for name, field in model.model_fields.items()]
    return {fold(key): key for key in keys}


Model = TypeVar("Model", bound=Entry)


def require_format(document: Document, newest: int) -> None:
    """A file from a later release is refused before its keys are taken for mistakes."""
    key = typed_key(document.data, "format")
    version = "" if key is None else str(document.data[key])
    if version.isdecimal() and len(version) < 9 and int(version) > newest:
        message = f"the file is in format {version}, and this release reads up to format {newest}"
        document.report(("format",), "", message, "Upgrade Consenso.")
        document.raise_problems()


def validate(
    model: type[Model],
    document: Document,
    element_at: Callable[[Place], str],
    stand_ins: dict[str, str],
) -> tuple[Model | None, set[Place]]:
    """The sound part of the document, and the places left out. Mistakes go to the document.

    The stand-ins replace required top-level values that are missing or wrong.
    """
    try:
        return model.model_validate(document.data), set()
    except ValidationError as failure:
        errors = failure.errors()
    report_errors(errors, document, element_at)
    data = copy.deepcopy(document.data)
    dropped: set[Place] = set()
    while True:
        places = {_culprit(data, _place(error)) for error in errors} - {()}
        for place in places:
            _remove(data, place)
        dropped |= places
        needed = {key: text for key, text in stand_ins.items() if typed_key(data, key) is None}
        if not places and not needed:
            return None, dropped
        data |= needed
        try:
            return model.model_validate(data), dropped
        except ValidationError as failure:
            # These follow from what was taken out, and are not the user's mistakes.
            errors = failure.errors()


def report_errors(
    errors: list[ErrorDetails],
    document: Document,
    element_at: Callable[[Place], str],
    within: Place = (),
) -> None:
    misspelt = {
        (*error["loc"][:-1], error["input"].meant)
        for error in errors
        if isinstance(error["input"], UnknownKey)
    }
    for error in errors:
        if error["type"] != "missing" or error["loc"] not in misspelt:
            place = (*within, *_place(error))
            document.report(place, element_at(place), *explain(error))


def explain(error: ErrorDetails) -> tuple[str, str]:
    """What is wrong, and the likely mend."""
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    key = next((step for step in reversed(_place(error)) if isinstance(step, str)), "the entry")
    if isinstance(value, UnknownKey):
        return value.message, value.mend
    if isinstance(mistake := context.get("error"), Mistake):
        return mistake.message, mistake.mend
    if kind == "missing":
        return f"'{key}' is missing", f"Add '{key}: {'1' if key == 'format' else '...'}'."
    if kind == "enum":
        words = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"'{key}' cannot be '{value}'", suggest(str(value), words)
    if kind in _BOUNDS:
        bound, words = _BOUNDS[kind]
        return f"'{key}' cannot be {value}", f"Make it {words} {context[bound]:g}."
    if kind in _SHAPES:
        return f"'{key}' is not written as expected", f"Write {_SHAPES[kind]}."
    if kind in ("too_short", "string_too_short"):
        return f"'{key}' is empty", "Fill it in."
    return error["msg"], "Mend or remove it."


def _place(error: ErrorDetails) -> Place:
    return tuple(step for step in error["loc"] if step != "[key]")


def _culprit(data: Any, place: Place) -> Place:
    """The part to take out: the value itself, or what lacks it, or the list that holds it."""
    found: Place = ()
    for step in place:
        key = typed_key(data, step)
        if key is None or isinstance(data, list):
            break
        found, data = (*found, key), data[key]
    return found


def _remove(data: Any, place: Place) -> None:
    for step in place[:-1]:
        data = data.get(step, {})
    data.pop(place[-1], None)


def pick_model(data: Any, models: Mapping[str, type[Model]]) -> type[Model]:
    """The model for a block that says what it is by one of its keys."""
    verbs = [verb for verb in models if isinstance(data, dict) and typed_key(data, verb)]
    if len(verbs) > 1:
        raise Mistake(f"this is both '{verbs[0]}' and '{verbs[1]}'", "Make two steps of it.")
    if not verbs:
        first = next(iter(data), "") if isinstance(data, dict) else str(data)
        raise Mistake(f"'{first}' does not begin a step", suggest(first, models))
    return models[verbs[0]]
