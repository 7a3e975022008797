"""The two lists that a plant file may name, and what reading them has in common."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple

from consenso.base.files.spreadsheet import Sheet, whole_number
from consenso.base.files.text import read_text
from consenso.base.problems import InvalidFile, Mistake, Problem, UsageError
from consenso.plant.model import Plant

MAX_PROBLEMS = 100

Row = Mapping[str, str]


class PinningList(NamedTuple):
    key: str
    """In the plant file."""
    title: str
    flags: str
    """Those of `consenso io` that write it."""
    usual_ending: str


WIRING = PinningList("wiring", "wiring list", "--update", ".csv")
MODBUS_MAP = PinningList("modbus_map", "Modbus map", "--server --update", "-modbus.csv")


@dataclass(frozen=True)
class _PlantWithLists(Plant):
    list_texts: Mapping[PinningList, str | None] = field(kw_only=True, repr=False)


def list_path(plant: Plant, which: PinningList) -> Path | None:
    """None if the plant names no such list, or `with_lists` has taken it away."""
    if isinstance(plant, _PlantWithLists) and plant.list_texts[which] is None:
        return None
    name: str = getattr(plant.source.file, which.key).replace("\\", "/")
    return Path(plant.source.document.name).parent / name if name else None


def list_text(plant: Plant, which: PinningList) -> str | None:
    """None if the plant names no such list."""
    if isinstance(plant, _PlantWithLists):
        return plant.list_texts[which]
    if (path := list_path(plant, which)) is None:
        return None
    try:
        return read_text(path)
    except UsageError as error:
        document = plant.source.document
        mend = "" if path.exists() else f"To write it, run 'consenso io' with {which.flags}."
        problem = Problem(document.name, document.line((which.key,)), "", str(error), mend)
        raise InvalidFile([problem]) from None


def with_lists(plant: Plant, texts: Mapping[PinningList, str | None]) -> Plant:
    """The same plant, with no more need of a file beside it."""
    parts = {part.name: getattr(plant, part.name) for part in fields(Plant)}
    return _PlantWithLists(**parts, list_texts=texts)


def path_to_update(plant: Plant, which: PinningList) -> Path:
    if (path := list_path(plant, which)) is None:
        suggested = Path(plant.source.document.name).stem + which.usual_ending
        raise UsageError(f"the plant names no {which.title}. Add '{which.key}: {suggested}' to it.")
    return path


def is_unwritten(path: Path) -> bool:
    return not path.exists() or path.stat().st_size == 0


def require_format(sheet: Sheet, line: int, row: Row, known: int) -> None:
    version = whole_number(row.get("format", ""))
    if row["element"] and version not in ("", str(known)):
        message = f"the row is in format {version}, and this release reads format {known}"
        sheet.report(line, message, f"Upgrade Consenso, or write {known} if that was meant.")
        sheet.raise_problems()


def stop_if_hopeless(sheet: Sheet, line: int) -> None:
    if len(sheet.problems) >= MAX_PROBLEMS:
        sheet.report(line, f"stopped after {MAX_PROBLEMS} mistakes", "Mend those first.")
        sheet.raise_problems()


def filled(row: Row, column: str) -> str:
    if not row[column]:
        raise Mistake(f"its '{column}' is empty", "Fill it in.")
    return row[column]
