"""Tests one input: the equipment is made to say yes and then no, and we see what followed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set

from consenso.controller.field.polled import MAX_PULSES_PER_POLL
from consenso.engineering.checkout.dialogue import Dialogue, spell_wire
from consenso.engineering.checkout.live_modules import LiveModules, Wire
from consenso.engineering.checkout.record import Checkpoint, WireFinding, WireResult
from consenso.logic.registers import REGISTER_BITS

Levels = Mapping[Wire, bool]


async def check_input(point: Checkpoint, modules: LiveModules, person: Dialogue) -> WireFinding:
    if point.is_number:
        first, second = "See that no axle is moving", "Pass an axle that it must count"
    else:
        first, second = f"Make this TRUE: {point.meaning}", "Now make it FALSE, and keep it so"
    readings = []
    for task in (first, second):
        if await person.choose(f"{task}.", ["", "skip"]) == "skip":
            return WireFinding(WireResult.SKIPPED)
        await person.settle()
        readings.append(dict(modules.levels))
        if task is first:
            await modules.forget_pulses()
    if point.is_number:
        return _judge_number(point, *readings)
    return _judge(point, readings[0], readings[1], modules.pulsed)


def _judge(point: Checkpoint, true: Levels, false: Levels, pulsed: Set[Wire]) -> WireFinding:
    own = point.terminals[0].wire
    moved = [wire for wire in true if wire != own and true[wire] != false[wire]]
    fell = [wire for wire in moved if true[wire]]
    # An element's own inputs may well move together, as a signal's do when it goes dark.
    strangers = [wire for wire in moved if wire[0] != point.element]
    if true[own] and not false[own]:
        if strangers:
            return WireFinding(WireResult.BRIDGED, f"{spell_wires(strangers)} moved with it")
        if len(point.channels) > 1 and own not in pulsed:
            catcher = point.channels[1].role
            if pulsed:
                return WireFinding(
                    WireResult.CROSSED, f"the {catcher} of {spell_wires(pulsed)} caught its pulse"
                )
            return WireFinding(WireResult.DEAD, f"its {catcher} caught nothing")
        return WireFinding(WireResult.OK)
    if true[own] == false[own]:
        if suspects := fell or strangers:
            return WireFinding(WireResult.CROSSED, f"{spell_wires(suspects)} moved in its place")
        return WireFinding(WireResult.DEAD, f"it stayed at {true[own]:d}")
    if fell:
        return WireFinding(
            WireResult.CROSSED, f"it went the wrong way, and {spell_wires(fell)} the right way"
        )
    return WireFinding(WireResult.INVERTED, "it read 0 for true, and 1 for false")


def _judge_number(point: Checkpoint, before: Levels, after: Levels) -> WireFinding:
    wires = [terminal.wire for terminal in point.terminals]
    old, new = (
        sum(levels[wire] << bit for bit, wire in enumerate(wires)) for levels in (before, after)
    )
    counted = (new - old) % (1 << REGISTER_BITS)
    if not counted:
        if moved := [wire for wire in before if before[wire] != after[wire]]:
            return WireFinding(WireResult.CROSSED, f"{spell_wires(moved)} moved in its place")
        return WireFinding(WireResult.DEAD, f"it stayed at {old}")
    if counted > MAX_PULSES_PER_POLL:
        return WireFinding(WireResult.CROSSED, f"it went from {old} to {new}: check its bits")
    return WireFinding(WireResult.OK, f"it counted {counted}")


def spell_wires(wires: Iterable[Wire]) -> str:
    return ", ".join(map(spell_wire, sorted(wires)))
