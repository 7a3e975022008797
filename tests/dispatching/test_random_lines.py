"""CTC-3 on lines and timetables drawn at random: every train arrives, however ill it is planned."""

import datetime
import itertools
import random

import pytest

from consenso.assurance.day.report import day_report
from consenso.assurance.day.run import Day
from consenso.assurance.day.upsets import draw_upsets
from consenso.dispatching.planning import untangling
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain, RollingStock, Timetable
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant

pytestmark = pytest.mark.computes


def station(name, lengths, west, east):
    """One track makes a block post. `west` and `east` are its lines, or None at the boundary."""
    ends = {"w": (west, "up", "from"), "e": (east, "down", "to")}
    tracks, signals = [], []
    for end, (line, inward, key) in ends.items():
        outside = [] if line else [f"o{end}: 900"]
        sections = ", ".join([*outside, f"{end}: 150"][:: 1 if end == "w" else -1])
        joins = f"{end}.toe" if len(lengths) > 1 else "T0"
        other = "to" if key == "from" else "from"
        far = f"{line[0]}/1" if line else "boundary"
        tracks.append(f"{end}: {{{key}: {far}, {other}: {joins}, sections: [{sections}]}}")
        track, joint = (far, line[1] * (end == "w")) if line else (end, 900 if end == "w" else 150)
        at = joint + (-25 if end == "w" else 25)
        signals.append(f"H{end}: {{kind: home, track: {track}, at: {at}, direction: {inward}}}")
    for n, (length, leg) in enumerate(zip(lengths, ["normal", "reverse"], strict=False)):
        joins = f"from: w.{leg}, to: e.{leg}, " if len(lengths) > 1 else ""
        tracks.append(f"T{n}: {{{joins}through: yes, sections: [w: 40, T{n}: {length}, e: 40]}}")
        signals.append(f"U{n}: {{kind: starting, track: T{n}, at: {length + 15}, direction: up}}")
        signals.append(f"D{n}: {{kind: starting, track: T{n}, at: 65, direction: down}}")
    points = "points: [w, e], " if len(lengths) > 1 else ""
    return (
        f"  {name}: {{{points}tracks: {{{', '.join(tracks)}}}, signals: {{{', '.join(signals)}}}}}"
    )


def line(name, length, chance):
    half, signals = length // 2, ""
    block = chance.choice(["manual", "automatic", "with signals"])
    if block == "with signals":
        up = f"U: {{kind: block, track: 1, at: {half - 25}, direction: up}}"
        signals = (
            f", signals: {{{up}, D: {{kind: block, track: 1, at: {half + 25}, direction: down}}}}"
        )
    track = f"1: {{sections: [L1: {half}, L2: {half}]}}"
    working = "manual" if block == "manual" else "automatic"
    return f"  {name}: {{block: {working}, tracks: {{{track}}}{signals}}}"


def random_plant(chance):
    names = "ABCDEF"[: chance.randint(3, 6)]
    lines = [(a + b, chance.choice([1600, 3000, 5000])) for a, b in itertools.pairwise(names)]
    sizes = [[400], [200, 200], [400, 200], [400, 400]]
    rows = ["format: 1", "plant: random", "stations:"]
    for name, west, east in zip(names, [None, *lines], [*lines, None], strict=True):
        rows.append(station(name, chance.choice(sizes), west, east))
    rows += ["lines:", *(line(*each, chance) for each in lines)]
    return parse_plant("\n".join(rows)), names


def random_trains(names, chance):
    """Too many for the line. A long one fits only some loops, so it comes from beyond."""
    for number in range(12):
        way, is_long = names[:: chance.choice([1, -1])], chance.random() < 0.3
        first, last = (0, len(way) - 1) if is_long else sorted(chance.sample(range(len(way)), 2))
        start = 30000 + chance.randrange(2400)
        calls = [
            BookedCall(way[n], start + 240 * (n - first), start + 240 * (n - first) + 30)
            for n in range(first, last + 1)
            if n in (first, last) or chance.random() < 0.6
        ]
        stock = RollingStock(length=300.0 if is_long else 80.0)
        comes, goes = first == 0, last == len(way) - 1
        yield BookedTrain(str(number), tuple(calls), stock, comes, goes)


def run_day(seed, keeps_meets):
    plant, names = random_plant(chance := random.Random(seed))
    trains = sorted(random_trains(names, chance), key=lambda train: train.departure)
    timetable = Timetable(datetime.date(2026, 3, 2), datetime.UTC, tuple(trains))
    upsets = draw_upsets(plant.layout, timetable, seed, 1200, 0.4)
    day = Day(plant, build_logic(plant), timetable, upsets, keeps_meets=keeps_meets)
    day.run()
    report = day_report(day)
    assert [(t["number"], t["problem"]) for t in report["trains"] if not t["arrived"]] == []
    assert (report["hazards"], report["left_standing"], report["keys"]) == ([], [], [])
    codes = {notice.reason.code for notice in day.ctc.view(day.now).notices}
    assert codes.isdisjoint(["ctc-unexplained", "ctc-lost"])


@pytest.mark.parametrize("seed", range(1, 9))
def test_every_train_arrives(seed):
    run_day(seed, keeps_meets=seed % 3 == 0)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_guard_alone_prevents_deadlock_where_no_remedy_is_found(seed, monkeypatch):
    monkeypatch.setattr(untangling, "REMEDIES_FOR_EACH_TRAIN", 0)
    run_day(seed, keeps_meets=False)
