"""EQP-2: which stubs are traps."""

import pytest

from consenso import api
from consenso.engineering.tables.table_page import table_page
from consenso.plant.model import parse_plant
from support.plants import ROOT, edit, line_of, problems_in

TRAP = (ROOT / "config" / "scenarios" / "plants" / "trap.yaml").read_text(encoding="utf-8")
STUB = "sections: [13: 45], siding: yes"
ON_THE_REVERSE_LEG = (
    "to: 02.reverse",
    "to: 02.n",
    "to: 02.normal",
    "to: 02.reverse",
    "02.n,",
    "02.normal,",
)
WAY_OUT = "      D3: {kind: dwarf, track: trap, at: 55, direction: up}\n      D2:"


@pytest.mark.parametrize(
    ("changes", "lie"),
    [
        ((), "normal"),
        ((STUB, "sections: [T: 60, 13: 45]"), "normal"),
        (ON_THE_REVERSE_LEG, "reverse"),
        ((STUB, "sections: [T: 200, 13: 45], trap: yes"), "normal"),
        ((STUB, "sections: [T: 200, 13: 45]"), None),
        ((STUB, f"{STUB}, trap: no"), None),
        ((STUB, "sections: [T: 60, 13: 45]", "      D2:", WAY_OUT), None),
    ],
    ids=["short", "own section", "reverse", "stated", "long", "denied", "with a way out"],
)
def test_a_trap_is_known_by_its_shape_or_by_its_word_and_gets_no_route(changes, lie):
    plant = parse_plant(edit(TRAP, *changes))
    assert [(ref.id, trap.lie) for ref, trap in plant.traps.items()] == [("02", lie)] * bool(lie)
    table = api.control_table(plant)
    mentioned = {name for route in table for name in (route["id"], *route["conflicts"])}
    assert ("Cava/D2-trap" in mentioned) is (lie is None)
    assert ("D2-trap" in table_page(plant, [])) is (lie is None)


def test_a_short_spur_off_the_running_line_or_among_dead_ends_is_no_trap():
    spur = edit(
        TRAP,
        "to: 02.reverse, sections: [11: 40, 13: 40]",
        "to: buffer, sections: [11: 40, 14: 40]",
        "      trap: ",
        "      other: {from: buffer, to: 02.reverse, sections: [K: 300, 13: 45]}\n      trap: ",
    )
    assert parse_plant(spur).traps == {}


def test_a_track_that_is_called_a_trap_and_cannot_be_one_is_refused():
    text = edit(TRAP, "G: 200], siding: yes", "G: 200], trap: yes")
    (problem,) = problems_in(text)
    assert (problem.element, problem.line) == ("Cava/goods", line_of(text, "G: 200"))
    assert "from one leg of points to a buffer stop" in problem.message
