"""The rules that rungs, refusals, findings and scenarios may name.

The files in `rulebook` state each rule, its source, and our readings of it. A group's rules may be
spread over several, by subject. `make reference` writes docs/rules.md from them.
"""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any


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
    groups: dict[str, dict[str, Any]] = {}
    for file in sorted(files(__package__).joinpath("rulebook").iterdir(), key=_titles_first):
        for prefix, entries in tomllib.loads(file.read_text("utf-8")).items():
            groups.setdefault(prefix, {}).update(entries)
    return [
        Group(
            group.pop("title"),
            group.pop("source"),
            {f"{prefix}-{number}": Rule(**group[number]) for number in sorted(group, key=int)},
        )
        for prefix, group in groups.items()
    ]


def _titles_first(file: Traversable) -> tuple[bool, str]:
    """The file that gives the groups their titles also gives their order."""
    return file.name != "circulars.toml", file.name


GROUPS = _read()
RULES = [id_ for group in GROUPS for id_ in group.rules]
