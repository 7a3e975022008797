"""Takes the terminals in turn, from where the record left off."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from consenso.engineering.checkout.dialogue import Dialogue, Quit
from consenso.engineering.checkout.inputs import check_input
from consenso.engineering.checkout.live_modules import LiveModules
from consenso.engineering.checkout.outputs import OutputTester
from consenso.engineering.checkout.record import CheckoutRecord, Checkpoint, WireResult


def still_to_do(points: Sequence[Checkpoint], record: CheckoutRecord) -> list[Checkpoint]:
    """Those never tried come first, and then those that failed or were skipped."""
    results = {point: record.finding(point).result for point in _reverse_first(points)}
    left = [point for point, result in results.items() if result is not WireResult.OK]
    return sorted(left, key=lambda point: results[point] is not WireResult.UNTESTED)


def _reverse_first(points: Sequence[Checkpoint]) -> list[Checkpoint]:
    """Points rest normal. This way each motor is seen to throw them, and they end as they began."""
    at = {(point.element, point.name): number for number, point in enumerate(points)}

    def place(point: Checkpoint) -> float:
        own = at[point.element, point.name]
        return (
            at.get((point.element, "MotorNormal"), own) - 0.5
            if point.name == "MotorReverse"
            else own
        )

    return sorted(points, key=place)


async def walk(
    points: Sequence[Checkpoint],
    record: CheckoutRecord,
    modules: LiveModules,
    person: Dialogue,
    outputs: OutputTester,
) -> None:
    with contextlib.suppress(Quit):
        for number, point in enumerate(points, 1):
            person.say(f"\n{number} of {len(points)}: {point}, {point.place}")
            if point.is_output:
                finding = await outputs.check(point)
            else:
                finding = await check_input(point, modules, person)
            record.add(point, finding)
            person.say(f"  {point}: {': '.join(filter(None, finding))}")


async def watch(points: Sequence[Checkpoint], modules: LiveModules, person: Dialogue) -> None:
    """Shows the inputs live, and writes nothing."""
    for point in points:
        if not point.is_output:
            value = sum(modules.levels[end.wire] << bit for bit, end in enumerate(point.terminals))
            person.say(f"{value}  {point}, {point.place}")
    with contextlib.suppress(Quit):
        await person.ask("Each change is shown as it comes. Enter ends this.")
