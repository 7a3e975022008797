import datetime
from zoneinfo import ZoneInfo

import pytest

from consenso.base.problems import InvalidFile
from consenso.dispatching.timetable.booked import RollingStock
from support.plants import ROOT
from support.timetables import CASCINA, read, write_sheet

ROME = ZoneInfo("Europe/Rome")
UP = "1,Asti,,07:00\n1,Bivio,07:04,07:05\n1,Dogliani,07:09,\n"


def test_a_format_1_spreadsheet_opens():
    first, second, night = read(ROOT / "tests/formats/timetable-1/valley.csv", zone=ROME).trains
    assert [call[:4] for call in first.calls] == [
        ("Dogliani", 25080, 25200, None),
        (CASCINA, 25350, 25350, None),
        ("Asti", 25800, 25800, "II"),
    ]
    assert (first.from_beyond, first.forms, second.forms, night.goes_beyond) == (
        *(True, "2", None, True),
    )
    assert first.stock == RollingStock(150, 100 * (1 / 3.6), 0.6, 0.7, 30, 300)
    assert (night.departure, night.arrival) == (86100, 86700)


@pytest.mark.parametrize(
    "rows",
    [
        "1,Asti,,07:00\n,Bivio,07:04,07:05\n,Dogliani,07:09,\n",
        "1.0,ASTI,-,7.00\n1,B,7:04:00 AM,7:05 am\n1,dogliani,07:09,07:09\n",
    ],
)
def test_people_may_write_it_their_own_way(rows, tmp_path):
    assert read(write_sheet(tmp_path, rows)) == read(write_sheet(tmp_path, UP))


@pytest.mark.parametrize(
    ("days", "running"),
    [("Mon-Fri", "01234"), ("sat - mon", "056"), ('"Tue, Thursday"', "13"), ("", "0123456")],
)
def test_a_train_runs_on_its_days(days, running, tmp_path):
    sheet = write_sheet(tmp_path, UP.replace("\n", f",{days}\n", 1), ",days")
    dates = (datetime.date(2026, 3, 2 + day) for day in range(7))
    assert "".join(str(date.weekday()) for date in dates if read(sheet, date).trains) == running


@pytest.mark.parametrize(
    ("date", "leaves", "arrives"),
    [
        ("2026-03-29", "01:50:00+01:00", "03:10:00+02:00"),
        ("2026-10-25", "01:50:00+02:00", "02:10:00+02:00"),
    ],
)
def test_a_train_leaves_by_the_clock_and_keeps_its_running_time(date, leaves, arrives, tmp_path):
    sheet = write_sheet(tmp_path, "1,Asti,,01:50\n1,Bivio,02:10,\n" + UP.replace("1,", "2,"))
    day = read(sheet, datetime.date.fromisoformat(date), zone=ROME)
    night, morning = day.trains
    assert (day.iso(night.departure)[11:], day.iso(night.arrival)[11:]) == (leaves, arrives)
    assert f"{day.moment(morning.departure):%H:%M}" == "07:00"


@pytest.mark.parametrize(
    ("rows", "column", "line", "cause"),
    [
        (UP.replace("Bivio", "Bivo"), "", 3, "no station or halt 'Bivo'. Did you mean 'Bivio'?"),
        (UP.replace("07:04", "0.2"), "", 3, "'0.2' is not a time"),
        (UP.replace("07:09", "07:01"), "", 4, "goes back from 07:05:00 to 07:01:00"),
        ("1,Asti,,07:00\n", "", 2, "fewer than two stops"),
        (UP.replace("07:05", "07:05,IV"), ",track", 3, "Bivio has no track 'IV'"),
        (UP.replace("07:05", "07:05,9"), ",forms", 3, "no such train"),
        (UP.replace("07:05", "07:05,1"), ",forms", 3, "cannot form 1"),
        (UP.replace("07:05", "07:05,2"), ",format", 3, "is in format 2"),
        (UP.replace("07:05", "07:05,5000"), ",length", 3, "Give 10 to 2000 m"),
        (UP.replace("07:05", "07:05,weekly"), ",days", 3, "'weekly' is not a list of days"),
    ],
)
def test_a_mistake_gets_its_row_and_cause(rows, column, line, cause, tmp_path):
    with pytest.raises(InvalidFile) as caught:
        read(write_sheet(tmp_path, rows, column))
    (problem,) = caught.value.problems
    assert problem.line == line
    assert cause in str(problem)
