"""Seeded reloads under traffic keep the safety properties, and wrong reloads are found out."""

import functools
import json

import pytest
from msgspec.structs import replace

from consenso.assurance.reloads import bench
from consenso.assurance.reloads.run import run_with_reloads
from consenso.assurance.reloads.versions import ground_first
from consenso.controller.journal.bits import with_levels
from consenso.kernel.scan import Machine, ScanInput
from consenso.plant.model import parse_plant
from support.changing import WITH_SIDING, with_practice
from support.plants import DOUBLE, LINE, LINE_FILE, ROOT, SHORT
from support.running import run_cli

pytestmark = pytest.mark.computes


def example(name):
    return (ROOT / "config" / f"{name}.yaml").read_text(encoding="utf-8")


def changed(text, *practices):
    return [text, *(with_practice(text, **practice) for practice in practices)]


CHANGES = {
    "a siding": [LINE, WITH_SIDING],
    "longer overlaps": changed(LINE, {"overlap": "250"}),
    "crossings' times": changed(DOUBLE, {"warning": "8s"}, {"prolonged_closure": "200s"}),
    "a junction's overlaps": changed(example("junction"), {"overlap": "150"}),
    "approach locking": changed(example("branch"), {"approach": "1500"}, {"points_throw": "12s"}),
}


@functools.cache
def versions(change):
    return ground_first([parse_plant(text) for text in CHANGES[change]])


@pytest.mark.parametrize("change", CHANGES)
def test_no_hazard_no_broken_property_and_no_output_moved(change):
    reports = [run_with_reloads(versions(change), seed, 900) for seed in (1, 2)]
    for report in reports:
        assert report.failures == (), report.story
    assert sum(report.reloads_under_traffic for report in reports) >= 2
    assert sum(report.reloads_refused for report in reports)


def first_failures(change, kind):
    for seed in range(1, 13):
        failures = run_with_reloads(versions(change), seed, 600).failures
        if found := [failure for failure in failures if failure.startswith(kind)]:
            return found
    return []


def forgetting(monkeypatch, change, is_forgotten):
    """A carry that drops the relays with those names."""
    carry = bench.carry
    logics = {version.image.fingerprint: version.logic for version in versions(change)}

    def forgetful(plan, state):
        carried, relays = carry(plan, state), logics[plan.new_fingerprint].program.relays
        dropped = {relay.slot: False for relay in relays if is_forgotten(relay.name)}
        bits = with_levels(carried.state.bits, dropped)
        return carried._replace(state=carried.state._replace(bits=bits))

    monkeypatch.setattr(bench, "carry", forgetful)


def test_a_reload_that_forgets_the_routes_breaks_a_property(monkeypatch):
    forgetting(monkeypatch, "a siding", lambda name: "/Routes/" in name)
    assert first_failures("a siding", "property")


def test_a_reload_that_forgets_the_line_ends_in_a_hazard(monkeypatch):
    forgetting(monkeypatch, "a siding", lambda name: "/Routes/" in name or "Alba-Bra/" in name)
    assert first_failures("a siding", "hazard")


def test_a_reload_that_does_not_wait_for_what_is_in_use_is_found_out(monkeypatch):
    monkeypatch.setattr(bench, "in_use", lambda *_: [])
    carry = bench.carry
    # A start would hold what is in use, and this reload does not do that either.
    monkeypatch.setattr(bench, "carry", lambda plan, state: carry(replace(plan, uses=()), state))
    assert first_failures("a siding", "property")


def test_a_reload_that_drops_the_outputs_is_found_out(monkeypatch):
    def as_at_a_restart(machine, *given):
        take_over(machine, *given)
        machine.step(ScanInput(0, restart=True))

    take_over = Machine.take_over
    monkeypatch.setattr(Machine, "take_over", as_at_a_restart)
    assert first_failures("a siding", "the reload moved")


def test_the_command_reports_the_reloads_and_refuses_plants_that_cannot_share_a_railway(tmp_path):
    (other := tmp_path / "other.yaml").write_text(WITH_SIDING, encoding="utf-8")
    flags = "--reload", other, "--runs", "1", "--time", "5min", "--json"
    (run,) = json.loads(run_cli("stress", LINE_FILE, *flags).stdout)["runs"]
    assert run["passed"]
    assert run["reloads"] >= run["reloads_under_traffic"] > 0
    other.write_text(SHORT, encoding="utf-8")
    refused = run_cli("stress", LINE_FILE, *flags)
    assert (refused.returncode, "cannot share" in refused.stderr) == (2, True)
