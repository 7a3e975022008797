"""The plant's program for a PLC: the rungs, and around them what the daemon does in each scan."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

from consenso.base.wording import say
from consenso.engineering.export.iec.identifiers import Key
from consenso.engineering.export.iec.plcopen import write_plcopen
from consenso.engineering.export.iec.structured_text import write_structured_text
from consenso.engineering.export.iec.unit import (
    Comment,
    PlcVariable,
    ProgramUnit,
    Scope,
    counter_key,
)
from consenso.kernel.declarations import Indication, Logic, Terminal, ValueType
from consenso.kernel.ladder import Relay, any_of
from consenso.kernel.wiring.channels import HEARTBEAT
from consenso.logic.wiring.io_list import WiringRow, wiring_rows
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import Plant

PERIOD_MS = 50
_BITS = 8


def write_st(plant: Plant, logic: Logic) -> bytes:
    return write_structured_text(plc_unit(plant, logic))


def write_plcopen_project(plant: Plant, logic: Logic) -> bytes:
    unit, now = plc_unit(plant, logic), datetime.now(UTC)
    return write_plcopen(unit, period_ms=PERIOD_MS, version=version("consenso"), created=now)


def plc_unit(plant: Plant, logic: Logic) -> ProgramUnit:
    unit = ProgramUnit(
        plant.name,
        [
            f"The interlocking of plant {plant.name}, exported by Consenso {version('consenso')}.",
            "It is not certified, and must not protect real trains or road users.",
            f"Call it from one cyclic task, about every {PERIOD_MS} ms.",
            "On I_ and Q_ variables FALSE is the restrictive state, unless marked inverted.",
        ],
    )
    rows = list(wiring_rows(wire(plant, logic)))
    supplied = {*_read_field(unit, plant, logic, rows), *_take_commands(unit, logic)}
    _read_others(unit, [relay for relay in logic.program.inputs if relay not in supplied])
    unit.add_rungs(logic.program)
    _write_field(unit, logic, rows)
    _indicate(unit, logic)
    # What is to be connected goes at the top of the file.
    unit.blocks.sort(
        key=lambda block: block.scope is Scope.LOCAL and not block.variables[0].address
    )
    return unit


def _terminals(logic: Logic, direction: str) -> dict[tuple[str, str], Terminal]:
    return {
        (ref.path, terminal.name): terminal
        for ref, element in logic.elements.items()
        for terminal in (element.inputs if direction == "input" else element.outputs)
    }


def _located(rows: Iterable[WiringRow], letter: str) -> Iterator[tuple[WiringRow, PlcVariable]]:
    """Each module starts on a new byte, with its terminals in the order of their addresses."""
    bit = 0
    for module, own in itertools.groupby(rows, key=lambda row: row.module):
        bit += -bit % _BITS
        for row in sorted(own, key=lambda row: (row.table, row.address, row.bit or 0)):
            name = f"{row.element}/{row.terminal}"
            comment = f"{name}: {row.meaning}. Module {module}, {row.table} {row.address}"
            comment += "" if row.bit is None else f", bit {row.bit}"
            comment += ", inverted: FALSE says so" if row.inverted else ""
            address = f"%{letter}X{bit // _BITS}.{bit % _BITS}"
            yield row, PlcVariable((letter, name), comment, address=address)
            bit += 1


def _read_modules(unit: ProgramUnit, plant: Plant, logic: Logic) -> dict[str, Relay]:
    """Gives, for each element, the relay that says whether its inputs count."""
    lives = []
    for ref, live in logic.module_live.items():
        lives.append(PlcVariable(("LIVE", ref.path), f"{ref.path}: TRUE while its data is fresh"))
        unit.assign(live, lives[-1].key)
    unit.declare(Scope.INPUT, "Modules. Set these from the diagnostics of the fieldbus", lives)
    trusted_by: dict[str, Relay] = {}
    for ref, module in plant.modules.items():
        whole = logic.module_live[ref]
        trusted_by |= {element.path: whole for element in module.serves}
        for carrier in module.carriers:
            if carrier != ref:
                unit.assign(whole, whole & logic.module_live[carrier])
    return trusted_by


def _read_field(
    unit: ProgramUnit, plant: Plant, logic: Logic, rows: Sequence[WiringRow]
) -> Iterator[Relay]:
    unit.statements.append(Comment("Inputs. Those of a lost module read restrictive, GEN-1"))
    trusted_by = _read_modules(unit, plant, logic)
    yield from logic.module_live.values()
    terminals = _terminals(logic, "input")
    # Pulse counters and a pushing PLC's heartbeat make up for slow polling, and are left out.
    levels = [row for row in rows if (row.element, row.terminal) in terminals and not row.mode]
    inputs = []
    for row, variable in _located(levels, "I"):
        terminal = terminals[row.element, row.terminal]
        hint = ". Hold a short pulse until a scan has read it" if terminal.momentary else ""
        inputs.append(replace(variable, comment=variable.comment + hint))
        sense = "NOT " if row.inverted else ""
        unit.assign(terminal.relay, sense, variable.key, " AND ", trusted_by[row.element])
        yield terminal.relay
    unit.declare(Scope.LOCAL, "Field inputs", inputs)


def _take_commands(unit: ProgramUnit, logic: Logic) -> Iterator[Relay]:
    unit.statements.append(Comment("Commands. Each lasts for the scan of its rising edge, GEN-5"))
    inputs, memories = [], []
    terms: dict[Relay, list[str | Key | Relay]] = defaultdict(list)
    for path, command in logic.commands().items():
        given = PlcVariable(("CMD", path), f"{path}: {say(command.about)}")
        # Starting TRUE, so that a button that is stuck at power-up commands nothing.
        before = PlcVariable(("WAS", path), initial="TRUE")
        inputs.append(given)
        memories.append(before)
        unit.assign(command.request, given.key, " AND NOT ", before.key)
        unit.assign(before.key, given.key)
        yield command.request
        for argument in command.arguments:
            name = f"{path}/{argument.name}"
            when = "it was given" if argument.type is ValueType.TEXT else "declared"
            inputs.append(
                PlcVariable(("ARG", name), f"{name}: {say(argument.about)}. TRUE if {when}")
            )
            terms[argument.relay] += [" OR ", inputs[-1].key, " AND ", command.request]
    for relay, parts in terms.items():
        unit.assign(relay, *parts[1:])
        yield relay
    unit.declare(Scope.INPUT, "Commands, each with its arguments", inputs)
    unit.declare(Scope.LOCAL, "The commands as they were in the last scan", memories)


def _read_others(unit: ProgramUnit, relays: Sequence[Relay]) -> None:
    variables = [PlcVariable(("SYS", relay.name), relay.name) for relay in relays]
    unit.declare(Scope.INPUT, "What the controller says of itself. FALSE is normal", variables)
    for relay, variable in zip(relays, variables, strict=True):
        unit.assign(relay, variable.key)


def _write_field(unit: ProgramUnit, logic: Logic, rows: Sequence[WiringRow]) -> None:
    unit.statements.append(Comment("Outputs"))
    terminals = _terminals(logic, "output")
    outputs = list(_located((row for row in rows if row.direction == "output"), "Q"))
    for row, variable in outputs:
        if row.terminal == HEARTBEAT:
            unit.assign(variable.key, "NOT ", variable.key)
        else:
            unit.assign(variable.key, terminals[row.element, row.terminal].relay)
    unit.declare(Scope.LOCAL, "Field outputs", [variable for _, variable in outputs])


def _indicate(unit: ProgramUnit, logic: Logic) -> None:
    unit.statements.append(Comment("Indications and alarms. They decide nothing"))
    shown = [member for member in logic.indications() if member.type is not ValueType.TEXT]
    unit.declare(Scope.OUTPUT, "Indications and alarms", [_show(unit, member) for member in shown])


def _show(unit: ProgramUnit, indication: Indication) -> PlcVariable:
    path = indication.element.member(indication.name)
    key = ("ALM" if indication.is_alarm else "IND", path)
    comment = f"{path}: {say(indication.about)}"
    if indication.counter:
        unit.assign(key, counter_key(indication.counter))
        return PlcVariable(key, comment, "UDINT")
    if indication.type is ValueType.BOOLEAN:
        unit.assign(key, any_of(condition for condition, _ in indication.cases))
        return PlcVariable(key, comment)
    choices = indication.choices
    for position, (condition, value) in enumerate(indication.cases):
        word = "ELSIF " if position else "IF "
        unit.statements.append((word, condition, " THEN ", key, f" := {choices.index(value)};"))
    otherwise = ("ELSE ", key, " := 0; END_IF;") if indication.cases else (key, " := 0;")
    unit.statements.append(otherwise)
    numbered = ", ".join(f"{number} {word}" for number, word in enumerate(choices))
    return PlcVariable(key, f"{comment}: {numbered}", "INT")
