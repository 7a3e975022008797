"""Two journalled machines in virtual time. One repeats the other's scans, and then takes over."""

import msgspec
import pytest

from consenso.assurance.replay.review import review
from consenso.assurance.scenario.bench import PERIOD_S, scans_in
from consenso.base.reasons import reason
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.search import files_at
from consenso.controller.standby.mirrored import Diverged, MirroredMachine
from consenso.controller.standby.stream import ScanRecord
from support.plants import SHORT, Desk
from support.recorded import RecordedDesk, wait_for

BARRIERS, SIGNAL = "A-B/PL", "A/Signals/S1/Proceed"


class PairedDesk(RecordedDesk):
    """The two machines' clocks are a day apart."""

    def start(self):
        self.machines = [
            MirroredMachine(self.image, self.folder / name, self.limit, PERIOD_S) for name in "ab"
        ]
        self.journalled, self.standby = self.machines
        self.unsent, self.is_cut, self.has_joined = [], False, False
        self.connect(self.journalled.machine)

    def join(self):
        active, standby = self.journalled, self.standby
        wait_for(lambda: not standby.is_storing)
        active.skip_to(standby.scans + 1)
        standing = [slot for slot, is_up in active.machine.outputs.items() if is_up]
        standby.adopt(active.state, active.scans, active.clock_ns, standing, active.commands)
        standby.recorder.note("Joined", reason("stopped", ""))
        standby.recorder.flush()
        active.on_scan, active.standby_has = self.unsent.append, lambda: standby.stored

    def take_over(self, gap=0):
        """The trains go on meanwhile."""
        for _ in range(scans_in(gap)):
            self.world.step(PERIOD_S)
            self.scans += 1
        self.journalled, self.standby = self.standby, self.journalled
        self.journalled.on_scan, self.journalled.standby_has = lambda _: None, lambda: None
        self.journalled.begin_term()
        self.connect(self.journalled.machine)

    def step(self, given):
        active = self.journalled
        now_ns = given.now_ns + 86_400 * 10**9 * self.machines.index(active)
        orders = [UserRequest(asked, "anna", f"id{self.scans}") for asked in given.requests]
        result = active.step(now_ns, given.inputs, orders)
        while self.unsent and not self.is_cut:
            sent = msgspec.msgpack.encode(self.unsent.pop(0))
            self.standby.follow(msgspec.msgpack.decode(sent, type=ScanRecord))
        wait_for(lambda: not any(machine.is_storing for machine in self.machines))
        return result


@pytest.fixture
def desk(tmp_path):
    paired = PairedDesk(SHORT, tmp_path)
    paired.join()
    yield paired
    for name, machine in zip("ab", paired.machines, strict=True):
        machine.close()
        assert review(files_at(tmp_path / name)).identical


def test_a_journey_with_a_takeover_every_two_seconds_is_that_of_one_daemon(desk):
    alone = Desk(SHORT)
    for bench in (desk, alone):
        bench.instruct(train="R1", at="A/S1", length="40")
        bench.run(2)
        assert bench.command("SetRoute", "A/S1-toB").accepted
        assert bench.command("SetRoute", "B/H-I").accepted
    states = set()
    for _ in range(30):
        desk.take_over()
        desk.scan()
        desk.join()
        desk.run(2 - PERIOD_S)
        alone.run(2)
        assert desk.standby.machine.relays == desk.journalled.machine.relays
        assert desk.standby.machine.outputs == desk.journalled.machine.outputs
        assert desk.shows(BARRIERS, "State") == alone.shows(BARRIERS, "State")
        states.add(desk.shows(BARRIERS, "State"))
    assert states >= {"Closing", "Closed", "Open"}
    assert (desk.shows("B/Sections/I", "Occupied"), desk.world.hazards) == (True, [])
    assert [one.path.rpartition("/")[2] for one in desk.standby.commands] == ["SetRoute"] * 2


def seconds_of_warning(desk, gap):
    desk.command("SetRoute", "A/S1-toB")
    desk.run_until(BARRIERS, "State", "Warning")
    began = desk.scans
    desk.run(1)
    desk.take_over(gap)
    desk.run_until(BARRIERS, "State", "Closing")
    return (desk.scans - began) * PERIOD_S


@pytest.mark.parametrize("gap", [0, 1.5])
def test_a_timer_goes_on_where_it_was_and_does_not_count_the_gap(desk, gap):
    assert 5 + gap <= seconds_of_warning(desk, gap) <= 5 + gap + 3 * PERIOD_S


def test_what_permits_waits_for_the_standby_and_what_restricts_does_not(desk):
    desk.is_cut = True
    desk.command("SetRoute", "A/S1-toB")
    desk.run(25)
    assert (desk.shows(BARRIERS, "State"), desk.field(SIGNAL)) == ("Closed", False)
    desk.is_cut = False
    desk.run(2 * PERIOD_S)
    assert desk.field(SIGNAL)
    desk.is_cut = True
    desk.command("Stop", "A/S1")
    assert not desk.field(SIGNAL)


def test_a_standby_whose_scan_comes_out_otherwise_can_only_restart_or_join_again(desk):
    desk.is_cut = True
    desk.command("SetRoute", "A/S1-toB")
    relays = bytes(desk.standby.machine.relays)
    with pytest.raises(Diverged):
        desk.standby.follow(msgspec.structs.replace(desk.unsent.pop(), checksum=0))
    assert (desk.standby.machine.relays, desk.standby.is_restarting) == (relays, True)
    desk.is_cut = False
    desk.join()
    desk.run(1)
    assert desk.standby.machine.relays == desk.journalled.machine.relays
    assert not desk.standby.is_restarting
