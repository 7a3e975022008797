"""The same rungs, in the same state, on pyrung's compiled runner."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any
from unittest import mock

from consenso.assurance.scenario.bench import Bench
from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Timer
from consenso.kernel.scan import Machine, ScanInput
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from consenso_bench.offline import require_two_channels, time_scans
from consenso_bench.samples import Spread, spread

ROUNDS = 10
STEP_S = 1
SETTLING_STEPS = 8


@dataclass(frozen=True)
class AgainstPyrung:
    version: str
    ours: Spread
    runner: Spread
    """`CompiledPLC.step`."""
    replay: Spread
    """`CompiledPLC.step_replay`, which keeps no state for its caller to read."""
    coils: int
    coils_that_differ: int
    """After both have settled from a cold start, on the inputs of the plant at rest."""


def measure_against_pyrung(path: Path, rounds: int = ROUNDS) -> AgainstPyrung:
    # pyrung imports a Modbus server that it does not use here, whose base class pymodbus dropped.
    with mock.patch("pymodbus.datastore.ModbusBaseDeviceContext", object, create=True):
        import pyrung
        from pyrung.core.compiled_plc import CompiledPLC

    require_two_channels()
    # Only to get there sooner: it is on again for the timing.
    gc.disable()
    plant = load_plant(path)
    bench = Bench(plant, build_logic(plant))
    program, state = bench.logic.program, bench.machine
    bench.come_to_rest()
    inputs = {relay.slot: state.relays[relay.slot] == 1 for relay in program.inputs}
    translation = _Translation(pyrung, program)
    theirs = CompiledPLC(translation.program, dt=STEP_S)
    gc.freeze()
    gc.enable()
    names = [tag.name for tag in translation.tags]
    theirs.patch({names[slot]: True for slot, level in inputs.items() if level})
    state = bench.machine = Machine(bench.logic, two_channels=True)
    for step in range(SETTLING_STEPS):
        state.step(ScanInput(step * STEP_S * 10**9, inputs))
        tags = theirs.step().tags
    differ = sum(bool(tags[names[slot]]) != state.relays[slot] for slot in program.writers)
    # By turns, so that whatever else the machine does slows both alike.
    ours, runner, replay = [], [], []
    for _ in range(rounds):
        ours.append(round(time_scans(bench, 50).median_ms * 1e6))
        runner += _times(theirs.step)
        replay += _times(theirs.step_replay)
    figures = spread(ours), spread(runner), spread(replay)
    return AgainstPyrung(version("pyrung"), *figures, len(program.writers), differ)


def _times(step: Callable[[], object]) -> list[int]:
    times = []
    for _ in range(3):
        began = time.thread_time_ns()
        step()
        times.append(time.thread_time_ns() - began)
    return times


class _Translation:
    def __init__(self, pyrung: Any, program: Program) -> None:
        self._pyrung = pyrung
        self._known: dict[tuple[Expr, bool], Any] = {}
        self._never = pyrung.Bool("Never")
        timers = {
            rung.coil.slot: pyrung.Timer.clone(f"T{rung.index}")
            for rung in program.rungs
            if isinstance(rung, Timer)
        }
        self.tags = [
            timers[slot].Done if slot in timers else pyrung.Bool(f"R{slot}")
            for slot in range(len(program.relays))
        ]
        with pyrung.Program(strict=False) as self.program:
            for rung in program.rungs:
                match rung:
                    case Coil():
                        self._out(rung.coil, rung.condition)
                    case Latch():
                        self._out(rung.coil, (rung.coil | rung.condition) & ~rung.reset)
                    case Edge(condition=now, memory=was):
                        self._out(rung.coil, now & ~was if rung.rising else was & ~now)
                        self._out(was, now)
                    case Timer():
                        with pyrung.Rung(self._condition(rung.condition)):
                            pyrung.on_delay(timers[rung.coil.slot], *_preset(rung.preset_ns))
                    case Count():
                        count = pyrung.Dint(f"C{rung.counter.index}")
                        with pyrung.Rung(self._condition(rung.condition)):
                            pyrung.calc(count + 1, count)

    def _out(self, coil: Relay, condition: Expr) -> None:
        with self._pyrung.Rung(self._condition(condition)):
            self._pyrung.out(self.tags[coil.slot])

    def _condition(self, expr: Expr, conducts: bool = True) -> Any:
        """pyrung inverts only single contacts, so an inversion is pushed down to those."""
        if (known := self._known.get((expr, conducts))) is not None:
            return known
        if isinstance(expr, Not):
            return self._condition(expr.term, not conducts)
        if isinstance(expr, Relay):
            found = self.tags[expr.slot] if conducts else ~self.tags[expr.slot]
        elif isinstance(expr, Constant):
            found = ~self._never if expr.value == conducts else self._never
        else:
            assert isinstance(expr, Series | Parallel)
            join = self._pyrung.And if isinstance(expr, Series) == conducts else self._pyrung.Or
            found = join(*(self._condition(term, conducts) for term in expr.terms))
        self._known[expr, conducts] = found
        return found


def _preset(nanoseconds: int) -> Sequence[int | str]:
    """Its timers count to 32,767."""
    milliseconds = nanoseconds // 10**6
    return (milliseconds, "ms") if milliseconds < 2**15 else (milliseconds // 1000, "sec")
