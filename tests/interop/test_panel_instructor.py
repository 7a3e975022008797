"""The instructor's drawer works the branch line's hand points, and parts a train."""

from playwright.sync_api import expect

from support.panel_browser import click, demo, element, press, shows
from support.plants import ROOT


def choose(page, label, value):
    page.get_by_label(label, exact=True).select_option(value)


def test_the_instructor_plays_the_shunter(page, tmp_path):
    with demo(page, tmp_path, str(ROOT / "config" / "branch.yaml"), "--manual"):
        page.locator("#show-drawer").click()
        shows(page, "Ormea/Points/05", "Normal")
        choose(page, "Shunter at", "Ormea/Points/05")
        press(page, "Tell")
        expect(page.locator("#trouble")).to_contain_text("the key is not released")
        click(page, "Ormea/Points/05")
        press(page, "Free key")
        expect(element(page, "Ormea/Points/05")).to_contain_class("key-freed")
        press(page, "Tell")
        shows(page, "Ormea/Points/05", "Unknown")

        choose(page, "Equipment", "valley/Sections/L1")
        choose(page, "Fault", "disturbed")
        press(page, "Inject")
        shows(page, "valley/Sections/L1", "occupied")

        choose(page, "Where the train starts", "Ormea/Signals/S1")
        press(page, "Send")
        choose(page, "Order", "uncouple")
        press(page, "Order")
        expect(page.locator("#trains p")).to_have_count(2)
