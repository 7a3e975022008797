import pytest

from consenso.dispatching.timetable.places import PlaceMap
from support.plants import ROOT, edit, problems_in
from support.timetables import CASCINA, VALLEY, read, valley, write_sheet

ENDS_AT_BIVIO = "1,Asti,,07:00\n1,Bivio,07:05,\n"


def forms(tmp_path, rows, more=""):
    return read(write_sheet(tmp_path, rows, more)).by_number["1"].forms


@pytest.mark.parametrize(("leaves", "formed"), [("07:10", None), ("07:30", "2"), ("08:30", None)])
def test_a_train_forms_one_that_leaves_neither_too_soon_nor_too_late(leaves, formed, tmp_path):
    assert forms(tmp_path, f"{ENDS_AT_BIVIO}2,Bivio,,{leaves}\n2,Asti,09:00,\n") == formed


def test_a_train_is_stabled_where_it_would_stand_in_the_way_of_a_meet(tmp_path):
    rows = ENDS_AT_BIVIO + "2,Bivio,,07:40\n2,Asti,07:45,\n3,Asti,,07:15\n3,Dogliani,07:25,\n"
    assert forms(tmp_path, rows) == "2"
    rows += "4,Dogliani,,07:16\n4,Asti,07:26,\n"
    assert forms(tmp_path, rows) is None
    assert forms(tmp_path, rows.replace("07:00", "07:00,2"), ",forms") == "2"


def test_a_train_is_stabled_where_it_could_take_the_only_track_of_another(tmp_path):
    rows = ENDS_AT_BIVIO + "2,Bivio,,07:40\n2,Asti,07:45,\n3,Dogliani,,07:15\n3,Asti,07:25,\n"
    one_way = edit(VALLEY, "    stop: B\n", "    stop: B\n    routes: {H2-D2: {disabled: yes}}\n")
    sheet = write_sheet(tmp_path, rows)
    assert [read(sheet, plant=text).trains[0].forms for text in (VALLEY, one_way)] == ["2", None]


def test_a_train_that_begins_or_ends_at_a_halt_runs_empty_to_the_station_beyond(tmp_path):
    rows = "1,Asti,,07:00\n1,Cascina,07:08,\n2,Cascina,,09:00\n2,Asti,09:08,\n"
    ending, beginning = read(write_sheet(tmp_path, rows)).trains
    calls = [("Asti", False), (CASCINA, False), ("Dogliani", True)]
    assert [(call.place, call.empty) for call in ending.calls] == calls
    assert [(call.place, call.empty) for call in beginning.calls] == calls[::-1]
    assert beginning.departure < beginning.calls[1].arrival


@pytest.mark.parametrize(("first", "last"), [("Asti", CASCINA), ("Dogliani", "Bivio")])
def test_a_train_goes_on_from_a_halt_only_where_a_boundary_lies_ahead(first, last, tmp_path):
    rows = f"1,{first},,07:00\n1,Cascina,07:08,\n1,boundary,,\n"
    (train,) = read(write_sheet(tmp_path, rows)).trains
    assert (train.calls[-1].place, train.goes_beyond) == (last, last == CASCINA)


def test_the_axis_has_every_place_in_order_at_its_distance():
    axis = PlaceMap(valley()).axis()
    assert list(axis) == ["Asti", "Bivio", CASCINA, "Dogliani"]
    assert list(axis.values()) == pytest.approx([0, 4000, 5200, 7000], abs=100)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("stop: C", "stop: B", "stop 'B' is already that of Bivio"),
        ("Cascina: {at: 915", "Cascina: {at: 9150", "it lies 9150 m along track"),
    ],
)
def test_a_plant_is_told_of_a_wrong_halt(old, new, cause):
    (problem,) = problems_in(text := edit(VALLEY, old, new))
    assert (problem.element, cause in problem.message) == (CASCINA, True)
    assert "Cascina" in text.splitlines()[problem.line - 1]


def test_a_train_that_ends_at_a_block_post_runs_on_empty(tmp_path):
    plant = (ROOT / "config/scenarios/plants/block-post.yaml").read_text()
    (train,) = read(write_sheet(tmp_path, "1,Ovest,,07:00\n1,Posto,07:03,\n"), plant=plant).trains
    assert [(call.place, call.empty) for call in train.calls[1:]] == [
        ("Posto", False),
        ("Est", True),
    ]


@pytest.mark.parametrize(("length", "formed"), [(200, "2"), (220, None)])
def test_a_train_that_would_stand_on_the_points_forms_no_other(length, formed, tmp_path):
    rows = f"1,Asti,,07:00,{length}\n1,Bivio,07:05,\n2,Bivio,,07:30,{length}\n2,Asti,07:35,\n"
    assert forms(tmp_path, rows, ",length") == formed
