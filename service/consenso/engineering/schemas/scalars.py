"""Single values as an editor sees them.

We read every value as text. An editor reads YAML 1.2, where `01` is a number and `yes` is text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from consenso.base.files import values

Schema = dict[str, Any]

_NUMBER = r"[0-9]+(\.[0-9]+)?"
_KM_POST = r"([kK][mM]\s*)?[0-9]+\s*\+\s*[0-9]{3}(\.[0-9]+)?"


def _written(types: list[str], pattern: str, example: str) -> Schema:
    # Editors show patternErrorMessage in place of the pattern.
    return {"type": types, "pattern": f"^({pattern})$", "patternErrorMessage": f"Write {example}."}


def _any_case(word: str) -> str:
    return re.sub("[a-z]", lambda letter: f"[{letter[0]}{letter[0].upper()}]", word)


def _with_unit(units: Iterable[str]) -> str:
    return rf"{_NUMBER}\s*({'|'.join(map(_any_case, units))})"


def _quantity(pattern: str, example: str) -> Schema:
    return _written(["number", "string"], pattern, example) | {"minimum": 0}


TEXT: Schema = {"type": ["string", "number", "boolean"]}
ID = _written(TEXT["type"], "[^/]+", "an id with no '/'") | {"maxLength": values.MAX_ID_LENGTH}
WHOLE_NUMBER = _written(["integer", "string"], "[0-9]+", "a whole number")
NUMBER = _written(["number", "string"], _NUMBER, "a number")

BY_PARSER: dict[Any, Schema] = {
    values.parse_id: ID,
    values.parse_metres: _quantity(
        _with_unit(values._METRES), "a length, like 1200, 37.5 or 1.2km"
    ),
    values.parse_speed: _quantity(_with_unit(values._KMH), "a speed in km/h, like 100"),
    values.parse_seconds: _written(
        ["string"], _with_unit(values._SECONDS), "a time with its unit, like 500ms, 7s or 5min"
    ),
    values.parse_bytes: _written(
        ["string"], _with_unit(values._BYTES), "a size with its unit, like 500MB or 2GB"
    ),
    values.parse_km_post: _written(["string"], _KM_POST, "a kilometre post, like 12+345"),
    values.parse_position: _quantity(
        f"{_with_unit(values._METRES)}|{_KM_POST}", "metres like 425, or a post like 12+345"
    ),
    values.parse_yes_no: {"enum": ["yes", "no", True, False]},
    values.parse_address: _written(
        ["string"], values._ADDRESS.pattern, "a host and port, like 127.0.0.1:502"
    ),
    values.parse_network: _written(
        ["string"], "[0-9a-fA-F.:]+(/[0-9.]+)?", "an IP address or network"
    ),
}
"""How to write what each parser reads."""


def as_written(value: Any, parser: Any) -> Any:
    """A default or a limit, as the user would write it."""
    if parser is values.parse_seconds:
        return f"{value * 1000:g}ms" if 0 < value < 1 else f"{value:g}s"
    if parser is values.parse_bytes:
        return f"{value / 1e6:g}MB"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return [as_written(item, None) for item in value]
    if isinstance(value, int | float):
        return int(value) if value == int(value) else value
    return str(value)
