"""Layouts that others made, read from ../shared/layouts. docs/import.md has their sources."""

import contextlib
import io
import json
from collections import Counter
from xml.etree import ElementTree

import pytest

from consenso import api
from consenso.assurance.stress.desk import VirtualDesk
from consenso.assurance.stress.run import run_random
from consenso.cli.main import main
from consenso.logic.rules.build import build_logic
from support.plants import ROOT
from support.running import Scada, fetch, service, until

pytestmark = pytest.mark.computes

LAYOUTS = ROOT.parent / "shared" / "layouts"
SMALL, TINY = "small_infra.json", "tiny_infra.json"
SAMPLES = [SMALL, TINY, "Example_1.railml", "Example_3.railml"]
MANUAL = (ROOT / "docs" / "import.md").read_text(encoding="utf-8")


def command(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as said:
        status = main([*map(str, arguments), "--json"])
    assert status == 0, said.getvalue()[:2000]
    return json.loads(said.getvalue())


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    """The plant file and the report of each sample."""
    folder, found = tmp_path_factory.mktemp("imported"), {}
    for sample in SAMPLES:
        assert (LAYOUTS / sample).is_file(), f"{LAYOUTS / sample} is missing: see docs/import.md"
        file = (folder / sample).with_suffix(".yaml")
        found[sample] = file, command("import", LAYOUTS / sample, "-o", file)
    return found


def local(name):
    return name.partition("/")[2]


def routes_at_signals(infra):
    """Origin and point positions, from the file alone."""
    detectors = {one["id"]: one for one in infra["detectors"]}
    for route in (one for one in infra["routes"] if one["entry_point"]["type"] == "Detector"):
        entry, direction = detectors[route["entry_point"]["id"]], route["entry_point_direction"]
        (origin,) = (
            one["id"]
            for one in infra["signals"]
            if (one["track"], one["direction"]) == (entry["track"], direction)
            and abs(one["position"] - entry["position"]) < 50
        )
        lies = {}
        for id_, group in route["switches_directions"].items():
            if group in ("A_B1", "A_B2"):
                lies[id_] = group[-1]
            elif group != "STATIC":
                lies |= {f"{id_}a": group[1], f"{id_}b": group[-1]}
        yield origin, frozenset((id_, ("normal", "reverse")[n == "2"]) for id_, n in lies.items())


def test_small_infra_has_just_the_62_routes_that_start_at_its_signals(imported):
    file, report = imported[SMALL]
    theirs = Counter(routes_at_signals(json.loads((LAYOUTS / SMALL).read_bytes())))
    ours = Counter(
        (local(route["origin"]), frozenset((local(p), lie) for p, lie in route["points"].items()))
        for route in command("table", file)["routes"]
    )
    assert (ours, ours.total(), len(report["routes"]["matches"])) == (theirs, 62, 62)
    assert [one["kind"] for one in report["routes"]["differences"]] == ["no_signal"] * 8


def test_small_infra_keeps_its_ids_and_its_length(imported):
    infra, layout = json.loads((LAYOUTS / SMALL).read_bytes()), load(imported, SMALL).layout
    for key, ours in (
        ("signals", layout.signals),
        ("switches", layout.junctions),
        ("track_sections", layout.tracks),
    ):
        assert {ref.id for ref in ours} == {one["id"] for one in infra[key]}
    assert sum(one.length for one in layout.tracks.values()) == pytest.approx(
        sum(one["length"] for one in infra["track_sections"])
    )


def test_small_infra_needs_no_field_but_those_of_its_track_and_routes(imported, tmp_path):
    infra = json.loads((LAYOUTS / SMALL).read_bytes())
    needed = {"id", "length", "switch_type", "ports", "track", "position", "direction"}
    bare = {
        key: [{name: one[name] for name in one.keys() & needed} for one in infra[key]]
        for key in ("track_sections", "switches", "buffer_stops", "detectors", "signals")
    }
    (tmp_path / "bare.json").write_text(json.dumps(bare | {"routes": infra["routes"]}))
    routes = command("import", tmp_path / "bare.json", "-o", tmp_path / "bare.yaml")["routes"]
    assert (routes["derived"], len(routes["matches"])) == (62, 62)


def load(imported, sample):
    return api.load_plant(imported[sample][0])


@pytest.mark.parametrize(("sample", "count"), [("Example_1.railml", 14), ("Example_3.railml", 33)])
def test_every_railml_route_is_ours_and_the_manual_explains_our_others(imported, sample, count):
    routes = imported[sample][1]["routes"]
    assert (routes["declared"], len(routes["matches"])) == (count, count)
    for difference in routes["differences"]:
        assert difference["kind"] == "extra"
        assert f"`{local(difference['derived'][0])}`" in MANUAL


def test_example_1_has_the_speed_that_its_signals_give(imported):
    layout = load(imported, "Example_1.railml").layout
    signalled = {layout.tracks[signal.heading.track].speed for signal in layout.signals.values()}
    assert signalled == {180}


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_manual_has_the_figures(imported, sample):
    routes = imported[sample][1]["routes"]
    row = f"| `{sample}` | {routes['declared']} | {routes['derived']} | {len(routes['matches'])} |"
    assert row in MANUAL


@pytest.mark.parametrize("sample", SAMPLES)
def test_it_is_checked_and_proved(imported, sample, tmp_path):
    file, _ = imported[sample]
    assert "error" not in [one["severity"] for one in command("check", file)["findings"]]
    proof = command("prove", file, "--counterexamples", tmp_path / "failures.yaml")
    assert (proof["proved"] > 50, proof["failed"], proof["unknown"]) == (True, 0, 0)


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_element_is_drawn(imported, sample, tmp_path):
    picture, layout = tmp_path / "plant.svg", load(imported, sample).layout
    assert main(["export", str(imported[sample][0]), "--format", "svg", "-o", str(picture)]) == 0
    drawn = {one.get("data-element") for one in ElementTree.parse(picture).iter()}
    elements = (*layout.sections, *layout.points, *layout.signals, *layout.crossings)
    assert {ref.path for ref in elements} <= drawn


def test_trains_run_through_every_station_of_small_infra_and_arrive(imported):
    plant = load(imported, SMALL)
    desk = VirtualDesk(plant, build_logic(plant))
    while desk.bench.time < 1800:
        desk.look()
        desk.dispatch()
        desk.bench.run(1)
    assert (desk.world.hazards, desk.refused) == ([], [])
    assert set(plant.stations) <= {signal.area for signal in desk.passes}
    # The dispatcher takes a train away only once it has stopped at a buffer stop.
    assert desk.trains_added - len(desk.world.trains) >= 5


@pytest.mark.parametrize("sample", SAMPLES[1:])
def test_with_faults_there_is_no_hazard_and_every_train_arrives(imported, sample):
    plant = load(imported, sample)
    report = run_random(plant, build_logic(plant), seed=1, seconds=900)
    assert report.passed, (report.failures, report.story)


async def test_small_infra_runs_in_the_demo(imported, tmp_path):
    with service(tmp_path / "log", "demo", imported[SMALL][0], "--no-browser") as demo:
        ready = demo.ready
        assert "opcua" in ready, demo.log()
        await until(lambda: "R1 passed West_station/SB0" in demo.log())
        async with Scada(ready["opcua"], ready["user"], ready["password"]) as scada:
            await scada.wait("West_station/Routes/SB0-TA7/State", "Entered")
        assert fetch(ready["panel"])[0] == 200
        assert [word for word in ("HAZARD", "Traceback") if word in demo.log()] == []
