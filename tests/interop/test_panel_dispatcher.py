"""The dispatcher's screen in Chromium, with a real daemon, CTC and panel."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

from support.live_ctc import live_ctc
from support.panel_browser import PAUSE_MS, element, is_, log_in, press
from support.plants import ROOT, edit
from support.running import railway, service

PLANT = (ROOT / "tools" / "ctc_hour" / "plant.yaml").read_text(encoding="utf-8")
TIMETABLE = """\
train,stop,arrival,departure
11,Airasca,,07:30
,Buriasco,07:32,07:35
,Cavour,07:39,07:40
,boundary,,
<b>12,boundary,,
,Cavour,07:29,07:30
,Buriasco,07:34,07:35
,Airasca,07:38,
"""
OTHER = "<b>12"
"""A number is always shown as text."""


@pytest.fixture(scope="module")
def ctc(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dispatcher")
    (sheet := folder / "timetable.csv").write_text(TIMETABLE, encoding="utf-8")
    day = ("--timetable", sheet, "--date", "2026-03-02", "--zone", "Asia/Tokyo", "--start", "07:10")
    under_ctc = [f"--ctc={station}" for station in ("Airasca", "Buriasco", "Cavour")]
    with railway(folder, PLANT, *under_ctc) as line, live_ctc(line, *day) as running:
        flags = ["--opcua", line.url, "--ctc", running.address, "--listen", "127.0.0.1:0"]
        with service(folder / "panel.log", "panel", *flags) as panel:
            running.panel = panel.ready["panel"]
            yield running
        assert "Traceback" not in panel.log()


def open_screen(page, ctc, user):
    page.goto(ctc.panel)
    press(page, "Log in")
    log_in(page, user)
    expect(page.locator("#user")).to_have_text(user)
    press(page, "Dispatcher")
    is_(page, "live")
    expect(page.locator("body")).to_have_attribute("data-ctc", "live")


def enter(page, target):
    page.wait_for_timeout(PAUSE_MS)
    target.focus()
    page.keyboard.press("Enter")


def use(page, name):
    enter(page, page.locator("#particulars").get_by_role("button", name=name))


def confirm(page, **values):
    for name, value in values.items():
        field = page.locator(f"#form [name={name}]")
        is_choice = field.evaluate("field => field.tagName") == "SELECT"
        field.select_option(value) if is_choice else field.fill(value)
    enter(page, page.get_by_role("button", name="Confirm"))


def cell(page, berth):
    return page.locator(f'#line [data-berths~="{berth}"]')


def test_a_dispatcher_replans_the_line_from_the_keyboard(page, ctc):
    open_screen(page, ctc, "dora")
    pane = page.locator("#particulars")
    expect(page.locator("#ctc-clock")).to_contain_text("07:1")
    expect(page.locator("#graph .train text")).to_have_text(["11", OTHER])
    expect(page.locator("#graph .meet title")).to_contain_text("meet at Buriasco")

    page.locator("#train-list button[tabindex='0']").focus()
    page.keyboard.press("ArrowDown")
    expect(page.locator("#chosen")).to_have_text(f"Train {OTHER}")
    page.keyboard.press("Home")
    expect(page.locator("#graph .train.chosen")).to_have_attribute("data-train", "11")

    use(page, "Change the track of 11 at Buriasco")
    confirm(page, track="II")
    expect(pane.get_by_role("button", name="at Buriasco, now II")).to_be_visible()
    use(page, "Move the meet")
    confirm(page, station="Airasca")
    expect(pane).to_contain_text("at Airasca (planned at Buriasco, fixed)")
    expect(page.locator("#notices")).to_contain_text("Airasca")
    expect(page.locator("#graph .meet.moved")).to_have_count(1)

    use(page, "Hold")
    confirm(page, station="Buriasco")
    expect(pane).to_contain_text("held")
    use(page, "Let go")
    expect(pane).not_to_contain_text("held")
    use(page, "Switch automatic off")
    expect(pane).to_contain_text("not automatic")
    assert (ctc.train("11")["held"], ctc.train("11")["automatic"]) == (False, False)

    page.locator("#line button[tabindex='0']").focus()
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_have_text("Airasca")
    use(page, "Switch automatic off")
    expect(page.locator("[data-station=Airasca]")).to_contain_text("manual")
    page.locator("[data-station=Airasca]").focus()
    page.keyboard.press("ArrowDown")
    expect(cell(page, "Airasca/S1")).to_be_focused()


def test_numbers_are_entered_changed_and_removed(page, ctc):
    open_screen(page, ctc, "dora")
    berth = cell(page, "Cavour/S2")
    with ThreadPoolExecutor() as thread:
        stands = ctc.line.instruct(train="real", at="Cavour/S2", held="yes")
        thread.submit(asyncio.run, stands).result()
    expect(berth.locator(".plate.unnamed")).to_be_visible()
    berth.click()
    own = page.get_by_role("region", name="Berth Cavour/S2")
    enter(page, own.get_by_role("button", name="Switch automatic off"))
    expect(berth).to_have_accessible_name(re.compile("Cavour/S2 at stop, not automatic"))
    enter(page, own.get_by_role("button", name="Enter number"))
    confirm(page, number="*1")
    expect(page.locator("#form .refusal")).to_contain_text("Refused")
    confirm(page, number="77")
    expect(berth.locator(".plate")).to_have_text("77")
    use(page, "Change number")
    confirm(page, number="78")
    expect(page.locator("#chosen")).to_have_text("Train 78")
    expect(page.locator("#diagram .numbers")).to_have_text("78")
    use(page, "Remove number")
    confirm(page)
    expect(berth.locator(".plate.unnamed")).to_be_visible()


def test_an_operator_only_looks_and_sees_a_dead_ctc_and_a_reload(page, ctc):
    open_screen(page, ctc, "anna")
    page.locator("#train-list [data-train='11']").click()
    expect(page.get_by_role("button", name="Hold")).to_be_disabled()
    ctc.kill()
    expect(page.locator("#ctc-banner")).to_contain_text("THE CTC IS NOT LIVE")
    is_(page, "live")
    ctc.start()
    expect(page.locator("#ctc-banner")).to_be_empty()

    ctc.line.file.write_text(edit(PLANT, "B2: {", "B4: {"), encoding="utf-8")
    reloaded = ctc.line.cli("reload")
    assert reloaded.returncode == 0, reloaded
    expect(cell(page, "B-C/B4")).to_be_visible()
    expect(element(page, "B-C/Signals/B4")).to_have_attribute("data-state", "R")
    expect(page.locator("#user")).to_have_text("anna")
