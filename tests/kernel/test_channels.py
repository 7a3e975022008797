"""Both channels against the reference interpreter, on random programs."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Element, Logic, Terminal
from consenso.kernel.ladder import FALSE, TRUE, Ladder, all_of, any_of
from consenso.kernel.scan import Machine, ScanInput
from support.reference_machine import checked_step

SECOND = 1_000_000_000
INPUTS = 4
REF = Ref("A", Kind.SIGNALS, "S")


def logic_of(ladder, outputs=()):
    restart = ladder.input("Restart")
    terminals = [Terminal(REF, relay.name, None, relay) for relay in outputs]
    return Logic(ladder.program(), {REF: Element(REF, outputs=terminals)}, {}, restart)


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
def logics(draw):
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
    return logic_of(ladder, coils[::2])


scans = st.lists(
    st.tuples(
        st.dictionaries(st.integers(0, INPUTS - 1), st.booleans()),
        st.sampled_from([0, 1, SECOND // 2 - 1, SECOND // 2, SECOND, -SECOND]),
        st.sampled_from(["go on"] * 6 + ["restart", "new machine", "take over"]),
    ),
    min_size=5,
    max_size=25,
)


@settings(max_examples=200)
@given(logics(), scans)
def test_both_channels_match_the_interpreter(logic, scans):
    machine, now = Machine(logic, two_channels=True), 0
    for inputs, elapsed, event in scans:
        now += elapsed
        if event == "new machine":
            machine = Machine(logic, machine.state(), two_channels=True)
        if event == "take over":
            state, standing = machine.state(), [slot for slot, up in machine.outputs.items() if up]
            machine = Machine(logic, two_channels=True)
            machine.take_over(state, 0, standing)
        due = machine.next_due_ns
        result = checked_step(machine, ScanInput(now, inputs, restart=event == "restart"))
        assert machine.outputs == {slot: machine.relays[slot] for slot in machine.outputs}
        if event == "go on" and not inputs and elapsed >= 0 and (due is None or now < due):
            assert (result.relays, result.counts, result.timer_starts) == ({}, {}, {})


@pytest.mark.parametrize("seed", range(10))
def test_they_match_it_from_any_state_on_wide_rungs(seed):
    """So a coil that was restored wrong is put right by the first scan."""
    chance, ladder = random.Random(seed), Ladder()
    inputs = [ladder.input(f"in{number}") for number in range(30)]
    coils = [ladder.relay(f"coil{number}") for number in range(30)]

    def network(depth):
        inverted = chance.choice([0, 0.5, 1])
        relays = chance.sample(inputs + coils, chance.choice([1, 2, 12, 40]))
        terms = [~relay if chance.random() < inverted else relay for relay in relays]
        joined = chance.choice([all_of, any_of])(terms + [network(depth - 1) for _ in range(depth)])
        return ~joined if chance.random() < 0.3 else joined

    for coil in coils:
        ladder.rung(coil, network(chance.randrange(3)), rule="")
    logic = logic_of(ladder)
    for share_up in (0, 0.03, 0.5, 0.97, 1) * 3:
        start = logic.program.initial_state()
        start.relays[:] = bytes(chance.random() < share_up for _ in start.relays)
        machine = Machine(logic, start, two_channels=True)
        for _ in range(8):
            moved = {relay.slot: chance.random() < share_up for relay in chance.sample(inputs, 3)}
            checked_step(machine, ScanInput(0, moved))


def test_a_rung_that_is_decided_by_more_relays_than_a_list_holds_still_follows_the_last():
    ladder = Ladder()
    inputs = [ladder.input(f"in{number}") for number in range(7000)]
    coil = ladder.rung("any", any_of(inputs), rule="")
    machine = Machine(logic_of(ladder), two_channels=True)
    for level in (False, False, False, True, True, False):
        checked_step(machine, ScanInput(0, {inputs[-1].slot: level}))
        assert machine.relays[coil.slot] == level


def trace(build, steps):
    """Each step is the two inputs and the time. Gives the coil after each scan."""
    ladder = Ladder()
    coil = build(ladder, ladder.input("a"), ladder.input("b"))
    machine, seen = Machine(logic_of(ladder), two_channels=True), []
    for a, b, now in steps:
        checked_step(machine, ScanInput(now, {0: bool(a), 1: bool(b)}))
        seen.append(machine.relays[coil.slot])
    return seen


def test_latch_holds_and_reset_wins():
    steps = [(0, 0, 0), (1, 0, 0), (0, 0, 0), (1, 1, 0), (0, 0, 0)]
    seen = trace(lambda ladder, a, b: ladder.latch("q", a, reset=b, rule=""), steps)
    assert seen == [0, 1, 1, 0, 0]


def test_edges_last_one_scan():
    steps = [(a, 0, 0) for a in (0, 1, 1, 0, 0, 1)]
    assert trace(lambda ladder, a, _: ladder.rising("q", a, rule=""), steps) == [0, 1, 0, 0, 0, 1]
    assert trace(lambda ladder, a, _: ladder.falling("q", a, rule=""), steps) == [0, 0, 0, 1, 0, 0]


def test_timer_true_at_start_runs_its_whole_time_and_restarts_after_a_break():
    start = 3600 * SECOND
    offsets = [(1, 0), (1, 7 * SECOND - 1), (1, 7 * SECOND), (0, 8 * SECOND), (1, 20 * SECOND)]
    steps = [(a, 0, start + offset) for a, offset in offsets]
    assert trace(lambda ladder, a, _: ladder.timer("q", a, 7, rule=""), steps) == [0, 0, 1, 0, 0]


def test_a_timer_expires_on_time_beside_one_that_flickers_for_ever():
    def build(ladder, a, b):
        ladder.timer("flickers", b, 3600, rule="")
        return ladder.timer("q", a, 100, rule="")

    steps = [(1, second % 2, second * SECOND) for second in range(102)]
    assert trace(build, steps) == [0] * 100 + [1, 1]


def test_a_contact_above_its_coil_reads_the_previous_scan():
    def build(ladder, a, _):
        later = ladder.relay("later")
        earlier = ladder.rung("earlier", later, rule="")
        ladder.rung(later, a, rule="")
        return earlier

    assert trace(build, [(1, 0, 0), (0, 0, 0), (0, 0, 0)]) == [0, 1, 0]


def test_a_program_with_no_rungs_scans():
    result = Machine(logic_of(Ladder()), two_channels=True).step(ScanInput(0))
    assert (result.scan, result.relays, result.disagreement) == (1, {}, None)
