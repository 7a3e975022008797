"""One large station: several lines at each end, a throat across them, and a fan behind each.

The throat has a ladder of crossovers from its first track down to its last, and another back up.
So most routes of a throat conflict, and the conflicts grow with the square of the routes.

    python -m consenso.bench.large_station > plant.yaml
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import yaml

LINE_M = 2000
PLATFORM_M = 500
LEG_M = 40
BEFORE_JOINT_M = 25

Entries = dict[str, Any]


def generate_large_station(lines: int = 4, platforms_each: int = 5) -> str:
    """The text of a plant file. By default it has 20 platforms and 600 routes."""
    if lines < 2 or platforms_each < 2:
        raise ValueError("a large station needs two lines, and two platforms behind each")
    tracks: Entries = {}
    signals: Entries = {}
    outside: Entries = {}
    for side, inward in (("W", "up"), ("E", "down")):
        for outer, inner in _throat(side, lines, platforms_each):
            tracks[f"{_points(outer)}{_points(inner)}"] = _track(outer, inner, inward == "up")
        for line in range(lines):
            name, first = f"{side}{line}", _on_track(side, line, lines)[0][0]
            tracks[name] = _track(f"{name}/1", first, inward == "up")
            ends = {"from" if inward == "up" else "to": "boundary"}
            outside[name] = {"tracks": {"1": {**ends, "sections": [{"L": LINE_M}]}}}
            at = LINE_M - BEFORE_JOINT_M if inward == "up" else BEFORE_JOINT_M
            signals[f"H{name}"] = _signal("home", f"{name}/1", at, inward)
    for line in range(lines):
        for number in range(platforms_each):
            name = f"T{line * platforms_each + number + 1}"
            west, east = (_platform_leg(side, line, number, platforms_each) for side in "WE")
            sections = [{_points(west): LEG_M}, {name: PLATFORM_M}, {_points(east): LEG_M}]
            tracks[name] = {"from": west, "to": east, "sections": sections}
            signals[f"E{name}"] = _signal(
                "starting", name, LEG_M + PLATFORM_M - BEFORE_JOINT_M, "up"
            )
            signals[f"W{name}"] = _signal("starting", name, LEG_M + BEFORE_JOINT_M, "down")
    legs = (track[end] for track in tracks.values() for end in ("from", "to"))
    points = sorted({_points(leg) for leg in legs if "." in leg})
    station = {"tcl": "yes", "points": points, "tracks": tracks, "signals": signals}
    plant = {"format": 1, "plant": "large", "stations": {"Centrale": station}, "lines": outside}
    return yaml.safe_dump(plant, sort_keys=False, default_flow_style=None, width=120)


def _points(leg: str) -> str:
    return leg.partition(".")[0].partition("/")[0]


def _track(outer: str, inner: str, outer_first: bool) -> Entries:
    start, end = (outer, inner) if outer_first else (inner, outer)
    sections = [{_points(start): LEG_M}, {_points(end): LEG_M}]
    return {"from": start, "to": end, "sections": sections}


def _signal(kind: str, track: str, at: int, direction: str) -> Entries:
    return {"kind": kind, "track": track, "at": at, "direction": direction}


def _on_track(side: str, line: int, lines: int) -> list[tuple[str, str]]:
    """The outer and the inner leg of each set of points on one track of the throat."""
    present = {"a": line > 0, "b": line < lines - 1, "c": line < lines - 1, "d": line > 0}
    legs = {"a": ("normal", "toe"), "b": ("toe", "normal")}
    legs |= {"c": legs["a"], "d": legs["b"]}
    return [
        (f"{side}{line}{letter}.{legs[letter][0]}", f"{side}{line}{letter}.{legs[letter][1]}")
        for letter in "abcd"
        if present[letter]
    ]


def _throat(side: str, lines: int, platforms_each: int) -> Iterator[tuple[str, str]]:
    """Each track as its outer and its inner end. Crossovers run from b to a, and from d to c."""
    for line in range(lines):
        fan = [f"{side}{line}f{number}" for number in range(platforms_each - 1)]
        row = [*_on_track(side, line, lines), *((f"{id_}.toe", f"{id_}.reverse") for id_ in fan)]
        yield from ((outer[1], inner[0]) for outer, inner in pairwise(row))
        if line:
            yield f"{side}{line - 1}b.reverse", f"{side}{line}a.reverse"
            yield f"{side}{line}d.reverse", f"{side}{line - 1}c.reverse"


def _platform_leg(side: str, line: int, number: int, platforms_each: int) -> str:
    is_last = number == platforms_each - 1
    return f"{side}{line}f{number - is_last}.{'reverse' if is_last else 'normal'}"


def main() -> None:
    print(generate_large_station(), end="")
