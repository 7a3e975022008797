"""Sheets as lines for a spreadsheet or a terminal, and as a scenario file."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from consenso.assurance.scenario.loading import FORMAT
from consenso.base.names import Ref
from consenso.engineering.sheets.trials import CheckSheet, StepEntry, command
from consenso.engineering.sheets.words import SheetDeed, deeds
from consenso.kernel.declarations import spell
from consenso.plant.model import Plant

AT_REST, ROUTE_SET = "at rest", "route set"
SIGN_OFF = ("result", "tester", "date", "remarks")
COLUMNS = ("sheet", "test", "condition", "rule", "start", "do", "expect", *SIGN_OFF)
_TIMES = ("within", "for", "wait")


class SheetLine(NamedTuple):
    """One numbered test, in words."""

    number: int
    condition: str
    rule: str
    start: str
    deeds: list[SheetDeed]


def lines_of(sheet: CheckSheet) -> list[SheetLine]:
    rows = ((trial, row) for trial in sheet.trials for row in trial.rows)
    return [
        SheetLine(
            number,
            row.condition,
            row.rule,
            ROUTE_SET if trial.from_set else AT_REST,
            deeds(row.steps, sheet.subject.area),
        )
        for number, (trial, row) in enumerate(rows, 1)
    ]


def setting_of(sheet: CheckSheet) -> list[SheetDeed]:
    """What `route set` means on this sheet, if any of its tests begins so."""
    is_used = any(trial.from_set for trial in sheet.trials)
    return deeds(sheet.setting, sheet.subject.area) if is_used else []


def _with_setting(sheet: CheckSheet) -> list[SheetLine]:
    setting = SheetLine(0, f"To have the {ROUTE_SET}", "RTE-1", AT_REST, setting_of(sheet))
    return [setting] * bool(setting.deeds) + lines_of(sheet)


def spreadsheet_rows(sheets: Iterable[CheckSheet]) -> Iterator[list[object]]:
    blanks = [""] * len(SIGN_OFF)
    for sheet in sheets:
        for line in _with_setting(sheet):
            yield from ([str(sheet.subject), *line[:-1], *deed, *blanks] for deed in line.deeds)
        for note in sheet.untested:
            yield [str(sheet.subject), "", f"Not tested: {note}", "", "", "", "", *blanks]


def text_lines(sheets: Iterable[CheckSheet]) -> Iterator[str]:
    for sheet in sheets:
        yield f"\n{sheet.title}"
        for line in _with_setting(sheet):
            yield f"{line.number:>4}  {line.condition} [{line.rule}], from {line.start}"
            yield from (f"        {deed.do} -> {deed.expect}" for deed in line.deeds)
        yield from (f"      Not tested: {note}" for note in sheet.untested)


def sheet_record(sheet: CheckSheet) -> dict[str, object]:
    return {
        "element": sheet.subject.path,
        "title": sheet.title,
        "setting": [deed._asdict() for deed in setting_of(sheet)],
        "tests": [
            {name: value for name, value in line._asdict().items() if name != "deeds"}
            | {"steps": [deed._asdict() for deed in line.deeds]}
            for line in lines_of(sheet)
        ],
        "untested": sheet.untested,
    }


def scenario_file(
    sheets: Iterable[CheckSheet], plant: Plant, plant_path: str, elements: Collection[Ref]
) -> str:
    """A scenario's name holds its sheet, and the numbers of its tests there."""
    flow, into_service = _Flow(elements), _into_service(plant)
    lines = [f"format: {FORMAT}", f"plant: {flow(plant_path)}", "scenarios:"]
    for sheet in sheets:
        first = 1
        for trial in sheet.trials:
            last = first + len(trial.rows) - 1
            numbers = f"{first} to {last}" if last > first else first
            rules = list(dict.fromkeys(row.rule for row in trial.rows))
            lines.append(f"  - name: {flow(f'{sheet.subject} test {numbers}: {trial.title}')}")
            lines += [f"    rules: {flow(rules)}", "    steps:"]
            lines += (f"      - {flow(step)}" for step in (*into_service, *sheet.steps(trial)))
            first = last + 1
    return "\n".join([*lines, ""])


def _into_service(plant: Plant) -> list[StepEntry]:
    """A scenario begins at power-up, when raw axle counts still wait for their first reset."""
    layout, steps = plant.layout, []
    for ref in sorted(layout.axle_counts):
        reset = command("Reset", ref, SectionEmpty=True, Reason="Test")
        steps += [command("Unseal", ref), reset, command("Reseal", ref)]
    return [*steps, {"wait": layout.practice.settling + 1}] if steps else []


class _Flow:
    """YAML on one line. PyYAML would take many seconds over a large station's steps."""

    def __init__(self, elements: Collection[Ref]) -> None:
        self._bearers = Counter(map(str, elements))

    def __call__(self, value: object) -> str:
        if isinstance(value, Ref):
            return self(value.path if self._bearers[str(value)] > 1 else str(value))
        if isinstance(value, Mapping):
            pairs = (
                f"{self(key)}: {self(item)}{'s' * (key in _TIMES)}" for key, item in value.items()
            )
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(self, value))}]"
        if isinstance(value, bool):
            return spell(value)
        if isinstance(value, int | float):
            return f"{value:.2f}".rstrip("0").rstrip(".")
        text = str(value)
        return text if re.fullmatch(r"\w[\w/.-]*", text) else json.dumps(text, ensure_ascii=False)
