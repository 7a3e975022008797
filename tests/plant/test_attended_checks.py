import pytest

from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.crossing_plants import findings, line_with, reporter
from support.plants import ROOT, Desk, edit, line_of, problems_in

ATTENDED = (ROOT / "config" / "attended.yaml").read_text(encoding="utf-8")
INTESO = "working: attended, regime: inteso"
ANNOUNCED = "working: attended, regime: automatic_announcement, road_signals: yes"


@pytest.fixture
def report(tmp_path, capsys):
    return reporter(tmp_path, capsys)


def in_station(entry, *changes):
    """The crossing is Est's instead. Its track I begins 25 m beyond the home signal."""
    text = line_with("").removesuffix("    crossings:\n      PL: {}\n")
    return edit(text, "lines:", f"    crossings:\n      PL: {{{entry}}}\nlines:", *changes)


def with_signal(kind, entry):
    signal = f"    signals: {{P: {{kind: {kind}, track: 1, at: 2975, direction: up}}}}\n"
    return edit(line_with(entry), "    crossings:", f"{signal}    crossings:")


def test_a_line_crossing_ends_at_the_home_signal():
    assert findings(line_with("at: 7974, working: attended")) == []
    assert ("PRO-1", "error") in findings(line_with("at: 7976, working: attended"))


def test_a_station_crossing_begins_at_the_home_signal():
    def at(metres):
        crossing = f"    crossings: {{PL: {{at: {{I: {metres}}}, working: attended}}}}\n"
        text = line_with("").removesuffix("    crossings:\n      PL: {}\n")
        return findings(edit(text, "  Est:", f"{crossing}  Est:"))

    assert ("PRO-1", "error") in at(574)
    assert ("PRO-1", "error") not in at(576)


@pytest.mark.parametrize("working", ["automatic", "attended"])
def test_protection_needs_50_m_from_a_main_signal(working, report):
    far, near = (in_station(f"at: {{I: {at}}}, working: {working}") for at in (25, 24))
    assert findings(far) == []
    assert findings(near) == [("PRO-2", "warning")]
    assert report(far, "Est/PL")["protected"]
    shown = report(near, "Est/PL")
    assert (shown["location"], shown["protected"]) == ("station", False)
    assert [(one["required_m"], one["actual_m"]) for one in shown["distances"]] == [(50, 49)]
    assert "timetable" in shown["ground"]


@pytest.mark.parametrize(("practice", "needed"), [("{}", 750), ("{longest_train: 300}", 400)])
def test_a_second_category_signal_needs_the_longest_train_and_100_m(practice, needed):
    changes = (
        "at: 7975,",
        "at: 7975, category: 2,",
        "stations:",
        f"practice: {practice}\nstations:",
    )
    assert findings(in_station(f"at: {{I: {needed - 25}}}", *changes)) == []
    assert findings(in_station(f"at: {{I: {needed - 26}}}", *changes)) == [("PRO-2", "warning")]


def test_a_station_crossing_that_no_route_runs_over_is_warned_of():
    assert findings(in_station("at: {I: 400}")) == []
    no_route = ("    large:", "    routes: {H-S: {disabled: yes}}\n    large:")
    assert findings(in_station("at: {I: 400}", *no_route)) == [("PRO-3", "warning")]


@pytest.mark.parametrize(
    ("link", "expected", "protected", "ground"),
    [
        ("safety", [], True, "PRO-3"),
        ("same_agent", [], True, "agent"),
        ("in_sight", [("PRO-4", "warning")], True, "provisional"),
        ("none", [("PRO-4", "warning")], False, "PRO-4"),
    ],
)
def test_the_ground_of_protection_is_reported(link, expected, protected, ground, report):
    text = line_with(f"at: 500, working: attended, link: {link}")
    assert findings(text) == expected
    shown = report(text)
    assert (shown["location"], shown["protected"]) == ("line", protected)
    assert ground in shown["ground"]


@pytest.mark.parametrize("link", ["same_agent", "in_sight"])
def test_no_ground_makes_up_for_the_distance(link, report):
    text = in_station(f"at: {{I: 24}}, working: attended, link: {link}")
    assert ("PRO-2", "warning") in findings(text)
    assert not report(text, "Est/PL")["protected"]


