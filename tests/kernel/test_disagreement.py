"""Bits are flipped in each channel's memory and table while a train runs."""

import functools
import random
import subprocess
import sys
from operator import attrgetter

import pytest

from consenso.assurance.scenario.bench import Bench
from consenso.kernel.channels.every_rung import GROUP_BYTES
from consenso.kernel.commands import Request
from consenso.kernel.scan import Machine, ScanInput, second_channel_trouble
from support.plants import SHORT, Desk

PARTS = {
    "a": (
        "relays",
        "timer_starts",
        "counts",
        "conditions",
        "networks.readers",
        "networks.levels",
        "networks.settling_terms",
    ),
    "b": ("relays", "timer_starts", "counts", "table", "lists", "output_levels"),
}


class Recording(Desk):
    def __init__(self):
        self.steps = []
        super().__init__(SHORT)

    def step(self, given):
        result = Bench.step(self, given)
        self.steps.append((given, dict(self.machine.outputs)))
        return result


@functools.cache
def journey():
    """Every scan of a departure, and the right outputs after each."""
    desk = Recording()
    desk.instruct(train="R", at="A/S2", length="40", acceleration="5", braking="5")
    desk.command("SetRoute", "A/S2-toB")
    desk.command("SetRoute", "B/H-I")
    desk.run(60)
    assert desk.shows("B/I", "Occupied")
    return desk.logic, desk.steps


def memory(machine, channel, part):
    return memoryview(attrgetter(f"channel_{channel}.{part}")(machine)).cast("B")


def until_a_signal_is_clear():
    logic, steps = journey()
    slots = {relay.name: relay.slot for relay in logic.program.relays}
    machine = Machine(logic, two_channels=True)
    for given, _ in steps:
        machine.step(given)
        if machine.outputs[slots["A/Signals/S2/Out.Proceed"]]:
            return machine, slots, ScanInput(given.now_ns)
    raise AssertionError("S2 never cleared")


@pytest.mark.parametrize(("channel", "part"), [(c, part) for c in PARTS for part in PARTS[c]])
def test_a_flipped_bit_is_caught_or_harmless_and_never_drives_a_wrong_output(channel, part):
    logic, steps = journey()
    chance, caught = random.Random(channel + part), 0
    for trial in range(400):
        # Most bits of some parts play no role in this journey, so it can take longer to hit one.
        if trial >= 40 and (caught or part == "lists"):
            break
        machine, flipped_in = Machine(logic, two_channels=True), chance.randrange(len(steps))
        driven = dict(machine.outputs)
        for number, (given, right) in enumerate(steps):
            if number == flipped_in:
                damaged = memory(machine, channel, part)
                damaged[chance.randrange(len(damaged))] ^= 1 << chance.randrange(8)
            driven |= machine.step(given).outputs
            if machine.disagreement:
                assert number >= flipped_in
                assert not any(driven.values())
            else:
                assert driven == right
        caught += machine.disagreement is not None
    # A list that is wrong nearly always just fails to hold, and is made anew.
    assert caught or part == "lists"


def test_lists_that_hold_when_they_should_not_are_caught_at_the_next_change():
    machine, slots, idle = until_a_signal_is_clear()
    for _ in range(3):
        machine.step(idle)
    words = machine.channel_b.lists.cast("I")
    for group in range(0, len(words), GROUP_BYTES // 4):
        # Every entry becomes a copy of the first, so the list covers one row alone.
        for entry in range(group + 6, group + GROUP_BYTES // 4, 2):
            words[entry : entry + 2] = words[group + 4 : group + 6]
    assert not machine.step(idle).disagreement
    result = machine.step(idle._replace(inputs={slots["A/Sections/11/In.Clear"]: False}))
    assert result.disagreement
    assert not any(result.outputs.values())


@pytest.mark.parametrize("channel", PARTS)
def test_a_disagreement_drops_every_output_and_names_the_first_relay(channel):
    machine, slots, idle = until_a_signal_is_clear()
    name = "A/Sections/11/In.Clear"
    memory(machine, channel, "relays")[slots[name]] ^= 1
    result = machine.step(idle)
    assert result.disagreement == ((name, "0", "1") if channel == "a" else (name, "1", "0"))
    assert result.outputs == dict.fromkeys(machine.outputs, False)
    assert not result.relays


@pytest.mark.parametrize("place", ["a", "b", "output image"])
def test_a_bit_that_flips_to_its_next_value_does_not_hide_a_stop(place):
    machine, slots, idle = until_a_signal_is_clear()
    proceed = slots["A/Signals/S2/Out.Proceed"]
    if place == "output image":
        machine._image._driven[list(machine.outputs).index(proceed)] = False
    else:
        memory(machine, place, "relays")[proceed] = False
    stop = Request(machine.logic.commands()["A/Signals/S2/Stop"])
    result = machine.step(idle._replace(requests=[stop]))
    assert result.disagreement.name == "A/Signals/S2/Out.Proceed"
    assert result.outputs[proceed] is False


def test_a_machine_whose_channels_disagreed_drives_nothing_again_and_refuses_commands():
    machine, slots, idle = until_a_signal_is_clear()
    slot = slots["A/Sections/11/In.Clear"]
    machine.channel_b.relays[slot] ^= 1
    machine.step(idle)
    machine.channel_b.relays[:] = machine.relays
    request = next(given.requests for given, _ in journey()[1] if given.requests)
    result = machine.step(idle._replace(requests=request, restart=True))
    assert result.disagreement
    assert [verdict.reason.code for verdict in result.verdicts] == ["channels-disagree"]
    assert not any(machine.outputs.values())


def test_a_network_that_would_loop_for_ever_ends_the_channel_instead():
    logic, steps = journey()
    machine, tables = Machine(logic, two_channels=True), logic.program.tables
    table, terms = machine.channel_b.table, tables.terms.tobytes()
    last_network = 2 * (tables.relay_count + len(tables.parallel) - 1)
    at = bytes(table).index(terms)
    table[at : at + len(terms)] = last_network.to_bytes(4, "little") * len(tables.terms)
    assert "unreachable" in machine.step(steps[0][0]).disagreement.channel_b


@pytest.mark.parametrize(
    "obstacle",
    [
        "sys.modules['wasmtime'] = None",
        # As systemd's MemoryDenyWriteExecute does. Before Linux 6.3 the call fails.
        "ctypes.CDLL(None).prctl(65, 1, 0, 0, 0) and sys.exit(77)",
    ],
)
def test_where_channel_b_cannot_run_the_cause_is_given(obstacle):
    assert second_channel_trouble() == ""
    asking = "from consenso.kernel.scan import second_channel_trouble as why; print(why())"
    command = [sys.executable, "-c", f"import ctypes, sys; {obstacle}; {asking}"]
    answer = subprocess.run(command, capture_output=True, text=True)
    if answer.returncode == 77:
        pytest.skip("this kernel cannot deny executable memory")
    assert answer.stdout.startswith("wasmtime cannot be used: "), answer.stderr


def test_one_channel_alone_drives_the_same_outputs():
    logic, steps = journey()
    machine = Machine(logic)
    for given, right in steps:
        machine.step(given)
        assert machine.outputs == right
