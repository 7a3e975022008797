"""What `--area` changes around the program: settings, wiring, identity and explanations."""

import json
import random

import pytest

from consenso.base.names import Kind, Ref
from consenso.cli.launching import launch_for
from consenso.controller.neighbours.frames import Header, Stamp, seal, tag
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.gateway.settings import load_settings
from consenso.gateway.why.explanation import explain
from consenso.logic.imaging import build_image
from consenso.logic.rules.build import build_logic
from consenso.plant.areas import share
from consenso.plant.model import load_plant, parse_plant
from support.plants import LINE, LINE_FILE, ROOT
from support.running import run_cli

KEY = "sixteen characters"
BRA = ["--area", "Bra", "--neighbour", "Alba=127.0.0.1:1"]


@pytest.mark.parametrize(
    ("flags", "key", "complaint"),
    [
        (["--area", "Bar"], KEY, "no station 'Bar'"),
        (["--area", "Alba-Bra"], KEY, "That line is run by Alba"),
        (["--area", "Bra"], KEY, "Add --neighbour Alba=HOST:PORT"),
        (["--area", "Bra", "--neighbour", "127.0.0.1:1"], KEY, "--neighbour: an address lacks"),
        ([*BRA, "--neighbour", "Cuneo=127.0.0.1:1"], KEY, "'Cuneo' is not among the neighbours"),
        (BRA[2:], KEY, "no area"),
        (BRA, "short", "at least 16 characters"),
        ([*BRA, "--link-key-file", "absent"], "", "absent"),
        ([*BRA, "--link-key-file", "absent"], KEY, "Keep one"),
        ([*BRA, "--period", "200ms"], KEY, "under 8 scan periods"),
    ],
)
def test_settings_that_cannot_work_are_refused(flags, key, complaint, tmp_path):
    state = tmp_path / "state"
    done = run_cli("run", LINE_FILE, *flags, "--state-dir", state, CONSENSO_LINK_KEY=key)
    assert (done.returncode, complaint in done.stderr, state.exists()) == (2, True, False), done


def test_each_station_takes_its_own_rows_from_the_one_wiring_list(tmp_path):
    plant = tmp_path / "line.yaml"
    plant.write_text(f"{LINE}wiring: line.csv\n", encoding="utf-8")
    run_cli("io", plant, "--update")
    whole, alba, bra = (
        json.loads(run_cli("io", plant, "--json", *flags).stdout)["io"]
        for flags in ([], ["--area", "Alba"], ["--area", "Bra"])
    )
    assert {row["module"] for row in bra} == {"Bra/cabin"}
    assert sorted(map(str, alba + bra)) == sorted(map(str, whole))


@pytest.mark.parametrize(("sender", "receiver"), [("Bra", "Alba"), ("Alba", "Cuneo")])
def test_a_frame_sent_back_to_us_or_meant_for_another_station_is_rejected(sender, receiver):
    flags = {"area": "Bra", "neighbours": "Alba=127.0.0.1:1", "link_key": KEY}
    image = build_image(share(parse_plant(LINE), "Bra"))
    links = Neighbourhood(image, launch_for(image, load_settings(None, flags)), print)
    header = Header(tag(sender), tag(receiver), tag(""), 1, Stamp(1, 1), Stamp(0, 0))
    links.deliver(next(seal(KEY.encode(), header, b"{}")))
    assert links.rejected_frames["identity"] == 1
    assert "not from a neighbour to this station" in links.health(0)["Alba"].trouble


def test_stations_agree_on_the_interface_which_covers_only_the_link():
    def seen_from(station, neighbour, text=LINE):
        return build_image(share(parse_plant(text), station)).logic.links[neighbour].interface

    ours = seen_from("Alba", "Bra")
    assert seen_from("Bra", "Alba", f"{LINE}# A remark.\n".replace(":15022", ":502")) == ours
    assert seen_from("Bra", "Alba", LINE.replace("45s", "50s")) == ours
    assert seen_from("Bra", "Alba", LINE.replace("PL3", "PL4")) != ours


def test_why_names_the_lost_link():
    logic = build_logic(share(parse_plant(LINE), "Bra"))
    relays = logic.program.initial_state().relays
    for live in logic.module_live.values():
        relays[live.slot] = True
    reasons = explain(logic, Ref("Bra", Kind.ROUTES, "S3-toAlba"), relays)
    assert any("link Alba is lost" in str(found) for found in reasons), reasons


@pytest.mark.parametrize("example", ["barriers", "manual"])
def test_why_answers_for_every_element_of_a_share_in_any_state(example):
    plant, chance = load_plant(ROOT / "config" / f"{example}.yaml"), random.Random(1)
    logic = build_logic(share(plant, list(plant.stations)[-1]))
    for odds in (0.2, 0.5, 0.8):
        relays = [chance.random() < odds for _ in logic.program.relays]
        assert all(explain(logic, ref, relays) for ref in logic.elements)
