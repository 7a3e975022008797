"""The control room with no daemon: its state on disk, and its boards."""

import datetime
import json
import time

import pytest

from consenso.apps.ctc.boards import boards_of
from consenso.apps.ctc.control_room import ControlRoom
from consenso.apps.ctc.store import ClockSetting, open_store
from consenso.base.problems import UsageError
from consenso.dispatching.orders import Describe, Erase
from consenso.dispatching.timetable.reading import read_timetable
from consenso.plant.model import load_plant
from support.plants import ROOT

SAMPLE = ROOT / "tests" / "formats" / "ctc-1"
PLANT = load_plant(SAMPLE / "plant.yaml")
MONDAY_MORNING = ClockSetting(datetime.date(2026, 3, 2), 7 * 3600 + 18 * 60)


def room_on(store, clock=MONDAY_MORNING):
    def read_day(date):
        return read_timetable(SAMPLE / "timetable.csv", PLANT, date, zone=datetime.UTC)

    return ControlRoom(PLANT, [], read_day, clock, store)


@pytest.fixture
def store(tmp_path):
    """The sample's clock has run on since it was saved, so it is put back to 07:18."""
    state = json.loads((SAMPLE / "state.json").read_bytes())
    then = datetime.datetime(2026, 3, 2, 7, 18, tzinfo=datetime.UTC)
    state["clock_offset"] = then.timestamp() - time.time()
    (tmp_path / "state.json").write_text(json.dumps(state))
    with open_store(tmp_path) as opened:
        yield opened


def test_a_format_1_state_opens_with_its_numbers_and_orders(store):
    picture = room_on(store).picture
    assert picture.berths == {"Alba/S2": ("201",), "Bra/S1": ("W1",)}
    (booked,) = (train for train in picture.trains if train.number == "201")
    assert (booked.held, [call.place for call in booked.calls]) == (True, ["Alba", "Bra"])
    assert picture.manual_signals == ("Alba/S1",)


async def test_the_boards_show_what_is_to_come_and_what_is_cancelled(store):
    room = room_on(store)
    assert (await room.order(Erase("103"))).accepted
    alba = boards_of(room.draw())["Alba"]
    shown = [(row.number, row.place, row.cancelled) for row in alba.departures]
    assert shown[:2] == [("201", "Bra", False), ("103", "Bra", True)]
    assert [(row.number, row.place) for row in alba.arrivals][:1] == [("202", "Bra")]


def test_a_state_of_another_rehearsal_is_not_used(store):
    assert room_on(store, ClockSetting(MONDAY_MORNING.date, 0)).picture.berths == {}


@pytest.mark.parametrize("damage", [(b"}", b""), (b'"days"', b'"d"'), (b'"ghosts"', b'"g"')])
def test_a_damaged_state_is_set_aside(store, damage):
    store.file.write_bytes(damaged := store.file.read_bytes().replace(*damage))
    assert room_on(store).picture.berths == {}
    assert store.file.with_suffix(".damaged").read_bytes() == damaged


def test_a_later_format_is_refused_and_left_alone(store):
    store.file.write_text(json.dumps({"format": 2}))
    with pytest.raises(UsageError, match="in format 2"):
        room_on(store)
    assert store.file.exists()


async def test_a_disk_that_fails_is_told_and_stops_no_order(store, tmp_path):
    room = room_on(store)
    store.file = tmp_path / "state.json" / "in a file"
    assert (await room.order(Describe("Bra/S4", "W2"))).accepted
    assert [trouble.code for trouble in room.draw().troubles] == ["ctc-state-unsaved"]
    store.file = tmp_path / "state.json"
    await room.order(Describe("Bra/S4", "W3"))
    assert (room.draw().troubles, room_on(store).picture.berths["Bra/S4"]) == ([], ("W3",))
