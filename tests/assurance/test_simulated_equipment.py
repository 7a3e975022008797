"""Hand points, sidings, axle counters, lamps and shunting, with no interlocking."""

import pytest

from consenso.assurance.sim.obeying import obey
from consenso.assurance.sim.world import World
from consenso.base.names import Ref
from consenso.plant.model import parse_plant

YARD = """
format: 1
plant: yard
speed: 60
stations:
  A:
    tracks:
      I: {from: boundary, sections: [10: 700, I: 300, 12: 150]}
    signals:
      S: {kind: starting, track: I, at: 975, direction: up}
      H: {kind: home, track: L/1, at: 25, direction: down}
  B:
    points: {01: {}, 02: {}, 05: {worked: hand}}
    derailers:
      D1: {track: goods, at: 20, worked: hand}
    tracks:
      entry: {to: 01.toe, sections: [20: 50, 21: 200, 101: 20]}
      I: {from: 01.normal, to: 02.normal, sections: [101: 40, I: 300, 102: 40]}
      link: {from: 01.reverse, to: 05.toe, sections: [101: 40, 105: 20]}
      II: {from: 05.normal, to: 02.reverse, sections: [105: 40, II: 240, 102: 40]}
      goods: {from: 05.reverse, to: buffer, siding: yes, sections: [105: 40, G: 150]}
      neck: {from: 02.toe, to: buffer, headshunt: yes, sections: [102: 20, N: 120]}
    signals:
      H: {kind: home, track: L/1, at: 2975, direction: up, lamps: yes}
      S1: {kind: starting, track: I, at: 45, direction: down}
      S2: {kind: starting, track: II, at: 45, direction: down}
lines:
  L:
    control: A
    sidings:
      Cava: {track: 1, at: 1500, direction: up, length: 200}
      Long: {track: 1, at: 100, direction: down, length: 400}
    tracks:
      1:
        from: A/I
        to: B/entry
        sections: [L1: 1000, L2: 1000, L3: 1000]
        axle_counters: [L1]
        axle_counts: [L2]
"""
PLANT = parse_plant(YARD)
HOME, L1, L2, L3 = "B/Signals/H", "L/Sections/L1", "L/Sections/L2", "L/Sections/L3"


class Yard:
    def __init__(self):
        self.world = World(PLANT.layout, PLANT.modules, watchdog=1e9)
        self.trains = self.world.trains

    def power(self, path, **outputs):
        wires = [((Ref.from_path(path), name), bool(on)) for name, on in outputs.items()]
        self.world.write_outputs(next(iter(PLANT.modules)), wires, from_now_on=True)
        self.run(0.05)

    def do(self, **instruction):
        assert obey(self.world, instruction).get("error") is None
        self.run(0.05)

    def refusal(self, **instruction):
        return obey(self.world, instruction)["error"]

    def order(self, train, *orders):
        for order in orders:
            self.do(order=order, to=train)

    def open(self, path):
        self.power(path, KeyRelease=1)
        self.do(shunter="take_key", at=path)
        self.throw(path, "reverse")

    def throw(self, path, lie):
        self.do(shunter=f"throw_{lie}", at=path)
        self.run(5)

    def run(self, seconds):
        left = round(seconds / 0.05)
        while left := left - self.world.coast(0.05, left):
            self.world.step(0.05)
            left -= 1

    def reads(self, path, name="Clear"):
        return self.world.inputs[Ref.from_path(path), name]

    def counts(self):
        return [self.world.counts[Ref.from_path(L2), name] for name in ("AxlesIn", "AxlesOut")]

    def sections(self, train):
        return [path.rpartition("/")[2] for path in self.world.report(self.trains[train]).sections]

    def hazards(self):
        return [(hazard.kind, str(hazard.element)) for hazard in self.world.hazards]

    def send_over_the_line(self):
        self.do(train="R", at="A/S")
        self.order("R", "pass_signal")
        self.run(240)
        assert self.sections("R") == ["L3"]


