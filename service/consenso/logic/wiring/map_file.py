"""The pinned map of the daemon's Modbus server, as a CSV file, format 1. See docs/modbus.md.

Each daemon has a server of its own. So a row with no `area` is for the daemon that runs the whole
plant, and a row with a station there is for that station's daemon.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from consenso.base.files.spreadsheet import Sheet, whole_number
from consenso.base.keywords import choose
from consenso.base.names import Ref, fold
from consenso.base.problems import Mistake, UsageError, suggest
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring import server_map
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.server_map import Pin, Place, ServerRegion
from consenso.kernel.wiring.tables import Table
from consenso.logic.wiring import lists
from consenso.logic.wiring.addresses import parse_address, parse_reference
from consenso.plant.areas import share
from consenso.plant.model import Plant

FORMAT = 1
NEEDED = ("table", "element", "member")
COLUMNS = (
    *("area", "table", "address", "reference", "access", "element", "member"),
    *("meaning", "note", "format"),
)
_NOTATIONS = {"address": parse_address, "reference": parse_reference}
_UPDATE = f"'consenso io' with {lists.MODBUS_MAP.flags}"


class MapRow(NamedTuple):
    line: int
    table: Table
    address: int
    element: str
    member: str


class _Member(NamedTuple):
    """Something that the server shows, and where it may be."""

    element: Ref | None
    name: str
    region: ServerRegion
    is_fixed: bool
    """The scan's status, or what the wiring places for a pushing PLC. A row only confirms it."""
    edition: int = 1


def pins_of(plant: Plant, logic: Logic, wirings: Sequence[ModuleWiring]) -> list[Pin]:
    """Raises InvalidFile with every mistake in the rows of this plant or share."""
    if lists.list_path(plant, lists.MODBUS_MAP) is None:
        return []
    return MapFile(plant).require_complete(plant.area, logic, wirings)


class MapFile:
    def __init__(self, plant: Plant) -> None:
        name = str(lists.list_path(plant, lists.MODBUS_MAP))
        text = lists.list_text(plant, lists.MODBUS_MAP) or ""
        self.sheet = sheet = Sheet(name, text, COLUMNS, NEEDED, ("area",))
        self.rows: dict[str | None, dict[Place, MapRow]] = defaultdict(dict)
        """By the daemon's station."""
        self.gone: list[MapRow] = []
        """Those met so far that name something which the plant no longer has."""
        self.newer: list[tuple[Ref, str]] = []
        """Members with no row that a later release has added. They must not stop an upgrade."""
        self._plant = plant
        if _NOTATIONS.keys().isdisjoint(sheet.columns):
            mend = "'address' counts from 0, and 'reference' is like 00001 or 30001."
            sheet.report(sheet.header_line, "it needs a column 'address' or 'reference'", mend)
            sheet.raise_problems()
        for line, row in sheet.rows():
            lists.require_format(sheet, line, row, FORMAT)
            try:
                self._add(line, row)
            except Mistake as mistake:
                sheet.report(line, mistake.message, mistake.mend, row["element"])
            lists.stop_if_hopeless(sheet, line)
        sheet.raise_problems()

    def stations(self) -> list[str]:
        """Those that have rows of their own."""
        return [station for station, rows in self.rows.items() if station and rows]

    def require_complete(
        self, area: str | None, logic: Logic, wirings: Sequence[ModuleWiring]
    ) -> list[Pin]:
        sheet, area = self.sheet, self._daemon(area)
        whose = f"{area}'s daemon" if area else "the whole plant"
        if not self.rows[area]:
            column = "Add a column 'area'. " if area and "area" not in sheet.columns else ""
            sheet.report(
                sheet.header_line, f"it has no rows for {whose}", f"{column}Run {_UPDATE}."
            )
            sheet.raise_problems()
        pins, missing = self.match(area, logic, wirings)
        for element, name in missing:
            mend = f"Add a row, or run {_UPDATE}."
            message = f"{name} is not in the map of {whose}"
            sheet.report(sheet.header_line, message, mend, element.path)
            lists.stop_if_hopeless(sheet, sheet.header_line)
        sheet.raise_problems()
        return pins

    def match(
        self, area: str | None, logic: Logic, wirings: Sequence[ModuleWiring]
    ) -> tuple[list[Pin], list[tuple[Ref, str]]]:
        """One daemon's pins, and the members that should have a row. Raises InvalidFile."""
        server = _Server(logic, wirings)
        listed: dict[_Member, int] = {}
        pins = []
        for row in self.rows[area].values():
            try:
                member = server.member_in(row)
                if member and listed.setdefault(member, row.line) != row.line:
                    message = f"{member.name} is listed on line {listed[member]} too"
                    raise Mistake(message, "Remove one.")
            except Mistake as mistake:
                self.sheet.report(row.line, mistake.message, mistake.mend, row.element)
                lists.stop_if_hopeless(self.sheet, row.line)
                continue
            if member is None:
                self.gone += [row] if row.member else []
                pins.append(Pin(row.table, row.address, None))
            elif member.element and not member.is_fixed:
                pins.append(Pin(row.table, row.address, (member.element, member.name)))
        self.sheet.raise_problems()
        known, missing = (
            max((member.edition for member in listed), default=1),
            list[tuple[Ref, str]](),
        )
        for member in server.members:
            if member.element and member not in listed:
                (self.newer if member.edition > known else missing).append(
                    (member.element, member.name)
                )
        return pins, missing

    def _daemon(self, area: str | None) -> str | None:
        """A plant's only station runs all of it."""
        return area if len(self._plant.stations) > 1 else None

    def _add(self, line: int, row: lists.Row) -> None:
        area = row.get("area") or None
        if area and area not in self.rows:
            try:
                share(self._plant, area)
            except UsageError as error:
                raise Mistake(str(error).rstrip("."), "Mend its 'area', or remove it.") from None
        table = Table(choose(lists.filled(row, "table"), list(Table), "table"))
        typed = {name: whole_number(row[name]) for name in _NOTATIONS if row.get(name)}
        addresses = {_NOTATIONS[name](table, text) for name, text in typed.items()}
        if not addresses:
            raise Mistake("it has no address", "Fill it in.")
        if len(addresses) > 1:
            message = f"address {typed['address']} is not reference {typed['reference']}"
            raise Mistake(message, "Mend one, or empty it.")
        if row["element"]:
            lists.filled(row, "member")
        own = MapRow(line, table, addresses.pop(), row["element"], row["member"])
        other = self.rows[self._daemon(area)].setdefault((table, own.address), own)
        if other is not own:
            raise Mistake(
                f"{table} {own.address} is on line {other.line} too", "Give each its own."
            )


