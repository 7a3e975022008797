import pytest

from consenso.base.problems import UsageError
from consenso.logic.rules.build import build_logic
from consenso.plant.areas import share
from consenso.plant.model import load_plant, parse_plant
from support.plants import DOUBLE, EXAMPLES, LINE, edit

pytestmark = pytest.mark.computes


def shares(plant):
    return {name: build_logic(share(plant, name)) for name in plant.stations}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_shares_make_up_the_plant_and_agree_on_their_messages(example):
    plant = load_plant(example)
    whole, parts = build_logic(plant), shares(plant)
    for ref, element in whole.elements.items():
        (own,) = [logic.elements[ref] for logic in parts.values() if ref in logic.elements]
        assert (own.indications.keys(), own.commands.keys()) == (
            element.indications.keys(),
            element.commands.keys(),
        )
    for here, logic in parts.items():
        for there, end in logic.links.items():
            far = parts[there].links[here]
            sent = [relay.name.rpartition(f"/Links/{there}/Out.")[2] for relay in end.sent]
            assert sent == [
                one.name.removeprefix(f"{there}/Links/{here}/In.") for one in far.received
            ]
            assert end.forwarded <= parts[there].hosted.keys()


def test_a_line_is_run_by_its_control_station_unless_it_names_another():
    def modules(text, station):
        return {str(ref) for ref in share(parse_plant(text), station).modules}

    assert modules(LINE, "Alba") == {"Alba/cabin", "Alba-Bra/lineside"}
    moved = edit(LINE, "control: Alba", "run_by: Bra\n    control: Alba")
    assert modules(moved, "Alba") == {"Alba/cabin"}
    assert (
        "Alba/Keys/T1PLL-toBra/T1PLL" in shares(parse_plant(moved))["Alba"].links["Bra"].forwarded
    )


def test_a_key_for_one_departure_is_decided_in_its_own_station():
    forwarded = shares(parse_plant(DOUBLE))["Mariano"].links["Cantù"].forwarded
    assert "Mariano/Keys/T1PLL-II/T1PLL" in forwarded
    assert not any("EcsPLL" in path for path in forwarded)


@pytest.mark.parametrize(
    ("entry", "station", "words"),
    [
        ("{}", "Albba", "Did you mean 'Alba'"),
        ("{}", "Alba-Bra", "run by Alba"),
        ("{conflicts: [Bra/H1-S1]}", "Alba", "two daemons cannot interlock"),
        ("{overlap: 400}", "Alba", "Run the plant whole"),
    ],
)
def test_what_cannot_be_shared_out_is_refused(entry, station, words):
    plant = parse_plant(edit(LINE, "    modules:", f"    routes: {{H1-S1: {entry}}}\n    modules:"))
    with pytest.raises(UsageError, match=words):
        share(plant, station)