@pytest.mark.parametrize(
    ("kind", "beyond", "linked"),
    [("marker", 50, True), ("marker", 51, False), ("starting", 50, False)],
)
def test_a_road_just_beyond_an_arrival_is_protected_by_its_home_signal(
    kind, beyond, linked, report
):
    text = in_station(f"at: {{I: {1175 + beyond}}}", "S: {kind: starting", f"S: {{kind: {kind}")
    shown = report(text, "Est/PL")
    assert ("PRO-6" in shown["ground"]) == linked
    assert ("from Est/H" in [one["what"] for one in shown["distances"]]) == linked


@pytest.mark.parametrize(("deferred", "metres"), [("30s", 5000), ("60s", 6000)])
def test_deferred_closing_leaves_two_minutes(deferred, metres):
    entry = f"{INTESO}, deferred: {deferred}"
    assert findings(line_with(f"at: {metres - 200}, {entry}")) == []
    assert findings(line_with(f"at: {metres - 201}, {entry}")) == [("ATT-3", "error")]


def test_closing_at_once_needs_no_two_minutes():
    assert findings(line_with(f"at: 900, {INTESO}")) == []
    assert findings(line_with(f"at: 900, {INTESO}, deferred: 1s")) == [("ATT-3", "error")]


@pytest.mark.parametrize(
    ("rule", "speed", "large", "at", "supervised"),
    [
        ("ATT-10", 119, "no", 4000, False),
        ("ATT-10", 120, "no", 4000, True),
        ("ATT-10", 120, "no", 4975, True),
        ("ATT-10", 120, "yes", 4975, False),
        ("ATT-10", 120, "yes", 4974, True),
    ],
)
def test_treadles_are_supervised_from_120_away_from_large_stations(
    rule, speed, large, at, supervised
):
    desk = Desk(line_with(f"at: {at}, {ANNOUNCED}", speed=speed, large=large))
    alarms = {name for element in desk.logic.elements.values() for name in element.indications}
    assert ("TreadleFailed" in alarms) == supervised, rule


@pytest.mark.parametrize("key", ["train_passed", "on_request"])
def test_the_aids_of_remote_working_need_it(key):
    entry = f"at: 500, working: attended, {key}: yes"
    assert findings(line_with(entry)) == [("ATT-11", "warning")]
    assert findings(line_with(f"{entry}, remote: yes")) == []


@pytest.mark.parametrize("working", [INTESO, ANNOUNCED, "working: attended, link: none"])
def test_a_remote_worked_crossing_must_be_protected_by_signals(working):
    assert ("ATT-12", "error") not in findings(line_with(f"at: 4000, {working}"))
    assert ("ATT-12", "error") in findings(line_with(f"at: 4000, {working}, remote: yes"))


def test_a_remote_worked_crossing_too_near_its_signal_is_not_protected():
    def beyond_the_signal(metres):
        text = line_with(f"at: {metres - 45}, working: attended, remote: yes", throat=10)
        return findings(edit(text, "[11: 100]", "[11: 10]"))

    assert beyond_the_signal(50) == []
    assert ("PRO-2", "warning") in beyond_the_signal(49)
    assert ("ATT-12", "error") in beyond_the_signal(49)


@pytest.mark.parametrize("regime", ["signal", "inteso"])
def test_a_permissive_signal_takes_no_consent_or_inteso(regime):
    entry = f"working: attended, regime: {regime}"
    assert findings(with_signal("block", f"at: 2000, {entry}")) == []
    assert findings(with_signal("block", f"at: 5000, {entry}")) == [("ATT-12", "error")]


def test_automatic_announcement_needs_road_signals():
    entry = f"at: 4000, {ANNOUNCED}"
    assert findings(line_with(entry)) == []
    assert findings(line_with(entry.replace("yes", "no"))) == [("ATT-12", "error")]


def test_automatic_announcement_needs_its_whole_distance_on_the_line(report):
    fits, short = (line_with(f"at: {at}, {ANNOUNCED}") for at in (2200, 2199))
    assert findings(fits) == []
    assert findings(short) == [("ATT-12", "error")]
    assert "automatic_announcement" in report(fits)["sides"][0]["allowed"]
    assert "automatic_announcement" not in report(short)["sides"][0]["allowed"]


