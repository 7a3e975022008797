"""The C that the channels are timed against means what the rungs mean."""

import random
import shutil

import pytest

from consenso.kernel.ladder.interpreter import interpret
from consenso.kernel.ladder.tables import RungKind
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from consenso_bench import compiled_c
from consenso_bench.against_c import compare
from consenso_bench.compiled_c import CompiledRungs
from consenso_bench.errors import BenchError
from consenso_bench.traffic import record_traffic
from support.plants import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


@pytest.fixture(scope="module")
def plant():
    return load_plant(ROOT / "tools" / "soak" / "plant.yaml")


@pytest.fixture(scope="module")
def logic(plant, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        # Optimising would take most of a minute.
        patch.setattr(compiled_c, "FLAGS", ("-O0", "-fPIC"))
        yield build_logic(plant)


def test_it_follows_the_interpreter_on_random_inputs(logic):
    program, chance = logic.program, random.Random(1)
    assert {RungKind.LATCH, RungKind.RISING, RungKind.TIMER} <= set(program.tables.kinds)
    state = program.initial_state()
    compiled = CompiledRungs(program.tables, state)
    for second in range(100):
        levels = {relay.slot: chance.random() < 0.7 for relay in chance.sample(program.inputs, 20)}
        for slot, level in levels.items():
            state.relays[slot] = level
        interpret(program, state, second * 10**9)
        compiled.latch(levels)
        compiled.scan(second * 10**9)
        assert (compiled.relays, list(compiled.counts)) == (state.relays, state.counts)


def test_it_replays_recorded_traffic_and_a_difference_is_an_error(plant, logic):
    traffic = record_traffic(plant, logic, warm_up_s=0, seconds=20)
    sound, broken = (CompiledRungs(logic.program.tables, traffic.start) for _ in range(2))
    assert compare([CompiledRungs(logic.program.tables, traffic.start)], traffic)
    broken.latch = lambda levels: None
    with pytest.raises(BenchError, match="differ after scan"):
        compare([sound, broken], traffic)
