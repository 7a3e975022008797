import pytest

from consenso.cli.main import main
from support.plants import edit, line_of, problems_in
from support.station_plants import JUNCTION, MANUAL, crossed, cut

AUTHORISED = "H-S: {authorised: [K-cross2], reason: letter 12}"


def test_an_opposing_departure_cannot_be_made_compatible():
    routes = "    routes:\n      S1-east: {compatible: [Bagnasco/S3-west], reason: a trial}\n"
    (problem,) = problems_in(edit(MANUAL, "    cabins:", routes + "    cabins:"))
    assert "BLK-1" in problem.message


def test_a_distant_named_as_the_origin_of_a_route_is_refused(tmp_path, capsys):
    text = edit(JUNCTION, "    routes:\n", "    routes:\n      A3-W1: {overlap: 120}\n")
    (path := tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
    assert main(["check", str(path)]) != 0
    printed = "".join(capsys.readouterr())
    assert f"plant.yaml:{line_of(text, 'A3-W1')}" in printed
    assert "distant" in printed


# The plant, the old text, the new, which marks the line, and words of the message or its mend.
MISTAKES = [
    (JUNCTION, "23: {kind: double}", "23: {kind: triple}", "triple"),
    (JUNCTION, "23: {kind: double}", "23: {speed: fast}", "fast"),
    (JUNCTION, "to: X.a1,", "to: X.a3,", "X.a2"),
    (JUNCTION, "to: X.a1,", "to: X.toe,", "a1, a2, b1, b2"),
    (JUNCTION, "to: 05.toe,", "to: 05.a1,", "toe, normal, reverse"),
    (JUNCTION, "diamonds: [X]", "diamonds: [X, Y]", "Y"),
    (JUNCTION, "diamonds: [X]", "diamonds: [X, 01]", "01"),
    (JUNCTION, "tcl: yes", "tcl: [99]", "99"),
    (JUNCTION, "tcl: yes", "tcl: [31]", "flank"),
    (JUNCTION, "no_track_circuit: B}", "no_track_circuit: Z}", "Z"),
    (JUNCTION, "detectors: [A1, A3]", "detectors: [A1, B3]", "B3"),
    (JUNCTION, "siding: yes, sections: [109", "siding: maybe, sections: [109", "maybe"),
    (JUNCTION, "at: 695, direction: up", "at: 695, direction: up, call_on: yes", "home"),
    (JUNCTION, "at: 695, direction: up", "at: 695, direction: up, bracket: yes", "home"),
    (JUNCTION, "P11: {kind: block", "P11: {kind: dwarf", "station"),
    (JUNCTION, "D0: {kind: dwarf", "D0: {kind: block", "line"),
    (JUNCTION, "authorised: [W2-westOdd]", "authorised: [W2-westOd]", "W2-westOdd"),
    (JUNCTION, "authorised: [W2-westOdd]", "overlap_points: {31: normal}", "31"),
    (JUNCTION, "authorised: [W2-westOdd]", "overlap_points: {05: left}", "left"),
    (JUNCTION, "  east:\n", "  east:\n    short: yes\n", "manual"),
    (JUNCTION, "[C1: 1400, C2: 700]}", "[C1: 1400, C2: 700], siding: yes}", "siding"),
    (cut(200, AUTHORISED), ", reason: letter 12}", ", overlap: 100}", "reason"),
    (MANUAL, "block: manual", "block: manuel", "'manual'"),
    (MANUAL, "B: [east]", "B: [esat]", "esat"),
    (MANUAL, "B: [east]", "B: [east, west]", "west"),
    (MANUAL, "B: [east]", "B: [east, link]", "link"),
    (MANUAL, "{A: [west], B: [east]}", "{A: [west]}", "east"),
    (MANUAL, "switch_out: yes", "switch_out: [H1-S9]", "H1-S9"),
    (MANUAL, "switch_out: yes", "switch_out: [H1-S1]", "S1"),
    (MANUAL, "switch_out: yes", "switch_out: [H1-S1, H1-S2, S1-east, S2-east]", "H1"),
    (MANUAL, "  Garessio:\n", "  Garessio:\n    switch_out: true\n", "through"),
    (
        MANUAL,
        "short: yes",
        "signals: {P: {kind: block, track: 1, at: 625, direction: up}}",
        "automatic",
    ),
    (crossed("diamonds: [X]"), "diamonds: [X]", "diamonds: {X: {kind: single}}", "unknown key"),
]


@pytest.mark.parametrize(("plant", "old", "new", "words"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_reported_with_its_line(plant, old, new, words):
    text = edit(plant, old, new)
    line = line_of(plant, old) + new.rstrip().count("\n")
    problems = problems_in(text)
    assert any(one.line == line and words in str(one) for one in problems), [*map(str, problems)]
