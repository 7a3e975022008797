import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consenso.kernel.ladder import (
    FALSE,
    TRUE,
    Ladder,
    all_of,
    any_of,
    compile_program,
    compiler,
    interpret,
)

SECOND = 1_000_000_000
INPUTS = 4


def networks(relays):
    return st.recursive(
        st.sampled_from([*relays, TRUE, FALSE]),
        lambda inner: st.one_of(
            inner.map(lambda term: ~term),
            st.lists(inner, max_size=3).map(all_of),
            st.lists(inner, max_size=3).map(any_of),
        ),
        max_leaves=6,
    )


@st.composite
def programs(draw):
    """Contacts may be of any relay, so rungs read both this scan's values and the last one's."""
    ladder = Ladder()
    inputs = [ladder.input(f"in{number}") for number in range(INPUTS)]
    coils = [ladder.relay(f"coil{number}") for number in range(draw(st.integers(1, 10)))]
    network = networks(inputs + coils)
    for coil in coils:
        kind = draw(st.sampled_from(["rung", "latch", "rising", "falling", "timer"]))
        if kind == "latch":
            ladder.latch(coil, draw(network), reset=draw(network), rule="")
        elif kind == "timer":
            ladder.timer(coil, draw(network), draw(st.sampled_from([0, 0.5, 1, 2])), rule="")
        else:
            getattr(ladder, kind)(coil, draw(network), rule="")
        if draw(st.booleans()):
            ladder.count(f"count of {coil.name}", draw(network), rule="")
    return ladder.program()


scans = st.lists(
    st.tuples(
        st.lists(st.booleans(), min_size=INPUTS, max_size=INPUTS),
        st.sampled_from([0, 1, SECOND // 2 - 1, SECOND // 2, SECOND]),
    ),
    min_size=5,
    max_size=25,
)


@settings(max_examples=200)
@given(programs(), scans, st.sampled_from([1, 3, 250]))
def test_compiled_scan_matches_the_interpreter(program, scans, piece_size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "RUNGS_PER_PIECE", piece_size)
        scan = compile_program(program)
    compiled, interpreted = program.initial_state(), program.initial_state()
    now = 0
    for inputs, elapsed in scans:
        now += elapsed
        compiled.relays[:INPUTS] = interpreted.relays[:INPUTS] = inputs
        scan(compiled, now)
        interpret(program, interpreted, now)
        assert compiled == interpreted


@pytest.mark.parametrize("seed", range(10))
def test_one_scan_from_any_state_matches_the_interpreter_on_wide_rungs(seed):
    """So no rung is skipped as idle: a coil that was set wrong is put right by the next scan."""
    chance, ladder = random.Random(seed), Ladder()
    inputs = [ladder.input(f"in{number}") for number in range(30)]
    coils = [ladder.relay(f"coil{number}") for number in range(30)]

    def network(depth):
        inverted = chance.choice([0, 0.5, 1])
        relays = chance.sample(inputs + coils, chance.choice([1, 2, 12, 40]))
        terms = [~one if chance.random() < inverted else one for one in relays]
        joined = chance.choice([all_of, any_of])(terms + [network(depth - 1) for _ in range(depth)])
        return ~joined if chance.random() < 0.3 else joined

    for coil in coils:
        ladder.rung(coil, network(chance.randrange(3)), rule="")
    program = ladder.program()
    scan = compile_program(program, frozenset(one.slot for one in inputs[: seed * 3]))
    compiled, interpreted = program.initial_state(), program.initial_state()
    for share_up in (0, 0.03, 0.5, 0.97, 1) * 10:
        relays = [chance.random() < share_up for _ in program.relays]
        compiled.relays[:] = interpreted.relays[:] = relays
        scan(compiled, 0)
        interpret(program, interpreted, 0)
        assert compiled == interpreted


@pytest.fixture(params=["compiled", "interpreted"])
def trace(request):
    def run(build, steps):
        """Each step is the two inputs and the time. Gives the coil after each scan."""
        ladder = Ladder()
        coil = build(ladder, ladder.input("a"), ladder.input("b"))
        program = ladder.program()
        state, compiled, seen = program.initial_state(), compile_program(program), []
        for a, b, now in steps:
            state.relays[:2] = bool(a), bool(b)
            compiled(state, now) if request.param == "compiled" else interpret(program, state, now)
            seen.append(int(state.relays[coil.slot]))
        return seen

    return run


def test_latch_holds_and_reset_wins(trace):
    steps = [(0, 0, 0), (1, 0, 0), (0, 0, 0), (1, 1, 0), (0, 0, 0)]
    assert trace(lambda ladder, a, b: ladder.latch("q", a, reset=b, rule=""), steps) == [
        0,
        1,
        1,
        0,
        0,
    ]


def test_edges_last_one_scan(trace):
    steps = [(a, 0, 0) for a in (0, 1, 1, 0, 0, 1)]
    assert trace(lambda ladder, a, _: ladder.rising("q", a, rule=""), steps) == [0, 1, 0, 0, 0, 1]
    assert trace(lambda ladder, a, _: ladder.falling("q", a, rule=""), steps) == [0, 0, 0, 1, 0, 0]


def test_timer_true_at_start_runs_its_whole_time_and_restarts_after_a_break(trace):
    start = 3600 * SECOND
    offsets = [(1, 0), (1, 7 * SECOND - 1), (1, 7 * SECOND), (0, 8 * SECOND), (1, 20 * SECOND)]
    steps = [(a, 0, start + offset) for a, offset in offsets]
    assert trace(lambda ladder, a, _: ladder.timer("q", a, 7, rule=""), steps) == [0, 0, 1, 0, 0]


def test_a_contact_above_its_coil_reads_the_previous_scan(trace):
    def build(ladder, a, _):
        later = ladder.relay("later")
        earlier = ladder.rung("earlier", later, rule="")
        ladder.rung(later, a, rule="")
        return earlier

    assert trace(build, [(1, 0, 0), (0, 0, 0), (0, 0, 0)]) == [0, 1, 0]


def test_no_name_reaches_the_generated_source():
    ladder = Ladder()
    odd = ladder.input("'); import os #")
    ladder.timer("zebra", ladder.rising("yak", odd, rule="xenon"), 1, rule="xenon")
    ladder.count("walrus", odd, rule="xenon")
    words = set(re.findall(r"[A-Za-z_]+", "".join(compiler.generate_source(ladder.program()))))
    keywords = {"def", "if", "else", "is", "and", "or", "not", "None", "True", "False"}
    assert words <= keywords | {"piece", "r", "t", "c", "now", "x", "k", "v"}