@pytest.fixture
def yard():
    return Yard()


def test_a_key_comes_out_only_when_released_and_goes_back_only_with_the_points_normal(yard):
    assert "not released" in yard.refusal(shunter="take_key", at="B/05")
    assert "has not taken the key" in yard.refusal(shunter="throw_reverse", at="B/05")
    yard.open("B/Points/05")
    yard.power("B/Points/05", KeyRelease=0)
    assert not yard.reads("B/Points/05", "KeyIn")
    yard.do(shunter="return_key", at="B/05", refused="yes")
    yard.throw("B/05", "normal")
    assert "nothing keeps" in yard.refusal(shunter="return_key", at="B/05", refused="yes")
    yard.do(shunter="return_key", at="B/05")
    assert yard.reads("B/Points/05", "KeyIn")


def test_jammed_motor_points_can_be_cranked_and_then_ignore_their_motor(yard):
    yard.do(fault="jammed", on="B/01")
    yard.do(shunter="crank_reverse", at="B/01")
    yard.do(mend="jammed", on="B/01")
    yard.power("B/Points/01", MotorNormal=1)
    yard.run(5)
    assert yard.reads("B/Points/01", "DetectedReverse")
    yard.do(shunter="unclamp", at="B/01")
    yard.run(5)
    assert yard.reads("B/Points/01", "DetectedNormal")


def test_a_runaway_is_thrown_off_by_the_derailer_and_fouls_nothing(yard):
    yard.do(train="W", on="B/G", direction="down", length="20")
    yard.run(60)
    yard.do(train="R", at="B/S2", length="20")
    yard.do(shunter="crank_reverse", at="B/01")
    yard.run(5)
    yard.order("R", "pass_signal")
    yard.run(40)
    assert yard.hazards() == [("derailment", "B/D1")]
    assert "105" not in yard.sections("R")


def test_a_move_on_hand_signals_waits_until_derailer_and_points_lie_for_it(yard):
    yard.do(train="W", on="B/G", direction="down", length="20", held="yes")
    yard.order("W", "hand_signals", "go")
    yard.do(order="stop_beyond", to="W", at="B/01")
    for machine in ("B/Points/D1", "B/Points/05"):
        yard.run(60)
        assert "G" in yard.sections("W")
        yard.open(machine)
    yard.do(shunter="crank_reverse", at="B/01")
    yard.run(90)
    assert (yard.sections("W"), yard.trains["W"].speed, yard.hazards()) == (["21"], 0, [])


@pytest.mark.parametrize(("order", "hazards"), [("go", [("derailment", "B/01")]), ("trail", [])])
def test_points_set_against_a_train_derail_it_unless_it_trails_them(yard, order, hazards):
    yard.do(train="R", at="B/S2", length="20")
    yard.order("R", order, "pass_signal")
    yard.run(40)
    assert yard.hazards() == hazards
    assert yard.reads("B/Points/01", "DetectedNormal") == bool(hazards)


@pytest.mark.parametrize(("siding", "section"), [("Cava", L2), ("Long", L1)])
def test_a_train_goes_into_a_siding_is_locked_inside_and_comes_out(yard, siding, section):
    path = f"L/Sidings/{siding}"
    yard.do(train="G", at=path, held="yes")
    assert not yard.reads(section)
    yard.open(path)
    yard.order("G", "go")
    yard.run(90)
    report = yard.world.report(yard.trains["G"])
    assert (report.inside, report.at_buffer_stop, yard.reads(section)) == (path, True, True)
    yard.throw(path, "normal")
    yard.order("G", "reverse")
    yard.send_over_the_line()
    yard.order("R", "withdraw")
    assert yard.world.report(yard.trains["G"]).inside == path
    yard.throw(path, "reverse")
    yard.do(order="stop_beyond", to="G", at=path)
    yard.run(60)
    assert not yard.reads(section)
    yard.throw(path, "normal")
    assert (yard.trains["G"].siding, yard.hazards()) == (None, [])


