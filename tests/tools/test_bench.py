"""The benchmark's arithmetic and reports. No speed is asserted."""

import json
from dataclasses import replace

import pytest

from consenso import api
from consenso.plant.model import parse_plant
from consenso_bench.__main__ import main
from consenso_bench.large_station import generate_large_station
from consenso_bench.live import Live, TimeWindow
from consenso_bench.offline import measure_offline
from consenso_bench.plants import generate_plant
from consenso_bench.report import as_json, as_markdown
from consenso_bench.run import Results
from consenso_bench.samples import Spread, lateness, spread
from consenso_bench.targets import targets

MS = 1_000_000


def flat(milliseconds):
    return Spread(100, milliseconds, milliseconds, milliseconds)


def verdicts(results):
    return {one.name: one.met for one in targets(results)}


@pytest.fixture(scope="module")
def offline(tmp_path_factory):
    path = tmp_path_factory.mktemp("bench") / "plant.yaml"
    path.write_text(generate_plant(1))
    return measure_offline(path, scans=3, repeat_for_s=0)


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
    window = TimeWindow(flat(21), flat(150), flat(101), flat(3), flat(2), flat(4), 3.0, 0)
    runs = [Live(10, 27, 3.1, 20, 300, 301, window, window, None)]
    runs.append(replace(runs[0], period_ms=50, first_scan_s=1, loaded=None))
    results = Results("a machine", live={600: runs}, failures=["pyrung: absent"])
    assert verdicts(results) == {
        "Lateness at 10 ms under OPC UA load, p99, against an empty ticker's": True,
        "Input to restrictive output at 10 ms, p99": False,
        "Input to restrictive output at 50 ms, p99": True,
        "Input to OPC UA subscriber, p99": True,
        "Input to MQTT subscriber, p99": False,
        "First scan": False,
        "OPC UA ready": True,
        "Memory of both processes together": False,
    }
    document = json.loads(json.dumps(as_json(results)))
    assert {one["name"]: one["met"] for one in document["targets"]} == verdicts(results)
    lines = as_markdown(results).splitlines()
    assert "| First scan | at most 3 s | 3.1 s | **missed** |" in lines
    assert "- Not measured: pyrung: absent" in lines


@pytest.mark.parametrize("flags", [["--routes", "0"], ["--seconds", "nan"], ["--parts", "all"]])
def test_a_wrong_flag_is_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(flags)
    assert flags[0] in capsys.readouterr().err.splitlines()[-1]
