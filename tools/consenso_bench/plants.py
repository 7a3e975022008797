"""A plant of any size: stations of three sizes along a reversible double line.

Each station has two crossovers at each end, and loops beside its even track. The lines between
them have automatic block signals and automatic crossings by turns.

    python -m consenso.bench.plants 600 > plant.yaml
"""

from __future__ import annotations

import argparse
import functools
import itertools
from typing import Any

import yaml

from consenso.plant.model import parse_plant

LOOPS = (6, 1, 3, 1)
"""Of each station in turn."""
TRACKS = ("odd", "even")
LINE_M = 4500
PLATFORM_M = 600
BEFORE_JOINT_M = 25

Entries = dict[str, Any]


def generate_plant(routes: int) -> str:
    """The text of a plant file with at least that many routes.

    It takes whole stations, and disables detours over the crossovers to come down to the number.
    """
    if routes < 1:
        raise ValueError(f"a plant needs at least one route, not {routes}")
    loops: list[int] = []
    surplus = -routes
    while surplus < 0:
        usual = LOOPS[len(loops) % len(LOOPS)]
        loops.append(
            next((n for n in range(1, usual + 5) if len(_route_ids(n)) >= -surplus), usual)
        )
        surplus += len(_route_ids(loops[-1]))
    plant = _plant(loops)
    detours = (
        (station, id_)
        for station, count in zip(plant["stations"].values(), loops, strict=True)
        for id_ in _route_ids(count)
        if "-via-" in id_
    )
    for station, id_ in itertools.islice(detours, surplus):
        station.setdefault("routes", {})[id_] = {"disabled": "yes"}
    return _text(plant)


@functools.cache
def _route_ids(loops: int) -> list[str]:
    return [ref.id for ref in parse_plant(_text(_plant([loops]))).routes]


def _text(plant: Entries) -> str:
    return yaml.safe_dump(plant, sort_keys=False, default_flow_style=None, width=120)


def _station_name(number: int) -> str:
    return f"St{number}"


def _plant(loops: list[int]) -> Entries:
    stations = {_station_name(n): _station(n, count) for n, count in enumerate(loops, start=1)}
    lines = {f"L{n}": _line(n, len(loops)) for n in range(len(loops) + 1)}
    return {"format": 1, "plant": "generated", "speed": 120, "stations": stations, "lines": lines}


def _track(start: str, end: str, *sections: tuple[str, int]) -> Entries:
    ends = {key: place for key, place in (("from", start), ("to", end)) if place}
    return {**ends, "sections": [{section: metres} for section, metres in sections]}


def _signal(kind: str, track: str, at: int, direction: str) -> Entries:
    return {"kind": kind, "track": track, "at": at, "direction": direction}


def _station(number: int, loops: int) -> Entries:
    west, east = _throat("W", loops), _throat("E", loops)
    tracks = {**west, **{name: _mirrored(track) for name, track in east.items()}}
    signals = {}
    for side, line, at, direction in (
        ("W", number - 1, LINE_M - BEFORE_JOINT_M, "up"),
        ("E", number, BEFORE_JOINT_M, "down"),
    ):
        for track in TRACKS:
            signals[f"H{side}{track}"] = _signal("home", f"L{line}/{track}", at, direction)
    for platform, (points, leg) in enumerate(_platform_ends(loops), start=1):
        name = f"T{platform}"
        parts = ((f"W{points}", 40), (name, PLATFORM_M), (f"E{points}", 40))
        tracks[name] = _track(f"W{points}.{leg}", f"E{points}.{leg}", *parts)
        signals[f"SE{platform}"] = _signal("starting", name, 40 + PLATFORM_M - BEFORE_JOINT_M, "up")
        signals[f"SW{platform}"] = _signal("starting", name, 40 + BEFORE_JOINT_M, "down")
    points_ids = [f"{side}{n}" for side in "WE" for n in range(1, 5 + loops)]
    return {"tcl": "yes", "points": points_ids, "tracks": tracks, "signals": signals}


def _platform_ends(loops: int) -> list[tuple[int, str]]:
    """Points 5 lead off the even track onto a ladder, which has points for all loops but one."""
    return [(4, "toe"), *((5 + n, "normal") for n in range(loops)), (4 + loops, "reverse")]


def _throat(side: str, loops: int) -> Entries:
    """Written from the line inward. Crossover 1-2 leads to the even track, and 3-4 to the odd."""
    links = [
        ("1.normal", "4.normal"),
        ("1.reverse", "2.reverse"),
        ("2.toe", "3.toe"),
        ("3.reverse", "4.reverse"),
        ("3.normal", "5.toe"),
        *((f"{n}.reverse", f"{n + 1}.toe") for n in range(5, 4 + loops)),
    ]
    tracks = {
        f"{side}{track}": _track("", f"{side}{leg}", (f"{side}{track}", 150), (side + leg[0], 40))
        for track, leg in zip(TRACKS, ("1.toe", "2.normal"), strict=True)
    }
    for legs in links:
        outer, inner = (side + leg.partition(".")[0] for leg in legs)
        tracks[outer + inner] = _track(side + legs[0], side + legs[1], (outer, 40), (inner, 40))
    return tracks


def _mirrored(track: Entries) -> Entries:
    ends = {new: track[old] for old, new in (("to", "from"), ("from", "to")) if old in track}
    return {**ends, "sections": track["sections"][::-1]}


def _line(number: int, stations: int) -> Entries:
    third = LINE_M // 3
    line: Entries = {"tracks": {}}
    for track in TRACKS:
        start = f"{_station_name(number)}/E{track}" if number else "boundary"
        end = f"{_station_name(number + 1)}/W{track}" if number < stations else "boundary"
        line["tracks"][track] = _track(start, end, *((f"{track}{n}", third) for n in (1, 2, 3)))
    if number in (0, stations):
        return line
    if number % 2:
        return line | {"crossings": {"PL1": {"at": 1800}, "PL2": {"at": 2700}}}
    places = itertools.product(TRACKS, (1, 2), (("up", -BEFORE_JOINT_M), ("down", BEFORE_JOINT_M)))
    signals = {
        f"P{track}{joint}{direction}": _signal("block", track, joint * third + shift, direction)
        for track, joint, (direction, shift) in places
    }
    return line | {"signals": signals}


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a plant file with that many routes")
    parser.add_argument("routes", type=int)
    print(generate_plant(parser.parse_args().routes), end="")
