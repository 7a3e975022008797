"""The simulator with no interlocking, so that its hazard watch has something to see."""

import pytest

from consenso.assurance.sim.obeying import obey
from consenso.assurance.sim.world import World
from consenso.base.names import Kind, Ref
from consenso.plant.model import parse_plant
from support.plants import LINE

CABIN = Ref("Alba", Kind.MODULES, "cabin")


class Field:
    def __init__(self, watchdog=1e9):
        plant = parse_plant(LINE)
        self.news = []
        self.world = World(plant.layout, plant.modules, watchdog=watchdog, tell=self.news.append)

    def power(self, path, output, on=True):
        outputs = [output, "ShowV"] if output == "Proceed" else [output]
        self.world.write_outputs(CABIN, [((Ref.from_path(path), name), on) for name in outputs])

    def do(self, **instruction):
        assert obey(self.world, instruction)["ok"]

    def run(self, seconds):
        for _ in range(round(seconds / 0.05)):
            self.world.step(0.05)

    def hazards(self):
        return [(hazard.kind, str(hazard.element)) for hazard in self.world.hazards]


@pytest.fixture
def field():
    return Field()


def test_a_train_brakes_from_line_speed_and_stops_short_of_a_signal_at_stop(field):
    field.do(train="R", enters="Alba/west")
    train = field.world.trains["R"]
    assert train.speed == pytest.approx(100 / 3.6)
    field.run(60)
    assert (train.speed, train.head) == (0, pytest.approx(565, abs=1))


def test_a_signal_dropped_in_a_train_s_face_is_passed_and_the_train_then_waits(field):
    field.power("Alba/Signals/H1", "Proceed")
    field.do(train="R", enters="Alba/west")
    field.run(19)
    field.power("Alba/Signals/H1", "Proceed", False)
    field.run(60)
    assert "R passed Alba/H1 at stop" in field.news
    assert field.world.trains["R"].held


def test_a_long_train_occupies_every_section_under_it(field):
    field.do(train="R", at="Alba/S1", length="600")
    field.run(0.05)
    occupied = {
        ref.id for (ref, name), on in field.world.inputs.items() if name == "Clear" and not on
    }
    assert occupied == {"I", "11", "10"}


def test_a_train_keeps_to_the_speed_of_reversed_points(field):
    field.power("Alba/Points/01", "MotorReverse")
    field.power("Alba/Signals/H1", "Proceed")
    field.run(5)
    field.do(train="R", enters="Alba/west")
    train = field.world.trains["R"]
    while len(train.path) < 2:
        field.run(0.05)
    assert (train.path[-1].track.id, train.speed * 3.6) == ("II", pytest.approx(60, abs=1))


def test_points_take_time_and_have_no_detection_on_the_way(field):
    points = Ref("Alba", Kind.POINTS, "01")
    field.power(points.path, "MotorReverse")
    seen = []
    for seconds in (3.9, 0.2):
        field.run(seconds)
        seen.append([field.world.inputs[points, f"Detected{lie}"] for lie in ("Normal", "Reverse")])
    assert seen == [[False, False], [False, True]]


def test_the_watchdog_drops_outputs_that_are_not_rewritten():
    field = Field(watchdog=2)
    wire = (Ref("Alba", Kind.SIGNALS, "H1"), "Proceed")
    field.power(wire[0].path, wire[1])
    field.run(1.9)
    assert field.world.read_output(wire)
    field.run(0.2)
    assert not field.world.read_output(wire)


def test_collision(field):
    field.do(train="A", at="Alba/S3")
    field.do(train="B", enters="Alba/west")
    field.power("Alba/Signals/H1", "Proceed")
    field.run(60)
    assert field.hazards() == [("collision", "Alba/I")]


def test_collision_in_the_flank_of_a_train_that_fouls_the_points(field):
    field.power("Alba/Points/01", "MotorReverse")
    field.run(5)
    field.do(train="A", at="Alba/S1", length="400")
    field.do(train="B", enters="Alba/west")
    field.power("Alba/Signals/H1", "Proceed")
    field.run(60)
    assert field.hazards() == [("collision", "Alba/01")]


def test_points_moved_under_a_train(field):
    field.do(train="R", at="Alba/S1", length="500")
    field.power("Alba/Points/01", "MotorReverse")
    field.run(5)
    assert field.hazards() == [("points_moved", "Alba/01")]


def test_a_train_through_points_that_lie_against_it(field):
    field.do(train="R", at="Alba/S2")
    field.power("Alba/Signals/S2", "Proceed")
    field.run(30)
    assert field.hazards() == [("derailment", "Alba/02")]


@pytest.mark.parametrize("on_sight", [False, True])
def test_a_train_on_an_open_crossing_is_a_hazard_unless_it_runs_on_sight(field, on_sight):
    field.power("Alba-Bra/Crossings/PL2", "Raise")
    field.power("Alba/Signals/S1", "Proceed")
    field.do(train="R", at="Alba/S1")
    if on_sight:
        field.do(order="on_sight", to="R")
    field.run(150)
    assert field.hazards() == ([] if on_sight else [("open_crossing", "Alba-Bra/PL2")])
    assert any("PL2 on sight" in news for news in field.news) is on_sight


@pytest.mark.parametrize(
    ("instruction", "words"),
    [
        ({"train": "R"}, "needs one place"),
        ({"train": "R", "at": "Alba/S9"}, "no signal 'Alba/S9'"),
        ({"train": "R", "at": "Alba/S2", "length": "500"}, "does not fit"),
        ({"train": "R", "enters": "Alba/I"}, "no track with a boundary"),
        ({"fault": "jammed", "on": "Alba/I"}, "occupied, no_shunt"),
        ({"fault": "jamed", "on": "Alba/01"}, "Did you mean 'jammed'"),
        ({"order": "go", "to": "R"}, "no train 'R'"),
        ({"trian": "R"}, "Did you mean 'train'"),
    ],
)
def test_a_bad_instruction_says_why(field, instruction, words):
    assert words in obey(field.world, instruction)["error"]
    assert field.world.trains == {}
