"""Every example under traffic, with the daemon killed at random moments."""

import random

import pytest

from consenso.assurance.replay.review import review
from consenso.assurance.sim.obeying import obey
from consenso.assurance.traffic.yardmaster import Yardmaster
from consenso.controller.journal.folder import journal_files
from consenso.kernel.commands import Request
from support.plants import EXAMPLES
from support.recorded import RecordedDesk

pytestmark = pytest.mark.computes


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_restarts_under_traffic_give_no_hazard_and_replay_identically(path, tmp_path):
    desk = RecordedDesk(path.read_text(encoding="utf-8"), tmp_path / "state")
    yard, chance, news = Yardmaster(desk.plant), random.Random(path.stem), []
    desk.world.tell = news.append
    watched = [found for found in desk.logic.indications() if found.name != "Reason"]
    for turn in range(70):
        shown = {(found.element, found.name): desk.read(found) for found in watched}
        trains = [desk.world.report(train) for train in desk.world.trains.values()]
        for deed in yard.decide(desk.time, trains, shown):
            if isinstance(deed, dict):
                obey(desk.world, deed)
            else:
                ref, name, arguments = deed
                desk.scan([Request(desk.logic.elements[ref].commands[name], arguments)])
        if turn > 15 and chance.random() < 0.1:
            desk.restart(after=chance.choice([0, 1, 4, 20]))
        desk.run(2)
    desk.journalled.close()
    assert desk.world.hazards == []
    assert any(" passed " in line for line in news), "no train moved, so the run shows nothing"
    found = review(journal_files(desk.folder))
    assert found.identical, found
