"""A plant in virtual time, with a real journal behind it."""

import shutil
import time
from pathlib import Path

from consenso.assurance.replay.carrying_over import carry_over
from consenso.assurance.scenario.bench import PERIOD_S, Bench, scans_in
from consenso.base.chores import Chores
from consenso.base.wording import show
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.search import Query, files_at, find_entries
from consenso.controller.memory import Memory
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from consenso.protocol.health import HealthReport
from support.plants import Desk

_TESTS = Path(__file__).parents[1]
LEFT_BY_RELEASES = {
    "0.1": _TESTS / "formats/1/state",
    "0.2.0": _TESTS / "controller/journal/left_by_0.2.0",
}
"""State folders of format 1, as those releases wrote them. They are never edited."""


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.0005)


def entries(folder, **query):
    def complain(error):
        raise AssertionError(error)

    return list(find_entries(files_at(folder), Query(**query), complain))


def _no_health(_now_ns):
    return HealthReport()


class RecordedDesk(Desk):
    skips_idle_scans = False  # A daemon runs them all.

    def __init__(self, text, folder, limit=100_000_000):
        self.folder, self.limit = folder, limit
        self.user, self.waits_for_disk = "anna", True
        self.began_ns = time.monotonic_ns()
        plant = parse_plant(text)
        self.image = build_image(plant)
        Bench.__init__(self, plant, self.image.logic)
        self.start()
        self.come_to_rest()

    def start(self):
        carried = carry_over(self.folder, self.image)
        self.journalled = JournalledMachine(
            self.image, self.folder, self.limit, PERIOD_S, carry_over=carried
        )
        self.writer = self.journalled._writer
        self.connect(self.journalled.machine)
        self.chores, self.control = Chores(), Control(self.image)
        self.memory = Memory(self.journalled, self.chores)
        self.feed = Feed(self.logic, self.control, _no_health, self.chores, self.memory)

    def step(self, given):
        return self.step_with(given, [UserRequest(asked, self.user) for asked in given.requests])

    def step_with(self, given, asked):
        engine = self.journalled
        result = engine.step(given.now_ns, given.inputs, asked)
        self.machine = engine.machine
        # The feed dates alarms by the host's clock, on which virtual zero is the machine's boot.
        dated = result._replace(now_ns=self.began_ns + given.now_ns)
        self.feed.publish_scan(engine.shown, engine.shown_moves, dated)
        # Virtual time would otherwise run far ahead of the writer.
        if self.waits_for_disk:
            self.let_the_disk_catch_up()
        return result

    def read(self, indication):
        shown = self.journalled.shown
        return show(indication.read(shown.relays, shown.counts))

    def let_the_disk_catch_up(self):
        wait_for(lambda: self.writer.is_idle and self.writer.durable >= self.writer._newest.scan)

    def crash(self):
        """Leaves the files as kill -9 would: nothing is closed, and the log is not folded in."""
        image = self.folder.with_name("image")
        # The writer may still be deleting an old file.
        wait_for(lambda: self._copied(image))
        self.journalled.close()
        shutil.rmtree(self.folder)
        image.rename(self.folder)

    def _copied(self, image):
        shutil.rmtree(image, ignore_errors=True)
        try:
            return shutil.copytree(self.folder, image)
        except shutil.Error:
            return False

    def restart(self, after=0):
        self.crash()
        for module in self.plant.modules:
            self.world.write_outputs(module, ())  # the last write, from which a watchdog counts
        for _ in range(scans_in(after)):
            self.world.step(PERIOD_S)
            self.scans += 1
        self.start()
        self.scan()

    def field(self, path):
        """An output, as the equipment has it."""
        ref, name = path.rsplit("/", 1)
        (element,) = (found for found in self.world.ground.equipment if found.path == ref)
        return self.world.read_output((element, name))

    def run_until(self, on, member, value, seconds=300):
        for _ in range(scans_in(seconds)):
            if self.shows(on, member) == value:
                return
            self.scan()
        raise AssertionError(f"{on} {member} is still {self.shows(on, member)}")

    def use_key(self, key, command, on=None, **arguments):
        self.command("Unseal", key)
        verdict = self.command(command, on or key, Reason="test", **arguments)
        self.command("Reseal", key)
        return verdict