def test_a_siding_left_open_derails_a_train_from_behind_and_leads_one_into_its_wagons(yard):
    yard.open("L/Sidings/Long")
    yard.do(train="R", at="A/S")
    yard.order("R", "pass_signal")
    yard.run(60)
    yard.do(train="W", inside="L/Cava", held="yes")
    yard.do(train="G", at="L/Cava", held="yes")
    yard.open("L/Sidings/Cava")
    yard.order("G", "go")
    yard.run(60)
    assert yard.hazards() == [("derailment", "L/Long"), ("collision", "L/Cava")]


def test_an_engine_fetches_wagons_from_a_siding(yard):
    yard.do(train="W", inside="L/Cava", held="yes", before="50")
    yard.do(train="E", at="L/Cava", length="20", held="yes")
    yard.open("L/Sidings/Cava")
    yard.order("E", "couple", "go")
    yard.run(60)
    assert list(yard.trains) == ["E"]
    yard.order("E", "reverse", "go")
    yard.run(200)
    assert (yard.sections("E"), yard.hazards(), yard.reads(L2)) == (["L1"], [], True)


def test_a_siding_s_points_thrown_under_a_train_are_a_hazard(yard):
    yard.do(train="G", at="L/Cava", held="yes")
    yard.order("G", "go")
    yard.run(8)
    yard.open("L/Sidings/Cava")
    assert yard.hazards() == [("points_moved", "L/Cava")]


def test_counts_agree_behind_a_train_across_their_wrap(yard):
    yard.do(counts="65530", on="L/L2")
    yard.send_over_the_line()
    assert (yard.counts(), yard.reads(L1)) == ([10, 10], True)


@pytest.mark.parametrize("fault", ["miscount", "disturbed", "occupied"])
def test_an_axle_counter_stays_occupied_after_a_fault_until_it_is_reset(yard, fault):
    yard.do(fault=fault, on="L/L1")
    yard.send_over_the_line()
    assert yard.reads(L1, "Sound") == (fault != "disturbed")
    yard.do(mend=fault, on="L/L1")
    assert not yard.reads(L1)
    yard.power(L1, Reset=1)
    assert yard.reads(L1)


def test_a_reset_hides_a_train_until_it_leaves(yard):
    yard.do(train="R", on="L/L1", held="yes")
    yard.power(L1, Reset=1)
    assert yard.reads(L1)
    yard.order("R", "go")
    yard.run(120)
    assert (yard.reads(L1), "L1" in yard.sections("R")) == (False, False)


def test_a_module_s_restart_loses_the_counts(yard):
    yard.do(train="R", on="L/L2", held="yes")
    assert yard.counts() == [16, 0]
    (module,) = (ref for ref, m in PLANT.modules.items() if Ref.from_path(L2) in m.serves)
    yard.do(restart=module.path)
    assert not yard.world.answers(module)
    yard.run(1.1)
    assert (yard.world.answers(module), yard.counts(), yard.reads(L1)) == (True, [0, 0], False)


@pytest.mark.parametrize(
    ("outputs", "fault", "goes", "misleads"),
    [
        ({"GreenOn": 1}, "yellow_out", True, False),
        ({"GreenOn": 1}, "green_out", False, False),
        ({"GreenOn": 1}, "red_out", True, True),
        ({"RedOff": 1, "GreenOn": 1, "YellowOn": 1}, "yellow_out", True, True),
        ({"RedOff": 1, "GreenOn": 1, "YellowOn": 1}, "green_out", True, False),
        ({}, "red_out", False, False),
    ],
)
def test_a_driver_goes_by_the_lamps_that_are_lit(yard, outputs, fault, goes, misleads):
    yard.do(fault=fault, on="B/H")
    yard.power(HOME, **outputs)
    yard.do(train="R", at="B/H")
    yard.run(3)
    assert (yard.trains["R"].speed > 0) == goes
    assert yard.hazards() == [("wrong_aspect", "B/H")] * misleads
    assert not yard.reads(HOME, f"{fault.removesuffix('_out').title()}Lit")


