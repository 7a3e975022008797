"""Trains with no timetable on the CTC, in virtual time, and the random test."""

import functools
import json

import pytest

from consenso.assurance.procedures.station_master import StationMaster
from consenso.assurance.stress.desk import VirtualDesk
from consenso.assurance.stress.run import run_random
from consenso.cli.main import main
from consenso.kernel.ladder import TRUE
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.build import build_logic
from consenso.logic.rules.crossings.barriers import Barriers
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.plants import BALLOON, DOUBLE, EXAMPLES, LINE, LINE_FILE, OVAL, ROOT, SHORT, TWO_PATHS

pytestmark = pytest.mark.computes


@functools.cache
def built(text):
    plant = parse_plant(text)
    return plant, build_logic(plant)


def dispatched(text, seconds=900):
    desk = VirtualDesk(*built(text))
    while desk.bench.time < seconds:
        desk.look()
        desk.dispatch()
        desk.bench.run(1)
    return desk, {str(signal): count for signal, count in desk.passes.items()}


@pytest.mark.parametrize(
    ("text", "signals"),
    [
        (LINE, ["Bra/H1", "Alba/H2"]),
        (DOUBLE, ["Mariano/H1", "Cantù/H2"]),
        (TWO_PATHS, ["A/S1"]),
        (BALLOON, ["A/S"]),
        (OVAL, ["A/S1", "A/S2"]),
    ],
    ids=["line", "double", "two paths", "balloon", "oval"],
)
def test_trains_keep_running_with_no_hazard_and_no_refusal(text, signals):
    desk, passes = dispatched(text)
    assert (desk.world.hazards, desk.refused) == ([], [])
    assert all(passes.get(signal, 0) >= 2 for signal in signals), passes


def test_a_line_between_two_dead_ends_gets_trains_both_ways():
    desk, passes = dispatched(SHORT.replace("I: 100", "I: 200").replace("at: 95", "at: 195"))
    assert desk.world.hazards == []
    assert min(passes["A/H"], passes["B/H"]) >= 2


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_no_hazard_and_every_train_arrives(example):
    report = run_random(*built(example.read_text(encoding="utf-8")), seed=1, seconds=1200)
    assert report.passed, (report.failures, report.story)
    assert min(report.trains, report.faults) >= 3


def test_a_closed_circuit_passes_although_no_train_can_leave_it():
    assert run_random(*built(OVAL), seed=1, seconds=300).failures == ()


def test_the_same_seed_gives_the_same_run():
    assert run_random(*built(LINE), 7, 200) == run_random(*built(LINE), 7, 200)


def test_signals_that_ignore_their_barriers_are_a_hazard(monkeypatch):
    work = Barriers.work
    monkeypatch.setattr(Barriers, "secured", lambda *_: [])
    monkeypatch.setattr(Barriers, "work", lambda self, _, rule: work(self, [], rule=rule))
    plant = parse_plant(LINE)
    report = run_random(plant, build_logic(plant), seed=1, seconds=600)
    assert "open crossing" in report.failures[0]


def test_a_plant_that_is_safe_because_it_is_stuck_fails(monkeypatch):
    monkeypatch.setattr("consenso.assurance.stress.run.LONGEST_RECOVERY_S", 300)
    monkeypatch.setattr(
        BlockCircuit, "no_train_lost", lambda self: self.circuit.guard(~TRUE, "x", rule="BLK-1")
    )
    plant = parse_plant(LINE)
    assert run_random(plant, build_logic(plant), 1, 60).failures[0].startswith("stuck: R1")


def test_what_a_fault_left_locked_stays_so_without_the_keys(monkeypatch):
    monkeypatch.setattr("consenso.assurance.stress.run.LONGEST_RECOVERY_S", 600)
    monkeypatch.setattr(StationMaster, "decide", lambda *_: [])
    assert "stuck" in run_random(*built(LINE), seed=1, seconds=1200).failures[0]


def test_the_command_reports_each_run(capsys):
    assert (
        main(["stress", str(LINE_FILE), "--runs", "2", "--seed", "5", "--time", "1min", "--json"])
        == 0
    )
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert [(run["seed"], run["passed"]) for run in runs] == [(5, True), (6, True)]
    assert main(["stress", str(LINE_FILE), "--runs", "0"]) == 2


@pytest.mark.parametrize("name", ["short-overlap", "trap"])
def test_a_signal_at_a_buffer_stop_an_overlap_on_the_line_and_a_trap_strand_no_train(name):
    text = (ROOT / "config" / "scenarios" / "plants" / f"{name}.yaml").read_text(encoding="utf-8")
    assert [f.element for f in check_plant(built(text)[0]) if f.element.endswith("/End")] == []
    for seed in (1, 2, 3):
        report = run_random(*built(text), seed=seed, seconds=900)
        assert (report.failures, report.trains > 1) == ((), True)


@pytest.mark.parametrize("seed", [8, 12, 13])
def test_a_switched_out_station_leads_the_dispatcher_into_no_deadlock(seed):
    text = (ROOT / "config" / "barriers.yaml").read_text(encoding="utf-8")
    assert run_random(*built(text), seed=seed, seconds=1800).failures == ()


BRANCH = (ROOT / "config" / "branch.yaml").read_text(encoding="utf-8")


def test_trains_run_round_and_work_both_sidings_with_no_sealed_key():
    desk, passes = dispatched(BRANCH, seconds=2600)
    assert desk.world.hazards == []
    assert desk.yard.roster.done == ["valley/Cava", "run-round"]
    used = {name: desk.accepted[name] for name in ("FreeKey", "LockIn", "Block", "Unblock")}
    assert used == {"FreeKey": 4, "LockIn": 1, "Block": 1, "Unblock": 1}
    assert passes["Ormea/N"] == passes["Ormea/B"] == 1


def test_the_operator_works_trains_past_a_fault_that_lasts():
    desk = VirtualDesk(*built(LINE))
    master = StationMaster(desk.plant, desk.keys, patience=30)
    desk.instruct(fault="occupied", on="Alba-Bra/L2")
    while desk.bench.time < 2000:
        desk.look()
        desk.dispatch()
        desk.carry_out(master.decide(desk.situation()))
        desk.bench.run(2)
    assert desk.world.hazards == []
    assert {"Bra/H1", "Alba/H2"} <= set(map(str, desk.passes))
    assert desk.accepted["ReverseBlock"] >= 2
