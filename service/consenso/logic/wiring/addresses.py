"""The two ways in which a Modbus address is written.

An *address* counts from 0, as on the wire. A *reference* counts from 1, after a digit that names
the table: holding register 0 is 40001, or 400001. Mixing them up shifts a whole cabinet by one
terminal, so whatever could be either is refused.
"""

from __future__ import annotations

import re

from consenso.base.problems import Mistake
from consenso.kernel.wiring.tables import ADDRESSES, Table

_PREFIXES = {
    Table.COIL: 0,
    Table.DISCRETE_INPUT: 1,
    Table.INPUT_REGISTER: 3,
    Table.HOLDING_REGISTER: 4,
}


def reference(table: Table, address: int) -> str:
    return f"{_PREFIXES[table]}{address + 1:0{4 if address < 9999 else 5}d}"


def spell_address(table: Table, address: int) -> str:
    return f"0x{address:04X}" if _could_be_reference(table, str(address)) else str(address)


def parse_address(table: Table, text: str) -> int:
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", text):
        return _in_range(int(text, 16), text, "0 to 65535")
    number = _whole_number(text, "an address")
    if _could_be_reference(table, text):
        in_hex = f" For address {number} itself, write 0x{number:04X}." * (number < ADDRESSES)
        raise Mistake(
            f"'{text}' looks like a reference that counts from 1, but 'address' counts from 0",
            f"Write {int(text[1:]) - 1}, or name the column 'reference' and use them all through."
            + in_hex,
        )
    return _in_range(number, text, "0 to 65535")


def parse_reference(table: Table, text: str) -> int:
    number = _whole_number(text, "a reference")
    span = f"{reference(table, 0)} to {reference(table, ADDRESSES - 1)}"
    # A spreadsheet strips the zeros from a coil's 00001.
    if table is Table.COIL:
        return _in_range(number - 1, text, span)
    if not _could_be_reference(table, text):
        raise Mistake(f"'{text}' is not the reference of a {table}", f"They run from {span}.")
    return _in_range(int(text[1:]) - 1, text, span)


def _could_be_reference(table: Table, text: str) -> bool:
    return len(text) in (5, 6) and text[0] == str(_PREFIXES[table]) and int(text[1:]) > 0


def _whole_number(text: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        mend = "Write a whole number with no separator. A register's bit goes under 'bit'."
        raise Mistake(f"'{text}' is not {what}", mend)
    return int(text)


def _in_range(address: int, text: str, span: str) -> int:
    if not 0 <= address < ADDRESSES:
        raise Mistake(f"'{text}' is out of range", f"They run from {span}.")
    return address
