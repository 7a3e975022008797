"""Whatever plant the demo is given, it gets trains, and the dispatcher's screen has every berth."""

import datetime
from collections import Counter

import pytest

from consenso.apps.demo.timetable import DemoTimetable
from consenso.apps.demo.yard import ways_in
from consenso.apps.panel.line_plan import line_plan
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.orders import Offer
from consenso.plant.model import load_plant
from support.panel_messages import is_message
from support.plants import EXAMPLES, LINE_FILE, ROOT

ONE_STATION = ["double-through", "goods-yard", "line-to-boundary", "station-crossings"]
PLANTS = [*EXAMPLES, *(ROOT / f"config/scenarios/plants/{name}.yaml" for name in ONE_STATION)]


@pytest.mark.parametrize("file", PLANTS, ids=lambda file: file.stem)
def test_every_plant_gets_trains_that_the_ctc_can_run_and_show(file):
    plant = load_plant(file)
    trains = list(DemoTimetable(plant, 1000).between(0, 3000))
    ctc = Ctc(plant, trains)
    if file.stem in ONE_STATION:
        assert ctc.order(0, Offer("X1", ways_in(plant)[0])).accepted
    else:
        assert 1000 <= trains[0].departure < 1060
        assert len({train.calls[0].place for train in trains}) > 1
        assert [
            one.number for one in ctc.view(0).trains if one.delay_s > 180 or not one.calls
        ] == []
    plan = line_plan(plant)
    cells = [cell for box in plan["boxes"] for row in box["rows"] for cell in row["cells"]]
    assert Counter(berth["name"] for cell in cells for berth in cell["berths"]) == Counter(
        [*ctc.berths]
    )
    assert is_message(plan)


def test_the_days_follow_each_other_with_no_train_lost_and_no_number_twice():
    today = datetime.date(2026, 10, 24)
    first = datetime.datetime.combine(today, datetime.time(23, 50)).timestamp()
    timetable = DemoTimetable(load_plant(LINE_FILE), first)
    days = [timetable.of_day(today + datetime.timedelta(later)) for later in (-1, 0, 1)]
    numbers = [train.number for day in days for train in day.trains]
    assert (days[0].trains, len(numbers) > 300) == ((), True)
    assert {f"R{serial}" for serial in range(1, len(numbers) - 1)} < set(numbers)
    assert len(set(numbers)) == len(numbers)


def test_the_line_is_laid_out_from_one_boundary_to_the_other():
    boxes = line_plan(load_plant(LINE_FILE))["boxes"]
    assert [(box["name"], [row["track"] for row in box["rows"]]) for box in boxes] == [
        ("Alba", ["west"]),
        ("Alba", ["I", "II"]),
        ("Alba-Bra", ["1"]),
        ("Bra", ["I", "II"]),
        ("Bra", ["east"]),
    ]
