"""The pair's protocol in virtual time. `VirtualPair` checks fencing and loss after every tick."""

import pytest

from consenso.controller.standby import succession
from support.virtual_pair import MS, PATIENCE, VirtualPair


def random_life(seed):
    pair = VirtualPair(seed)
    pair.run(2)
    for _ in range(25):
        pair.upset()
        pair.run(pair.random.choice([0, 0.1, 0.3, 0.6, 1, 2]))
    pair.run(5)
    pair.settled()
    return pair


@pytest.mark.parametrize("seed", range(10))
def test_random_faults_give_one_writer_lose_nothing_and_end_in_redundancy(seed):
    assert len(random_life(seed).let_out) > 20


@pytest.mark.computes
def test_many_more_random_schedules():
    assert sum(random_life(seed).epoch_written for seed in range(10, 300)) > 600


def always_alone(tenure):
    return tenure.roster.standby is None


def always_promising(candidate, term, now_ns):
    candidate._heard_ns = now_ns
    return True


@pytest.mark.computes
@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [
        (succession, "HOLD", 1.3),
        (succession.Tenure, "is_alone", property(always_alone)),
        (succession.Tenure, "mirrored", None),
        (succession.Candidate, "is_named", True),
        (succession.Candidate, "hear", always_promising),
    ],
)
def test_the_schedules_find_out_a_protocol_with_one_rule_broken(monkeypatch, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    with pytest.raises(AssertionError, match=r"two may write|lacks what was let out"):
        all(map(random_life, range(400)))


@pytest.fixture
def pair():
    return VirtualPair(1)


def test_a_healthy_pair_writes_nothing_to_etcd(pair):
    pair.settled()
    swaps = pair.swaps
    pair.run(10)
    assert pair.swaps == swaps


@pytest.mark.parametrize("fault", ["killed", "frozen", "cut off"])
def test_the_standby_takes_over_soon_after_its_patience(pair, fault):
    active, standby = pair.settled()
    if fault == "killed":
        active.kill(silently=True)
    active.is_frozen = fault == "frozen"
    active.is_cut_from_etcd = pair.is_link_cut = fault == "cut off"
    pair.run((PATIENCE + 120 * MS) / 1e9)
    assert (pair.writer, pair.epoch_written) == (standby, 2)


@pytest.mark.parametrize(
    "losses",
    [
        ["etcd"],
        ["etcd for the active"],
        ["link"],
        ["standby"],
        ["standby's disk"],
        ["standby", "etcd"],
        ["link", "etcd"],
    ],
)
def test_these_losses_never_close_the_fence(pair, losses):
    active, standby = pair.settled()
    for loss in losses:
        pair.has_quorum &= loss != "etcd"
        pair.is_link_cut |= loss == "link"
        active.is_cut_from_etcd |= loss == "etcd for the active"
        standby.is_frozen |= loss == "standby"
        standby.is_disk_full |= loss == "standby's disk"
        pair.run(3)
        let_out = len(pair.let_out)
        pair.run(3)
        assert len(pair.let_out) > let_out
    assert (pair.writer, pair.longest_unwritten) == (active, 0)


def test_losing_etcd_and_then_the_standby_fences_until_either_is_back(pair):
    active, standby = pair.settled()
    pair.has_quorum = False
    pair.run(2)
    standby.is_frozen = True
    pair.run(0.6)
    assert pair.writer is None
    standby.is_frozen = False
    pair.run(0.2)
    assert (pair.writer, pair.epoch_written) == (active, 1)


def out_of_step(pair):
    active, standby = pair.settled()
    pair.is_link_cut = True
    pair.run(3)
    return active, standby


def test_a_standby_that_is_out_of_step_waits_for_the_active_daemon_to_come_back(pair):
    active, _ = out_of_step(pair)
    active.kill(silently=True)
    pair.is_link_cut = False
    pair.run(10)
    assert pair.writer is None
    active.start()
    assert pair.settled()[0] is active


def test_a_forced_claim_is_marked_as_stale_and_waits_until_a_live_daemon_has_stopped(pair):
    active, standby = out_of_step(pair)
    standby.part.is_forced = True
    pair.run(1)
    assert (pair.roster.active, pair.roster.state_epoch) == (standby.member, pair.roster.epoch)
    assert (active.may_write, standby.may_write) == (False, False)
    pair.let_out.clear()
    pair.run(2)
    assert pair.writer is standby


def test_a_frozen_daemon_that_was_declared_off_writes_nothing_when_it_wakes(pair):
    active, standby = out_of_step(pair)
    active.is_frozen = standby.part.is_forced = True
    pair.let_out.clear()
    pair.run(4)
    active.is_frozen, active.etcd_delay, active.is_disk_full = False, 300 * MS, True
    pair.run(2)
    assert (pair.writer, active.is_active) == (standby, False)


def test_an_offer_is_taken_without_waiting(pair):
    active, standby = pair.settled()
    active.resign()
    pair.run(0.12)
    assert pair.writer is standby


def test_a_daemon_whose_offer_is_not_taken_carries_on(pair):
    active, standby = pair.settled()
    standby.is_frozen = True
    active.resign()
    pair.run((2 * PATIENCE + 120 * MS) / 1e9)
    assert (pair.writer, pair.epoch_written) == (active, 2)


def test_the_standby_takes_over_even_if_the_offer_is_lost(pair):
    active, standby = pair.settled()
    pair.is_link_cut = True
    active.resign()
    pair.run((PATIENCE + 120 * MS) / 1e9)
    assert pair.writer is standby


def test_a_daemon_that_restarts_at_once_lets_its_standby_take_over(pair):
    active, standby = pair.settled()
    active.kill(silently=False)
    active.start()
    assert pair.settled()[0] is standby


@pytest.mark.parametrize("is_in_step", [True, False])
def test_a_roster_that_is_lost_is_written_again_by_the_active_daemon(pair, is_in_step):
    active, _ = pair.settled() if is_in_step else out_of_step(pair)
    pair.roster, pair.revision = None, 0
    pair.run(5)
    assert (pair.roster.active, pair.roster.epoch, pair.longest_unwritten) == (active.member, 1, 0)
