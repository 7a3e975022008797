"""Tests one output: it is raised for a moment, and the person and the inputs say what worked."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Ref
from consenso.engineering.checkout.dialogue import Dialogue
from consenso.engineering.checkout.inputs import spell_wires
from consenso.engineering.checkout.live_modules import LiveModules, Wire
from consenso.engineering.checkout.record import Checkpoint, WireFinding, WireResult

MOTOR_S = 10.0
_THROWS = {
    "MotorNormal": ("DetectedNormal", "DetectedReverse"),
    "MotorReverse": ("DetectedReverse", "DetectedNormal"),
}
"""For a motor, the input that it must bring up, and the one that it must take away."""
_ANSWERS = {
    "no": WireFinding(WireResult.DEAD, "nothing was seen to work"),
    "inverted": WireFinding(WireResult.INVERTED, "it was seen to work at 0, and to stop at 1"),
}


class OutputTester:
    def __init__(
        self, points: Sequence[Checkpoint], modules: LiveModules, person: Dialogue, seconds: float
    ) -> None:
        """`points` are all those of the modules, and `seconds` is the length of a pulse."""
        self._modules, self._person, self._seconds = modules, person, seconds
        harmless = (p for p in reversed(points) if p.is_output and not p.terminals[0].permits)
        self._probes: dict[Ref, Checkpoint] = {
            point.module.device: point for point in harmless if point.module.read_back
        }
        """For each module not yet tried, an output that lets nothing move."""

    async def check(self, point: Checkpoint) -> WireFinding:
        if not await self._probe(point):
            return WireFinding(WireResult.SKIPPED)
        element, seconds = point.element, self._seconds
        throw = [(element, name) for name in _THROWS.get(point.name, ())]
        throw = [wire for wire in throw if wire in self._modules.levels]
        length = (
            f"until the points are over, at most {MOTOR_S:g} s" if throw else f"for {seconds:g} s"
        )
        answer = "again"
        while answer == "again":
            if not await self._confirmed(f"Raise it {length}? {point.meaning}."):
                return WireFinding(WireResult.SKIPPED)
            before = dict(self._modules.levels)
            moved = await self._pulse(point, throw)
            self._person.say(f"    inputs that moved: {spell_wires(moved) or 'none'}")
            choices = ["yes", "no", "crossed", "inverted", "again"]
            answer = await self._person.choose("Did that work, and nothing else?", choices)
        if answer == "crossed":
            return WireFinding(
                WireResult.CROSSED,
                f"this worked instead: {await self._person.ask('What worked instead?')}",
            )
        if strangers := [wire for wire in moved if wire[0] != element]:
            result = WireResult.CROSSED if strangers == moved else WireResult.BRIDGED
            return WireFinding(result, f"it moved {spell_wires(strangers)}")
        if throw and throw[0] in moved and before[throw[0]]:
            return WireFinding(WireResult.CROSSED, f"it took away {spell_wires(throw[:1])}")
        return _ANSWERS.get(answer, WireFinding(WireResult.OK))

    async def _probe(self, point: Checkpoint) -> bool:
        """A daemon elsewhere that writes only zeros shows itself by taking our output down."""
        device = point.module.device
        if (probe := self._probes.get(device)) is None:
            return True
        seconds = probe.module.timeout
        question = (
            f"First, to see that nobody else writes to {device}: raise {probe} for {seconds:g} s? "
            "If it is wired right, it lets nothing move."
        )
        if not await self._confirmed(question):
            return False
        await self._modules.pulse(probe.channels[0], lambda up_for: up_for >= seconds)
        del self._probes[device]
        return True

    async def _confirmed(self, question: str) -> bool:
        return await self._person.choose(question, ["yes", "no"], afresh=True) == "yes"

    async def _pulse(self, point: Checkpoint, throw: Sequence[Wire]) -> list[Wire]:
        """Gives the inputs that moved. Nothing is printed meanwhile, since that could block."""
        levels = self._modules.levels
        before, moved = dict(levels), dict[Wire, None]()

        def is_over(up_for: float) -> bool:
            moved.update((wire, None) for wire in levels if levels[wire] != before[wire])
            # Points are not left half way, unless they are going the wrong way.
            if throw and not before[throw[0]]:
                under_way = not levels[throw[1]] and up_for < MOTOR_S
                return levels[throw[0]] or (up_for >= self._seconds and not under_way)
            return up_for >= self._seconds

        await self._modules.pulse(point.channels[0], is_over)
        if not throw:
            # Barriers take as long to come back, and must not be laid to the next output.
            await self._modules.poll_for(2 * self._seconds + 0.5, lambda: levels == before)
        return list(moved)
