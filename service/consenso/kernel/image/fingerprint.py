"""Tells one program from another: a proof, a state or a journal fits only its own."""

from __future__ import annotations

import hashlib

import msgspec

from consenso.kernel.declarations import Logic
from consenso.kernel.image.columns import pack_numbers, pack_texts
from consenso.kernel.image.layout import StoredNames
from consenso.kernel.image.relay_names import pack_names
from consenso.kernel.image.stored_program import ProgramOfImage
from consenso.kernel.ladder import Program
from consenso.kernel.ladder.tables import Tables


def fingerprint_of(logic: Logic, tables: Tables | None = None) -> str:
    """Covers every name, contact and time, and which relays face the world.

    It leaves out wording, the plant's text, addresses and the order that gives them. A caller that
    has just made the program's tables can pass them, to save making them again.
    """
    program = logic.program
    tables = tables or program.tables
    names = packed_relay_names(program)
    columns = (tables.term_starts, tables.terms, tables.conditions, tables.targets, tables.operands)
    parts: list[bytes | memoryview] = [
        names.halves,
        names.heads,
        names.tails,
        pack_texts(counter.name for counter in program.counters),
        tables.parallel,
        tables.kinds,
        *map(pack_numbers, columns),
        pack_numbers(tables.presets_ns, "q"),
        msgspec.msgpack.encode(_face(logic)),
    ]
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def packed_relay_names(program: Program) -> StoredNames:
    if isinstance(program, ProgramOfImage):
        return program.relay_names.packed()
    return pack_names(relay.name for relay in program.relays)


def _face(logic: Logic) -> list[object]:
    terminals = [
        (
            ref.path,
            sorted((wire.name, wire.relay.slot, wire.momentary) for wire in element.inputs),
            sorted((wire.name, wire.relay.slot, wire.permits) for wire in element.outputs),
        )
        for ref, element in logic.elements.items()
        if element.inputs or element.outputs
    ]
    commands = [
        (
            path,
            command.request.slot,
            command.accepted.slot,
            [(argument.name, argument.relay.slot) for argument in command.arguments],
            command.restricts,
        )
        for path, command in logic.commands().items()
    ]
    links = [
        (
            neighbour,
            end.live.slot,
            [relay.slot for relay in end.sent],
            [relay.slot for relay in end.received],
            sorted(end.forwarded),
            end.interface,
        )
        for neighbour, end in logic.links.items()
    ]
    modules = [(ref.path, relay.slot) for ref, relay in logic.module_live.items()]
    return [sorted(terminals), sorted(commands), links, modules, logic.restart.slot]
