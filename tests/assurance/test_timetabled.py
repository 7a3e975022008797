"""Timetabled trains in the stepped world, with no interlocking: the test clears the signals."""

from consenso.assurance.sim.depot import FREE_FOR_S, Depot
from consenso.assurance.sim.timetabled import TimetabledTrains
from consenso.assurance.sim.world import World
from consenso.base.names import Kind, Ref
from support.timetables import read, valley, write_sheet

SEVEN = 7 * 3600


class Yard:
    def __init__(self, folder, rows, clear=""):
        plant, self.news, self.now = valley(), {}, SEVEN - 300.0
        self.world = World(plant.layout, plant.modules, tell=self._note)
        self.depot = Depot(TimetabledTrains(self.world, plant.stops))
        self.depot.add(read(write_sheet(folder, rows)).trains)
        self._signals = [Ref(a, Kind.SIGNALS, i) for a, i in (n.split("/") for n in clear.split())]

    def _note(self, news):
        self.news.setdefault(news, self.now - SEVEN)

    def run(self, seconds):
        for _ in range(seconds * 2):
            self.now += 0.5
            if self.now == SEVEN - 60:
                self.world.power(
                    ((s, wire), True) for s in self._signals for wire in ("Proceed", "ShowG")
                )
            self.depot.follow(self.now)
            self.world.step(0.5)
        assert not self.world.hazards
        return self.news


def test_a_train_keeps_time_at_a_station_and_a_halt_and_leaves_the_plant(tmp_path):
    rows = "1,Bivio,,07:00\n1,Cascina,07:02,07:04\n1,Dogliani,07:06,07:07\n1,boundary,,\n"
    yard = Yard(tmp_path, rows, "Bivio/U1 Dogliani/H1 Dogliani/U1")
    news = yard.run(900)
    assert news["1 stands at Bivio/Signals/U1"] == -180
    assert 0 < news["1 passed Bivio/U1"] < 10
    assert news["1 calls at Bivio-Dogliani/Cascina"] < 120
    assert 240 + 72 < news["1 calls at Dogliani"] < 420 < news["1 passed Dogliani/U1"]
    assert "1 left the plant by Dogliani/up" in news
    assert not yard.depot.trains.running


def test_a_train_comes_in_changes_ends_and_goes_back_as_another(tmp_path):
    rows = (
        "1,boundary,,\n1,Dogliani,06:58,07:00\n1,Bivio,07:04,\n2,Bivio,,07:15\n2,Dogliani,07:19,\n"
    )
    news = Yard(tmp_path, rows, "Dogliani/H2 Dogliani/D1 Bivio/H2 Bivio/U1 Dogliani/H1").run(1700)
    assert news["1 enters by Dogliani/Tracks/up"] < news["1 calls at Dogliani"] < 0
    assert news["1 forms 2"] < 900 < news["2 passed Bivio/U1"]
    assert news["2 is stabled"] == news["2 calls at Dogliani"] + 60


def test_the_depot_waits_until_a_track_has_been_free_for_a_while(tmp_path):
    rows = "".join(f"{n},Asti,,07:00\n{n},Bivio,07:05,\n" for n in (1, 2, 3))
    yard = Yard(tmp_path, rows)
    yard.run(240)
    assert list(yard.world.trains) == ["1", "2"]
    yard.depot.trains.withdraw("2")
    news = yard.run(60)
    assert news["3 stands at Asti/Signals/U2"] == news["2 is stabled"] + FREE_FOR_S


def test_a_long_train_that_turns_with_its_cab_past_the_signal_waits_for_it(tmp_path):
    rows = "1,Dogliani,,07:00\n1,Bivio,07:04,07:06\n1,Dogliani,07:10,\n"
    yard = Yard(tmp_path, rows, "Dogliani/D1 Bivio/H2")
    yard.run(360)
    yard.world.trains["1"].length = 220
    news = yard.run(600)
    assert "1 calls at Bivio" in news
    assert yard.world.trains["1"].path[-1].track.area == "Bivio"


def test_a_train_that_overhangs_its_platform_is_stabled_tail_first(tmp_path):
    yard = Yard(tmp_path, "1,Dogliani,,07:00\n1,Bivio,07:04,\n", "Dogliani/D1 Bivio/H2")
    yard.run(400)
    yard.world.trains["1"].length = 300
    news = yard.run(600)
    assert news["1 is stabled"] > news["1 calls at Bivio"] + 120
