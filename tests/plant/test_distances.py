import json

import pytest

from consenso.cli.main import main
from support.crossing_plants import findings, line_with, reporter

INTESO = "working: attended, regime: inteso"
# Circular 98 of 1966, D.2: speed over the points, traction, normal and minimum metres.
POINTS = [
    (30, "electric", 430, 230),
    (60, "electric", 630, 330),
    (30, "diesel", 300, 160),
    (60, "diesel", 330, 170),
]


@pytest.fixture
def report(tmp_path, capsys):
    return reporter(tmp_path, capsys)


@pytest.fixture
def distances(capsys):
    def distances(arguments):
        assert main(["distances", "--json", *arguments.split()]) == 0
        return json.loads(capsys.readouterr().out)

    return distances


def around(normal, minimum):
    return {
        normal: "inteso",
        normal - 1: "inteso_delayed",
        minimum: "inteso_delayed",
        minimum - 1: "signal_protected",
    }


def assert_allows(regime, text, report):
    (side,) = report(text)["sides"]
    assert {"inteso", "inteso_delayed", "signal_protected"} & set(side["allowed"]) == {
        regime,
        "signal_protected",
    }
    if regime == "signal_protected":
        assert findings(text) == [("ATT-13", "error")]
    else:
        assert (findings(text), side["regime"]) == ([], regime)


@pytest.mark.parametrize(
    ("speed", "expected"),
    [(60, [1100, 550, 333.3]), (90, [1650, 825, 500]), (120, [2200, 1100, 666.7])],
)
def test_the_speed_alone_gives_the_limits_and_no_regime(speed, expected, distances):
    shown = distances(f"--speed {speed}")
    limits = [shown.pop(key) for key in ("announcement_m", "signal_normal_m", "signal_minimum_m")]
    assert limits == pytest.approx(expected, abs=0.05)
    assert shown == dict.fromkeys(["points_normal_m", "points_minimum_m", "waiver_m", "regime"])


@pytest.mark.parametrize(("metres", "waiver"), [(800, 300), (1099, 1), (1100, 0), (1500, 0)])
def test_the_waiver_is_what_the_signal_lacks_of_the_normal_distance(metres, waiver, distances):
    assert distances(f"--speed 120 --signal-distance {metres}")["waiver_m"] == waiver


@pytest.mark.parametrize(
    ("speed", "normal", "minimum"), [(90, 825, 500), (120, 1100, 667), (180, 1650, 1000)]
)
def test_the_distance_from_the_signal_decides(speed, normal, minimum, distances, report):
    for metres, regime in around(normal, minimum).items():
        assert distances(f"--speed {speed} --signal-distance {metres}")["regime"] == regime
        text = line_with(f"at: {metres - 200}, {INTESO}", speed=speed, traction="diesel")
        assert_allows(regime, text, report)


def test_the_minimum_is_not_rounded_down(distances):
    assert distances("--speed 60 --signal-distance 333.3")["regime"] == "signal_protected"
    assert distances("--speed 60 --signal-distance 333.4")["regime"] == "inteso_delayed"


@pytest.mark.parametrize(("speed", "traction", "normal", "minimum"), POINTS)
def test_the_distance_from_the_points_decides(speed, traction, normal, minimum, distances, report):
    for metres, regime in around(normal, minimum).items():
        points = f"--points-distance {metres} --points-speed {speed} --traction {traction}"
        shown = distances(f"--speed 120 --signal-distance 1100 {points}")
        assert (shown["points_normal_m"], shown["points_minimum_m"]) == (normal, minimum)
        assert shown["regime"] == regime
        # The long throat keeps the signals at their normal distance.
        changes = {"points_speed": speed, "traction": traction, "throat": 1000}
        assert_allows(regime, line_with(f"at: {metres - 100}, {INTESO}", **changes), report)


@pytest.mark.parametrize(
    ("signal", "points", "regime"),
    [
        (800, 430, "inteso_delayed"),
        (800, 300, "inteso_delayed"),
        (800, 229, "signal_protected"),
        (600, 430, "signal_protected"),
    ],
)
def test_the_worse_of_the_two_distances_decides(signal, points, regime, distances):
    given = f"--signal-distance {signal} --points-distance {points}"
    shown = distances(f"--speed 120 {given} --points-speed 30 --traction electric")
    assert shown["regime"] == regime


@pytest.mark.parametrize(("speed", "limits"), [(30, [430, 230]), (31, [630, 330])])
def test_check_shows_each_required_distance_against_the_actual_one(speed, limits, report):
    (side,) = report(line_with(f"at: 700, {INTESO}", points_speed=speed))["sides"]
    assert [(one["rule"], one["required_m"], one["actual_m"]) for one in side["distances"]] == [
        ("ATT-13", 1100, 900),
        ("ATT-13", 666.7, 900),
        *(("ATT-13", limit, 800) for limit in limits),
    ]


@pytest.mark.parametrize(
    ("rule", "working", "metres"),
    [
        ("ATT-13", "attended, regime: automatic_announcement, road_signals: yes", 2200),
        ("ATT-14", "half_barriers", 1000),
    ],
)
def test_a_treadle_must_be_far_enough_from_the_road(rule, working, metres):
    def with_treadle(before):
        treadle = f"{{track: 1, at: {4000 - before}, direction: up}}"
        return line_with(f"at: 4000, working: {working}, treadles: [{treadle}]")

    assert findings(with_treadle(metres)) == []
    assert findings(with_treadle(metres - 1)) == [(rule, "error")]


def test_half_barriers_need_30_s_of_line(report):
    fits, short = (line_with(f"at: {at}, working: half_barriers") for at in (1000, 999))
    assert findings(fits) == []
    assert findings(short) == [("ATT-14", "error")]
    assert "half_barriers" in report(fits)["sides"][0]["allowed"]
    assert "half_barriers" not in report(short)["sides"][0]["allowed"]


def test_half_barriers_must_be_down_before_the_train_arrives():
    assert findings(line_with("at: 4000, working: half_barriers, warning: 10s")) == []
    late = line_with("at: 4000, working: half_barriers, warning: 40s, treadles: [%s]")
    assert findings(late % "{track: 1, at: 2900, direction: up}") == [("ATT-14", "error")]


def test_the_plain_answer_has_the_figures_and_the_regime(capsys):
    assert main(["distances", "--speed", "120", "--signal-distance", "800"]) == 0
    out = capsys.readouterr().out
    for words in ("2200 m", "1100 m", "666.7 m", "300 m", "inteso_delayed"):
        assert words in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "--speed"),
        ("--speed 0", "--speed"),
        ("--speed fast", "'fast'"),
        ("--speed nan", "'nan'"),
        ("--speed 120 --signal-distance -1", "'-1'"),
        ("--speed 120 --signal-distance 1,200", "1,200"),
        ("--speed 120 --points-distance 400", "--points-speed"),
        ("--speed 120 --points-distance 400 --points-speed 30", "--traction"),
        ("--speed 120 --points-speed 30 --traction diesel", "--points-distance"),
        ("--speed 120 --points-distance 400 --points-speed 45 --traction diesel", "45"),
        ("--speed 120 --points-distance 400 --points-speed 30 --traction horse", "horse"),
    ],
)
def test_wrong_usage_is_named_and_gives_no_answer(arguments, words, capsys):
    try:
        status = main(["distances", *arguments.split()])
    except SystemExit as stopped:
        status = stopped.code
    out, error = capsys.readouterr()
    assert (status, out) == (2, "")
    assert words in error.splitlines()[-1]
