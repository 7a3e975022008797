"""The wiring list and the Modbus server's map, as rows for people."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from consenso.base.files.spreadsheet import to_csv
from consenso.base.names import Ref
from consenso.base.wording import say
from consenso.kernel.declarations import Indication, Terminal, ValueType
from consenso.kernel.wiring.channels import Channel, ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.modules import Module
from consenso.kernel.wiring.server_map import (
    Cell,
    Heartbeat,
    PushedInput,
    ScanStatus,
    ServerMap,
    Spare,
    member_of,
)
from consenso.kernel.wiring.tables import Table
from consenso.logic.wiring.addresses import reference, spell_address
from consenso.logic.wiring.wiring_file import COLUMNS, FORMAT, direction_of

_MEANINGS = {
    ChannelRole.COUNTER: "Counts its pulses",
    ChannelRole.LATCH: "Is 1 after a pulse, until cleared",
    ChannelRole.HEARTBEAT: "Keeps changing while its writer runs",
}


class WiringRow(NamedTuple):
    module: str
    server: str
    unit: int
    element: str
    terminal: str
    direction: str
    mode: str
    table: Table
    address: int
    reference: str
    bit: int | None
    inverted: bool
    meaning: str

    def as_typed(self) -> dict[str, object]:
        """The cells of a wiring file."""
        return self._asdict() | {
            "address": spell_address(self.table, self.address),
            "bit": "" if self.bit is None else self.bit,
            "inverted": "yes" if self.inverted else "",
            "note": "",
            "format": FORMAT,
        }


class ServerRow(NamedTuple):
    table: Table
    address: int
    reference: str
    access: str
    element: str
    member: str
    meaning: str


def wiring_rows(wirings: Sequence[ModuleWiring]) -> Iterator[WiringRow]:
    """A pushing PLC's terminals are given by their address on the daemon's own server."""
    return channel_rows(
        (channel for wiring in wirings for channel in wiring.channels),
        {wiring.module.ref: wiring.module for wiring in wirings},
        (terminal for wiring in wirings for terminal in (*wiring.inputs, *wiring.outputs)),
    )


def channel_rows(
    channels: Iterable[Channel], modules: Mapping[Ref, Module], terminals: Iterable[Terminal]
) -> Iterator[WiringRow]:
    meanings = {terminal.wire: say(terminal.about) for terminal in terminals}
    for channel in channels:
        module = modules[channel.module]
        yield WiringRow(
            str(module.ref),
            str(module.address or "consenso"),
            module.unit,
            channel.wire[0].path,
            channel.wire[1],
            direction_of(channel, module),
            channel.role if channel.role in (ChannelRole.COUNTER, ChannelRole.LATCH) else "",
            channel.table,
            channel.address,
            reference(channel.table, channel.address),
            channel.bit,
            channel.inverted,
            _MEANINGS.get(channel.role) or meanings[channel.wire],
        )


def spell_place(channels: Iterable[Channel]) -> str:
    """Where one terminal is, with its counter or latch."""
    places = []
    for channel in sorted(channels, key=lambda channel: channel.role is not ChannelRole.INPUT):
        catches = channel.role in (ChannelRole.COUNTER, ChannelRole.LATCH)
        words = [
            *[channel.role] * catches,
            str(channel.module),
            channel.table,
            str(channel.address),
        ]
        words += [f"bit {channel.bit}"] * (channel.bit is not None) + [
            "inverted"
        ] * channel.inverted
        places.append(" ".join(words))
    return ", ".join(places)


def wiring_csv(rows: Iterable[WiringRow], one_based: bool) -> str:
    """With one notation only, so that an edit cannot leave the two at odds."""
    header = [name for name in COLUMNS if name != ("address" if one_based else "reference")]
    return to_csv(header, ([cells[n] for n in header] for cells in map(WiringRow.as_typed, rows)))


def server_rows(cells: ServerMap) -> Iterator[ServerRow]:
    for (table, address), cell in cells.items():
        access = "write" if isinstance(cell, PushedInput | Heartbeat) else "read"
        element, member = member_of(cell)
        path = element.path if element else ""
        yield ServerRow(
            table, address, reference(table, address), access, path, member, _meaning(cell)
        )


def _meaning(cell: Cell) -> str:
    match cell:
        case PushedInput(terminal=terminal):
            return _meaning(terminal)
        case Indication(type=ValueType.CHOICE):
            numbered = ", ".join(f"{n} {word}" for n, word in enumerate(cell.choices))
            return f"{say(cell.about)}: {numbered}"
        case Terminal() | Indication():
            return say(cell.about)
        case Heartbeat():
            return "Must change within the module's timeout"
        case ScanStatus():
            return cell.value
        case Spare():
            return "Spare: it reads 0"
