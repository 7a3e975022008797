"""The panel works blocks, and leads the operator through a procedure."""

from playwright.sync_api import expect

from support.panel_browser import PAUSE_MS, element, handle, press

TRACK, HOME, ROUTE = "Savigliano/Sections/I", "Savigliano/Signals/H1", "Savigliano/Routes/H1-S1"
NOTE = "<img src=x onerror=alert(1)> {rail}"


def test_a_block_is_shown_with_its_note_and_removed_by_itself(panel, junction):
    for note in (NOTE, "wires down"):
        assert junction.ctl("Block", TRACK, f"Note={note}") == "accepted"
    expect(element(panel, TRACK).locator(".badge")).to_have_text("⊘")
    assert "wires down" in junction.cli("why", ROUTE).stdout
    handle(panel, TRACK).click(button="right")
    notes = panel.locator(".block-note")
    expect(notes).to_contain_text([NOTE, "wires down"])
    press(panel, "Remove block 1")
    expect(notes).to_have_count(1)
    expect(notes).to_contain_text("wires down")
    panel.wait_for_timeout(PAUSE_MS)  # Its button has moved under the pointer.
    press(panel, "Remove block 2")
    expect(element(panel, TRACK).locator(".badge")).to_have_count(0)


def test_the_way_forward_locks_the_route_and_shows_what_is_not_proved(panel, junction):
    with junction.fault("occupied", TRACK):
        expect(element(panel, TRACK)).to_have_attribute("data-state", "occupied")
        assert "way forward" in junction.ctl("SetRoute", ROUTE)
        handle(panel, HOME).click(button="right")
        expect(panel.locator("#why")).to_contain_text("written order")
        panel.wait_for_timeout(PAUSE_MS)
        press(panel, "Lock route Savigliano/H1-S1")
        expect(panel.locator(".unproved-list")).to_contain_text("Not proved: track.")
