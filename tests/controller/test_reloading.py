"""The corners of a reload that a live test cannot aim at."""

import asyncio
import gc
import shutil
from pathlib import Path
from types import SimpleNamespace

import msgspec
import pytest

from consenso.base.chores import Chores
from consenso.base.problems import UsageError
from consenso.base.reasons import Reason
from consenso.base.wording import say
from consenso.cli.untaken import image_to_start
from consenso.controller.alarms import AlarmBook
from consenso.controller.change.planning import plan_change
from consenso.controller.control import Control
from consenso.controller.journal.folder import default_folder
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.order import Order
from consenso.controller.reloading import reloader
from consenso.gateway.changeover import Changeover
from consenso.gateway.served_plant import lay_out
from consenso.gateway.settings import load_settings
from consenso.kernel.commands import Request
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from consenso.protocol.events import AlarmChange, AlarmState, LoginEvent
from consenso.protocol.messages import ImageChanged, NextImage
from consenso.protocol.reloading import NewProgram
from consenso.protocol.roles import Identity, Role
from consenso.protocol.stream import Beat, ScanChanges
from support.fed import FedDesk
from support.plants import ROOT, SHORT, edit
from support.running import until

ANNA = Identity("anna", frozenset({Role.MAINTAINER, Role.OPERATOR}))
WITHOUT_THE_CROSSING = edit(SHORT, "    crossings:\n      PL: {at: 100}\n", "")


@pytest.fixture(scope="module")
def images():
    return [build_image(parse_plant(text)) for text in (SHORT, WITHOUT_THE_CROSSING)]


@pytest.fixture
def desk(tmp_path):
    running = FedDesk(SHORT, tmp_path / "state")
    yield running
    running.journalled.close()


def test_a_command_that_was_on_its_way_to_a_removed_element_is_refused(desk, images):
    desk.feed.alarms.take_up(images[1].logic)
    desk.intake.take_up(images[1])
    desk.feed.publish_scan = lambda *_: None
    answer = desk.answer_to(desk.submit(ANNA, "A-B/Crossings/PL/StartM45", Reason="late"))
    assert answer.outcome.reason.code == "command-gone"


def test_the_alarm_of_a_removed_element_is_ended_and_the_others_are_left(images):
    book = AlarmBook(images[0].logic, (events := []).append)
    standing = AlarmState(active=True, acknowledged=False, occurrence=1)
    kept = "A/Controllers/interlocking/Overrun"
    book.restore(dict.fromkeys([kept, "A-B/Crossings/PL/SupplyFailure"], standing))
    book.take_up(images[1].logic)
    assert [(e.alarm, e.change, e.state.is_retained) for e in events] == [
        ("SupplyFailure", AlarmChange.CLEARED, False)
    ]
    assert book.snapshot() == {kept: standing}


def test_each_station_stays_in_the_same_hands_and_an_offer_stays_open(images):
    control = Control(images[0], ["B"])
    assert control.hand_over(Request(control.commands["A/Keys/Control/OfferControl"]), 0).accepted
    control.take_up(images[1])
    assert control.snapshot() == {"A": "Local", "B": "CTC"}
    assert control.hand_over(Request(control.commands["A/Keys/Control/TakeControl"]), 1).accepted


class Reloading:
    """A reloader on a desk's engine, whose daemon only notes what it is asked to install."""

    def __init__(self, desk, new, monkeypatch):
        async def build_again(*_):
            return NewProgram(new.data, plan_change(desk.image, new))

        monkeypatch.setattr(reloader, "build_again", build_again)
        self.installed, self.while_staging, self._new = [], lambda: None, new
        launch = SimpleNamespace(state_dir=desk.folder)
        self.reloader = reloader.Reloader(self, desk.journalled, launch, Chores()["reload"])

    async def stage(self, *_):
        self.while_staging()
        return SimpleNamespace(image=self._new)

    def install(self, staged, _state):
        self.installed.append(staged)

    def tidy_up(self):
        pass

    async def code(self, between_scans):
        order = Order("A/Controllers/interlocking", "Reload", "anna", {}, 0, print, ANNA)
        assert self.reloader.begin(order) is None
        assert self.reloader.begin(order).reason.code == "reload-under-way"

        def answers():
            between_scans()
            self.reloader.scanned()
            return self.reloader.take_answers()

        running = asyncio.create_task(self.reloader.run())
        ((_, verdict),) = await until(answers)
        running.cancel()
        assert len(self.installed) == verdict.accepted
        self.told = dict(verdict.reason.parameters)
        return verdict.reason.code


