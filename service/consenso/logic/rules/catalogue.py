"""The rules that rungs, refusals, findings and scenarios may name. catalogue.toml states them."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class Rule:
    requires: str
    section: str = ""
    """Of its group's circular. A rule that is wholly our practice has none."""
    check: bool = False
    """It is a design check only, with no rung."""
    readings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Group:
    title: str
    source: str
    rules: dict[str, Rule]


def _read() -> list[Group]:
    groups = tomllib.loads(files(__package__).joinpath("catalogue.toml").read_text("utf-8"))
    return [
        Group(
            group.pop("title"),
            group.pop("source"),
            {f"{prefix}-{number}": Rule(**entry) for number, entry in group.items()},
        )
        for prefix, group in groups.items()
    ]


GROUPS = _read()
RULES = [id_ for group in GROUPS for id_ in group.rules]