def test_a_finding_gives_the_line_of_its_crossing_and_the_mend():
    text = line_with(f"at: 400, {INTESO}")
    (finding,) = [one for one in check_plant(parse_plant(text)) if one.rule == "ATT-13"]
    assert finding.line == line_of(text, "PL:")
    assert "protected by the signal" in finding.message


@pytest.mark.parametrize(
    ("crossing", "location", "protected", "regimes"),
    [
        ("Dogliani/PLA", "station", True, []),
        ("Farigliano/PLB", "station", True, []),
        ("north/PL1", "line", False, ["signal_protected", "inteso"]),
        ("north/PL2", "line", False, ["inteso_delayed", "inteso"]),
        ("north/PL3", "line", True, ["signal_protected"] * 2),
        ("south/PL5", "line", False, ["half_barriers"] * 2),
        ("south/PL6", "line", False, ["automatic_announcement"] * 2),
        ("south/PL7", "line", False, ["timetable"] * 2),
    ],
)
def test_check_classes_the_example(crossing, location, protected, regimes, report):
    shown = report(ATTENDED, crossing)
    assert (shown["location"], shown["protected"]) == (location, protected)
    assert [side["regime"] for side in shown["sides"]] == regimes


def test_a_remote_worked_crossing_is_allowed_no_regime_that_att_12_forbids(report):
    (side,) = report(line_with("at: 4000, working: attended, remote: yes"))["sides"]
    assert "signal_protected" in side["allowed"]
    assert not {"inteso", "automatic_announcement"} & set(side["allowed"])


KEEPER = "at: 4000, working: attended"
TREADLES = f"at: 4000, {ANNOUNCED}, treadles:"


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("working: attended", "'at' is missing"),
        ("at: 9000", "8000 m long"),
        ("at: far", "'far'"),
        ("at: {2: 100}", "no track '2'"),
        ("at: 4000, working: atended", "'atended'"),
        (f"{KEEPER}, regime: intesa", "'intesa'"),
        (f"{KEEPER}, regime: {{left: inteso}}", "'left'"),
        (f"{KEEPER}, wiring: SPL10", "'SPL10'"),
        (f"{KEEPER}, link: rope", "'rope'"),
        (f"{KEEPER}, remot: yes", "'remot'"),
        (f"{KEEPER}, remote: maybe", "'maybe'"),
        (f"{KEEPER}, tv: Est", "'tv'"),
        (f"{KEEPER}, warning: 8s", "'warning'"),
        (f"{KEEPER}, regime: inteso, deferred: 30", "unit"),
        (f"{KEEPER}, regime: inteso, train_triggered: yes", "treadle"),
        (f"{KEEPER}, treadles: [{{track: 1, at: 100, direction: up}}]", "treadle"),
        (f"{KEEPER}, deferred: 30s", "'deferred'"),
        (f"at: 4000, {ANNOUNCED}, train_triggered: yes", "'train_triggered'"),
        ("at: 4000, regime: inteso", "'regime'"),
        ("at: 4000, working: half_barriers, emergency_button: yes", "'emergency_button'"),
        ("at: 4000, working: half_barriers, warning: 4s", "4s"),
        (f"{TREADLES} 100", "'treadles'"),
        (f"{TREADLES} [{{track: 9, at: 100, direction: up}}]", "no track '9'"),
        (f"{TREADLES} [{{track: 1, at: 9000, direction: up}}]", "8000 m long"),
        (f"{TREADLES} [{{track: 1, at: 100}}]", "'direction' is missing"),
        (f"{TREADLES} [{{track: 1, at: 100, direction: down}}]", "does not lead"),
        (f"{TREADLES} [&t {{track: 1, at: 100, direction: up}}, *t]", "already"),
    ],
)
def test_a_mistake_in_an_entry_is_named_with_its_line(entry, words):
    text = line_with(entry)
    (problem,) = problems_in(text)
    assert problem.line == line_of(text, "PL:")
    assert words in problem.message


@pytest.mark.parametrize(
    ("keys", "words"), [("working: half_barriers", "on a line"), (INTESO, "station")]
)
def test_a_station_crossing_takes_no_regime_of_the_line(keys, words):
    text = in_station(f"at: {{I: 400}}, {keys}")
    (problem,) = problems_in(text)
    assert problem.line == line_of(text, "PL:")
    assert words in problem.message
