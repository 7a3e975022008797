"""The benchmark's arithmetic and reports. No speed is asserted."""

import gc
import json
from dataclasses import replace

import pytest

from consenso import api
from consenso.plant.model import parse_plant
from consenso_bench.__main__ import main
from consenso_bench.burst import measure_burst
from consenso_bench.choices import ROWS, SIZES, USUAL_PARTS, jobs_for_parts, jobs_for_rows
from consenso_bench.errors import NotMeasurable
from consenso_bench.large_station import generate_large_station
from consenso_bench.live import Live, TimeWindow
from consenso_bench.offline import measure_offline
from consenso_bench.plants import generate_plant
from consenso_bench.release import ReleaseRun, installed_release
from consenso_bench.report import as_json, as_markdown
from consenso_bench.results import Results
from consenso_bench.samples import Spread, lateness, spread
from consenso_bench.targets import targets

MS = 1_000_000


def flat(milliseconds):
    return Spread(100, milliseconds, milliseconds, milliseconds)


def verdicts(results):
    return {target.name: target.met for target in targets(results)}


@pytest.fixture(scope="module")
def small_plant(tmp_path_factory):
    path = tmp_path_factory.mktemp("bench") / "plant.yaml"
    path.write_text(generate_plant(1))
    return path


@pytest.fixture(scope="module")
def offline(small_plant):
    return measure_offline(small_plant, scans=3, repeat_for_s=0)


def test_percentiles_are_samples_that_were_taken():
    assert spread([number * MS for number in range(200, 0, -1)]) == Spread(200, 100, 198, 200)


def test_a_skipped_tick_is_as_late_as_the_wake_after_it():
    wakes = [at * MS for at in (0, 11, 33, 40)]
    assert lateness(wakes, 10 * MS, 5 * MS, 45 * MS) == [1 * MS, 13 * MS, 3 * MS, 0]


def test_the_large_station_passes_the_design_checks():
    plant = parse_plant(generate_large_station(lines=2, platforms_each=2))
    assert plant.routes
    assert api.check_plant(plant) == []


def test_the_busy_scan_has_routes_set(offline):
    assert (offline.routes, offline.scan_busy.samples) == (24, 3)
    assert 0 < offline.routes_set < offline.routes


def test_the_limit_on_growth_follows_the_growth_of_the_plant(offline):
    sizes = {60: 1, 600: 12, 3000: 70}
    parts = {n: replace(offline, routes=n, load_s=seconds) for n, seconds in sizes.items()}
    found = verdicts(Results("", offline=parts))
    assert found["Load, time, from 60 to 600 routes"] is True
    assert found["Load, time, from 600 to 3,000 routes"] is False


def test_live_figures_are_held_against_their_targets_in_both_reports():
    window = TimeWindow(flat(21), flat(100), flat(101), flat(3), flat(2), flat(4), 3.0, 0)
    runs = [Live(10, 27, 1.1, 8, 81, 520, window, window, None)]
    runs.append(replace(runs[0], period_ms=50, first_scan_s=0.5, loaded=None))
    delays = flat(50), flat(200), flat(80)
    release = [ReleaseRun(10, 11, *delays, 12, 187), ReleaseRun(50, 12, *delays, 12, 187)]
    live = {600: runs, 3000: [replace(runs[1], quiet=replace(window, to_output=flat(76)))]}
    results = Results("a machine", live=live, release={600: release}, failures=["pyrung: absent"])
    assert verdicts(results) == {
        "Vital processor time for a cycle at 10 ms, against the release's": False,
        "Vital processor time for a cycle at 50 ms, against the release's": True,
        "Input to restrictive output at 10 ms, p99": False,
        "Input to restrictive output at 10 ms under OPC UA load, p99": True,
        "Input to restrictive output at 3,000 routes and 50 ms, p99": False,
        "Lateness at 10 ms under OPC UA load, p99, against an empty ticker's": True,
        "Input to OPC UA subscriber, p99": True,
        "First scan": False,
        "OPC UA ready": True,
        "Memory of the vital process": False,
        "Input to restrictive output at 50 ms, p99": True,
        "Input to MQTT subscriber, p99": False,
        "Memory of both processes together": False,
    }
    document = json.loads(json.dumps(as_json(results)))
    assert {row["name"]: row["met"] for row in document["targets"]} == verdicts(results)
    lines = as_markdown(results).splitlines()
    assert "| First scan | at most 1 s | 1.1 s | **missed** |" in lines
    assert any(line.endswith("| 0.25 times (3 ms against 12 ms) | met |") for line in lines)
    assert "| Loading one station of 600 routes | at most 2 s |  | not measured |" in lines
    assert "- Not measured: pyrung: absent" in lines


def test_without_a_checkout_the_release_is_not_measured(tmp_path):
    with pytest.raises(NotMeasurable, match="checkout with commit 86b6203"):
        installed_release(tmp_path)


def test_the_usual_run_takes_every_measurement_that_a_row_needs():
    usual = {job._replace(window=0) for job in jobs_for_parts(USUAL_PARTS, SIZES)}
    assert {job._replace(window=0) for job in jobs_for_rows(ROWS)} <= usual


def test_rows_that_share_a_daemon_run_it_once():
    (job,) = jobs_for_rows(["restrictive", "lateness", "loaded"])
    assert job.with_load


def test_a_burst_sets_the_same_routes_on_a_machine_from_an_image(offline, small_plant):
    try:
        burst = measure_burst(small_plant, machines=1)
    finally:
        gc.unfreeze()
    assert burst.routes_set == offline.routes_set
    assert burst.worst_ms[0] > 0


@pytest.mark.parametrize(
    "flags",
    [
        ["--routes", "0"],
        ["--seconds", "nan"],
        ["--parts", "all"],
        ["--rows", "c", "--routes", "60"],
    ],
)
def test_a_wrong_flag_is_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(flags)
    assert flags[0] in capsys.readouterr().err.splitlines()[-1]