async def test_a_route_that_is_set_while_the_reload_gets_ready_stops_it(desk, images, monkeypatch):
    reloading = Reloading(desk, images[1], monkeypatch)
    reloading.while_staging = lambda: desk.command("SetRoute", "A/S1-toB")
    assert await reloading.code(desk.scan) == "reload-in-use"


async def test_a_plant_that_is_never_at_rest_is_not_changed(desk, images, monkeypatch):
    def stir():
        desk.command("Reseal" if next(turns) % 2 else "Unseal", "A/Resume")

    monkeypatch.setattr(reloader, "REST_PATIENCE_S", 0.2)
    reloading, turns = Reloading(desk, images[1], monkeypatch), iter(range(10_000))
    assert await reloading.code(stir) == "reload-never-at-rest"
    assert await reloading.code(desk.scan) == "reload-done"


async def test_the_answer_names_a_restriction_that_is_lost(desk, images, monkeypatch):
    assert desk.command("StartM45", "A-B/PL", Form="7").accepted
    reloading = Reloading(desk, images[1], monkeypatch)
    assert await reloading.code(desk.scan) == "reload-done"
    (lost,) = msgspec.json.decode(reloading.told["lost"], type=list[Reason])
    assert say(lost).startswith("M45 stood on A-B/Crossings/PL")


async def test_a_fault_while_getting_ready_leaves_the_old_program(desk, images, monkeypatch):
    reloading = Reloading(desk, images[1], monkeypatch)
    reloading.while_staging = lambda: 1 / 0
    assert await reloading.code(desk.scan) == "command-not-handled"


async def test_a_gateway_that_is_two_reloads_behind_goes_straight_to_the_last(images):
    changeover = Changeover(load_settings(None, {}), lambda: None)
    login, beat = LoginEvent(0, "anna", "host", True), Beat(9, 9, 0, 0)
    assert not changeover.takes(beat)
    for image, news in zip(images, ([ScanChanges(1, 2, 0, 0), login], [beat]), strict=True):
        offer, end = NextImage(0, image.data, len(image.data)), NextImage(0, b"", 0)
        for message in (offer, ImageChanged(), end, *news):
            assert await changeover.due() is None
            assert changeover.takes(message)
    served, held = await changeover.due()
    assert (served.image.fingerprint, held) == (images[1].fingerprint, [login, beat])


def test_the_gateways_old_plant_is_freed_without_the_collector(images):
    def garbage_left():
        lay_out(images[0].data, load_settings(None, {}))
        gc.unfreeze()
        return gc.collect()

    garbage_left()  # That of imports, and of earlier tests.
    assert garbage_left() == 0


def test_the_stored_mark_finds_its_folder_even_though_the_file_is_gone(
    images, tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    folder, settings = default_folder("short"), load_settings(None, {})
    engine = JournalledMachine(images[0], folder, 10**8, 0.05)
    engine.step(0, {})
    engine.close()
    shutil.copy(ROOT / "tests" / "formats" / "untaken-1" / "untaken-file.json", folder)
    assert image_to_start(Path("/srv/langhe/plant.yaml"), settings).data == images[0].data
    with pytest.raises(UsageError, match="cannot read"):
        image_to_start(tmp_path / "another.yaml", settings)
