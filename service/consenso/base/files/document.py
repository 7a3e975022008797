"""A YAML file as plain text values, with the line of each, and the problems found in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import yaml

from consenso.base.names import fold
from consenso.base.problems import InvalidFile, Problem

Place = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

MAX_DEPTH = 30
MAX_VALUES = 2_000_000
MAX_VALUE_LENGTH = 10_000
MAX_PROBLEMS = 200
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def typed_key(container: Any, step: str | int) -> str | int | None:
    """The key as the user typed it: keywords may be in any letter case."""
    if isinstance(container, list):
        return step if isinstance(step, int) and step < len(container) else None
    if not isinstance(container, dict):
        return None
    if step in container:
        return step
    return next((key for key in container if fold(key) == fold(str(step))), None)


class Document:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.problems: list[Problem] = []
        self._lines: dict[Place, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        self._text = text
        self.data = self._parse()

    def line(self, place: Place) -> int:
        """The line of the place, or of the nearest thing around it that the file has."""
        found: Place = ()
        value = self.data
        for step in place:
            key = typed_key(value, step)
            if key is None:
                break
            found, value = (*found, key), value[key]
        while found and found not in self._lines:  # inside an alias
            found = found[:-1]
        return self._lines.get(found, 1)

    def report(
        self, place: Place, element: object, message: str, mend: str = "", code: str = ""
    ) -> None:
        self._add(Problem(self.name, self.line(place), str(element), message, mend, code))

    def raise_problems(self) -> None:
        if self.problems:
            raise InvalidFile(self.problems)

    def _add(self, problem: Problem) -> None:
        if len(self.problems) >= MAX_PROBLEMS:
            raise self._fail(problem.line, f"stopped after {MAX_PROBLEMS} mistakes", "Mend those.")
        self.problems.append(problem)

    def _fail(self, line: int, message: str, mend: str) -> InvalidFile:
        return InvalidFile([*self.problems, Problem(self.name, line, "", message, mend)])

    def _parse(self) -> Any:
        try:
            events = iter(yaml.parse(self._text, Loader=_Parser))
            roots = [
                self._build(event, events, ())
                for event in events
                if isinstance(event, yaml.NodeEvent)
            ]
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.YAMLError:
            bad = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", self._text)
            line = self._text.count("\n", 0, bad.start() if bad else 0) + 1
            raise self._fail(line, "there is a control character here", "Delete it.") from None
        roots = [root for root in roots if root != ""]
        if len(roots) > 1:
            raise self._fail(1, "the file holds several YAML documents", "Remove the '---' lines.")
        if not roots or not isinstance(roots[0], dict):
            raise self._fail(1, "the file holds no 'key: value' lines", "Start with 'format: 1'.")
        return roots[0]

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InvalidFile:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        source = self._text.split("\n")[line - 1 : line]
        if source and re.match(r" *\t", source[0]):
            return self._fail(line, "this line is indented with a tab", "Indent with spaces.")
        if source and source[0].startswith("```"):
            return self._fail(line, "this is a Markdown fence, not YAML", "Delete the ``` lines.")
        since = f" from line {error.context_mark.line + 1}" if error.context_mark else ""
        mend = f"Check indentation, colons, quotes and brackets{since}."
        return self._fail(line, f"not valid YAML: {error.problem}", mend)

    def _build(self, event: Any, events: Iterator[Any], place: Place) -> Any:
        line = event.start_mark.line + 1
        values_before = self._values
        self._spend(1, len(place), line)
        self._lines.setdefault(place, line)
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._fail(line, f"'*{event.anchor}' names no anchor above", "Quote it.")
            value, size = self._anchors[event.anchor]
            self._spend(size, len(place), line)
            return self._copy(value, len(place), line)
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                value.append(self._build(item, events, (*place, len(value))))
        else:
            value = self._mapping(events, place)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before
        return value

    def _scalar(self, event: Any) -> str:
        text: str = event.value.strip()
        if len(text) > MAX_VALUE_LENGTH:
            message = f"a value is longer than {MAX_VALUE_LENGTH:,} characters"
            raise self._fail(event.start_mark.line + 1, message, "Look for a quote left open.")
        return text

    def _mapping(self, events: Iterator[Any], place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(event := next(events), yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fail(line, "a key must be a plain word", "Put it in quotes.")
            key = self._scalar(event)
            inner = (*place, key)
            self._lines.setdefault(inner, line)
            value = self._build(next(events), events, inner)
            if key in mapping:
                message = f"'{key}' is given twice, first on line {self._lines[inner]}"
                self._add(Problem(self.name, line, "", message, "Rename or remove one."))
            else:
                mapping[key] = value
        return self._merged(mapping, place) if "<<" in mapping else mapping

    def _merged(self, mapping: dict[str, Any], place: Place) -> dict[str, Any]:
        """YAML's `<<: *anchor` gives the entries that the block does not have itself."""
        bases = mapping.pop("<<")
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                line = self._lines[*place, "<<"]
                raise self._fail(line, "'<<' takes 'key: value' entries", "Write '<<: *anchor'.")
            own = set(map(fold, mapping))
            mapping |= {key: value for key, value in base.items() if fold(key) not in own}
        return mapping

    def _copy(self, value: Any, depth: int, line: int) -> Any:
        self._spend(0, depth, line)
        if isinstance(value, dict):
            return {key: self._copy(item, depth + 1, line) for key, item in value.items()}
        if isinstance(value, list):
            return [self._copy(item, depth + 1, line) for item in value]
        return value

    def _spend(self, values: int, depth: int, line: int) -> None:
        self._values += values
        if depth > MAX_DEPTH:
            raise self._fail(line, f"values are nested deeper than {MAX_DEPTH}", "Flatten them.")
        if self._values > MAX_VALUES:
            message = f"the file holds more than {MAX_VALUES:,} values, counting those of aliases"
            raise self._fail(line, message, "Split it, or use fewer aliases.")
