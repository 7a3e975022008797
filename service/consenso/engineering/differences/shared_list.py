"""An old plant file often names the wiring list that has since been updated for the new one."""

from __future__ import annotations

from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import wiring_csv, wiring_rows
from consenso.logic.wiring.lists import MODBUS_MAP, WIRING, list_path, list_text, with_lists
from consenso.logic.wiring.terminals import default_channels, wire
from consenso.plant.model import Plant


def without_newer_rows(old: Plant, new: Plant) -> Plant:
    """Both are whole plants, read from files. An update only adds rows, so the rest are old."""
    ours, theirs = list_path(old, WIRING), list_path(new, WIRING)
    if not (ours and theirs and ours.resolve() == theirs.resolve()):
        return old
    had = {(own.wire[0].path, own.wire[1]) for own in default_channels(old, build_logic(old))}
    rows = wiring_rows(wire(new, build_logic(new)))
    text = wiring_csv((row for row in rows if (row.element, row.terminal) in had), one_based=False)
    return with_lists(old, {WIRING: text, MODBUS_MAP: list_text(old, MODBUS_MAP)})
