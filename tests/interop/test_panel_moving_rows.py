"""A click acts on what the operator aimed at, and never on what has taken its place."""

import contextlib
import json

import pytest
from playwright.sync_api import expect

from support.panel_browser import (
    PAUSE_MS,
    activate,
    centre,
    click,
    press,
    shows,
    time_standing_still,
)

POINTS = ["Fossano/Points/01", "Fossano/Points/02", "Fossano/Points/03"]


@pytest.fixture(autouse=True)
def _no_alarm_is_left(junction):
    yield
    junction.cli("ack", "Fossano")


def row(page, points):
    return page.locator(f'[data-alarm="{points}/DetectionLost"]')


def acknowledge_buttons(page):
    return page.locator("#alarms").get_by_role("button", name="Acknowledge", exact=True)


@contextlib.contextmanager
def alarms_on(page, junction, *all_points):
    with contextlib.ExitStack() as faults:
        for points in all_points:
            faults.enter_context(junction.fault("no_detection", points))
            expect(row(page, points)).to_contain_text("active")
        yield
    for points in all_points:
        expect(row(page, points).filter(has_text="active")).to_have_count(0)


@pytest.mark.parametrize("second", ["double click", "slow click", "tap"])
def test_a_second_press_does_not_acknowledge_the_next_alarm(panel, junction, second):
    with alarms_on(panel, junction, *POINTS):
        pass
    panel.wait_for_timeout(PAUSE_MS)
    x, y = centre(acknowledge_buttons(panel).first)
    with time_standing_still(panel):
        (panel.touchscreen.tap if second == "tap" else panel.mouse.click)(x, y)
        expect(acknowledge_buttons(panel)).to_have_count(2)
        assert centre(acknowledge_buttons(panel).first) == (x, y)
        if second == "tap":
            panel.touchscreen.tap(x, y)
        else:
            count = 2 if second == "double click" else 1
            panel.mouse.down(click_count=count)
            panel.mouse.up(click_count=count)
        panel.wait_for_timeout(PAUSE_MS)
    assert panel.sent == ["acknowledge"]

    panel.wait_for_timeout(PAUSE_MS)
    panel.mouse.click(x, y)
    expect(acknowledge_buttons(panel)).to_have_count(1)


def test_an_alarm_that_arrives_under_the_pointer_is_not_acknowledged_unseen(panel, junction):
    with alarms_on(panel, junction, POINTS[0]):
        x, y = centre(acknowledge_buttons(panel).first)
        panel.mouse.move(x, y)
        with time_standing_still(panel), alarms_on(panel, junction, POINTS[1]):
            assert centre(row(panel, POINTS[1]).get_by_text("Acknowledge")) == (x, y)
            panel.mouse.click(x, y)
            panel.wait_for_timeout(PAUSE_MS)
    assert panel.sent == []


def test_new_active_alarms_come_first_and_cleared_ones_last(panel, junction):
    new, acknowledged, cleared = POINTS
    with alarms_on(panel, junction, new, acknowledged):
        with alarms_on(panel, junction, cleared):
            row(panel, acknowledged).get_by_text("Acknowledge").click()
            expect(row(panel, acknowledged)).to_contain_text("acknowledged by")
        rows = panel.locator("[data-alarm]").evaluate_all("all => all.map(e => e.dataset.alarm)")
        assert rows == [f"{points}/DetectionLost" for points in POINTS]
        listed = json.loads(junction.cli("alarms", "--json").stdout)["alarms"]
        assert [alarm["element"] for alarm in listed] == POINTS


def test_a_doubled_enter_does_not_confirm_the_dialog_that_it_opened(panel, junction):
    with alarms_on(panel, junction, POINTS[0]):
        activate(panel, panel.get_by_label("Acknowledge with a comment"), "keyboard", twice=True)
        expect(panel.get_by_label("Comment", exact=True)).to_be_focused()
        assert panel.sent == []


def test_a_double_click_mends_one_fault_and_gives_one_command(panel, junction):
    press(panel, "Instructor")
    with alarms_on(panel, junction, *POINTS[:2]):
        mend = panel.locator("#faults").get_by_role("button", name="Mend it")
        expect(mend).to_have_count(2)
        mend.first.click()
        expect(mend).to_have_count(1)
        panel.mouse.down(click_count=2)
        panel.mouse.up(click_count=2)
        panel.wait_for_timeout(PAUSE_MS)
        assert panel.sent == ["mend"]

    junction.ctl("SetRoute", "Savigliano/H2-S2")
    shows(panel, "Savigliano/Signals/H2", "G")
    click(panel, "Savigliano/Signals/H2")
    panel.locator("#routes").get_by_role("button", name="Cancel").dblclick()
    shows(panel, "Savigliano/Sections/II", "free")
    assert panel.sent == ["mend", "Cancel"]