class _Server:
    """What one daemon's server shows."""

    def __init__(self, logic: Logic, wirings: Sequence[ModuleWiring]) -> None:
        contents = server_map.contents(logic, wirings)
        self._regions = list(contents)
        self._fixed = {
            (table, at): _Member(*server_map.member_of(cell), ServerRegion(table, at, at + 1), True)
            for (table, at), cell in server_map.fixed_cells(wirings).items()
        }
        self.members = [
            _Member(cell.element, cell.name, region, False, cell.edition)
            for region, content in contents.items()
            for cell in content
        ] + list(self._fixed.values())
        self._by_name: dict[tuple[str, str], list[_Member]] = defaultdict(list)
        for member in self.members:
            self._by_name[member.element.id if member.element else "", fold(member.name)] += [
                member
            ]

    def member_in(self, row: MapRow) -> _Member | None:
        """None for a spare row, and for one whose member is gone."""
        place = row.table, row.address
        named = [
            member
            for member in self._by_name.get((row.element.rpartition("/")[2], fold(row.member)), ())
            if member.element is None or member.element.is_named(row.element)
        ]
        here = [member for member in named if member.region.holds(*place)]
        if (fixed := self._fixed.get(place)) and fixed not in here:
            message = (
                f"{row.table} {row.address} is that of {fixed.element or 'the scan'} {fixed.name}"
            )
            raise Mistake(message, _PUSHED if fixed.element else "Choose another address.")
        if len(here) > 1:
            paths = " or ".join(member.element.path for member in here if member.element)
            raise Mistake(f"'{row.element}' names more than one element", f"Write {paths}.")
        if named and not here:
            spans = " or ".join(_span(member.region) for member in named)
            is_pushed = any(member.is_fixed and member.element for member in named)
            message = f"{row.member} cannot be at {row.table} {row.address}"
            raise Mistake(message, f"It belongs at {spans}. {_PUSHED * is_pushed}".strip())
        if not named and row.member and not row.element:
            names = (member.name for member in self._fixed.values() if not member.element)
            raise Mistake(f"{row.member} has no element", suggest(row.member, names))
        if not named and not any(region.holds(*place) for region in self._regions):
            spans = ", ".join(map(_span, self._regions))
            raise Mistake(f"{row.table} {row.address} cannot be spare", f"Keep to {spans}.")
        return here[0] if here else None


_PUSHED = "The wiring list places a pushing PLC's terminals: pin them there."


def _span(region: ServerRegion) -> str:
    last = f" to {region.end - 1}" if region.end > region.start + 1 else ""
    return f"{region.table} {region.start}{last}"