def test_a_flashing_aspect_is_read_through_its_dark_half_but_not_past_a_red(yard):
    head = yard.world.ground.heads[Ref.from_path(HOME)]
    for on in (1, 0, 1, 0):
        yard.power(HOME, RedOff=1, YellowOn=on, GreenOn=on)
        yard.run(0.5)
        assert head.shows_proceed
    yard.power(HOME, RedOff=0)
    assert (head.shows_proceed, yard.hazards()) == (False, [])


def test_an_engine_runs_round_its_train_and_couples_on_at_the_other_end(yard):
    def move(beyond, **lies):
        for points, lie in lies.items():
            yard.do(shunter=f"crank_{lie}", at=f"B/{points[1:]}")
        yard.run(5)
        yard.do(order="stop_beyond", to="T", at=beyond)
        yard.order("T", "go")
        yard.run(120)
        yard.order("T", "stop", "reverse")

    yard.do(train="T", on="B/I", held="yes")
    yard.do(uncouple="T", keep="20", leaving="Coaches")
    yard.order("T", "hand_signals")
    move("B/02")
    move("B/01", p01="reverse", p02="reverse")
    assert (yard.sections("T"), yard.sections("Coaches")) == (["21"], ["I"])
    yard.do(shunter="crank_normal", at="B/01")
    yard.order("T", "couple", "go")
    yard.run(90)
    assert (list(yard.trains), yard.sections("T"), yard.hazards()) == (["T"], ["I"], [])
    assert yard.trains["T"].length == pytest.approx(100)


@pytest.mark.parametrize(
    ("order", "hazards"), [("caution", []), ("pass_signal", [("collision", "L/1")])]
)
def test_a_driver_on_a_written_order_stops_short_of_vehicles(yard, order, hazards):
    yard.do(train="W", on="L/L1", held="yes")
    yard.do(train="R", at="A/S")
    yard.order("R", order)
    yard.run(120)
    assert (yard.sections("R"), yard.hazards()) == (["L1"], hazards)


@pytest.mark.parametrize(("act", "hazards"), [("start", [("gang_struck", "L/L2")]), ("finish", [])])
def test_a_train_must_not_run_where_a_gang_works(yard, act, hazards):
    yard.do(gang="start", on="L/L2")
    yard.do(gang=act, on="L/L2")
    yard.do(train="R", on="L/L1")
    yard.run(120)
    assert yard.hazards() == hazards


@pytest.mark.parametrize(
    ("instruction", "words"),
    [
        ({"shunter": "take_key", "at": "B/01"}, "worked by a motor"),
        ({"shunter": "crank_normal", "at": "B/05"}, "worked by hand"),
        ({"fault": "no_shunt", "on": "L/L1"}, "cannot have the fault"),
        ({"fault": "red_out", "on": "B/S1"}, "cannot have the fault"),
        ({"counts": "1", "on": "L/L3"}, "no section with an axle counter"),
        ({"order": "stop_at", "to": "T"}, "needs a place"),
        ({"order": "go", "to": "T", "at": "B/H"}, "has no place"),
        ({"uncouple": "T", "keep": "100", "leaving": "C"}, "only 100 m long"),
        ({"uncouple": "T", "leaving": "T"}, "already a train"),
        ({"train": "G", "inside": "L/Cava", "length": "300"}, "does not fit"),
        ({"train": "G", "at": "B/H", "on": "B/I"}, "needs one place"),
    ],
)
def test_a_bad_instruction_is_told_its_cause(yard, instruction, words):
    yard.do(train="T", on="B/I", held="yes")
    assert words in yard.refusal(**instruction)
