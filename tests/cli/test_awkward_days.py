"""Whole days with trains that are too long for a track, or that cannot run at all."""

import pytest

from consenso.assurance.day.report import day_report, has_passed
from consenso.assurance.day.run import Day
from consenso.assurance.day.upsets import Upsets
from consenso.logic.rules.build import build_logic
from support.plants import ROOT
from support.timetables import read, valley, write_sheet

pytestmark = pytest.mark.computes

LINE = (ROOT / "config/line.yaml").read_text()
SHORT_LOOPS = LINE.replace("II: 400", "II: 100").replace(
    "II,         at: 425", "II,         at: 125"
)


def report_of(tmp_path, text, rows, more=""):
    plant, timetable = valley(text), read(write_sheet(tmp_path, rows, more), plant=text)
    day = Day(plant, build_logic(plant), timetable, Upsets())
    day.run()
    return day_report(day)


def test_a_train_that_forms_another_is_not_sent_to_a_loop_that_it_overhangs(tmp_path):
    rows = "1,Alba,,07:00,,2\n1,Bra,07:05,,II\n2,Bra,,07:20\n2,Alba,07:25,\n"
    rows += "3,Alba,,06:50\n3,Bra,06:55,07:10\n3,boundary,,\n"
    assert has_passed(report_of(tmp_path, SHORT_LOOPS, rows, ",track,forms"))


def test_no_train_is_put_down_with_its_tail_in_the_overlap_of_another(tmp_path):
    longer = SHORT_LOOPS.replace("L2: 600", "L2: 4600").replace("13+975", "17+975")
    rows = "2,Bra,,07:00,,4\n2,Alba,07:06,\n1,Alba,,07:01\n1,Bra,07:08,\n"
    rows += "4,Alba,,07:30\n4,Bra,07:36,\n"
    assert has_passed(report_of(tmp_path, longer, rows, ",track,forms"))


@pytest.mark.parametrize("length", [380, 600])
def test_a_long_train_that_ends_in_a_station_leaves_the_line_to_the_next(length, tmp_path):
    rows = f"1,boundary,,,{length}\n1,Alba,,07:00\n1,Bra,07:05,\n"
    rows += "2,Bra,,07:20\n2,Alba,07:25,\n3,Alba,,07:40\n3,Bra,07:45,\n"
    assert has_passed(report_of(tmp_path, LINE, rows, ",length"))


def test_a_train_with_no_way_takes_no_other_with_it(tmp_path):
    with_a_halt = LINE.replace("    control:", "    halts: {Mezzo: {at: 12+800}}\n    control:")
    rows = "1,Alba,,07:00,2\n1,Bra,07:05,\n2,Bra,,07:20,3\n2,Mezzo,07:22,\n2,Bra,07:25,\n"
    report = report_of(tmp_path, with_a_halt, rows + "3,Bra,,07:40\n3,Alba,07:45,\n", ",forms")
    assert [train["arrived"] for train in report["trains"]] == [True, False, True]
    assert not report["left_standing"]
