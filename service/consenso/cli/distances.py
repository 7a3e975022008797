"""The distances command."""

from __future__ import annotations

import argparse

from consenso.base.files.values import parse_metres, parse_speed
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, print_columns, print_json
from consenso.plant.crossings import distances as rules
from consenso.plant.keywords import Traction

_WORDS = {
    "announcement_m": "announcement distance",
    "signal_normal_m": "from the signal, normal",
    "signal_minimum_m": "from the signal, minimum",
    "points_normal_m": "from the points, normal",
    "points_minimum_m": "from the points, minimum",
    "waiver_m": "waiver length s",
}


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "distances", distances)
    parser.add_argument("--speed", metavar="KM/H", required=True, help="the line's highest speed")
    parser.add_argument("--signal-distance", metavar="M", help="from the signal to the crossing")
    parser.add_argument("--points-distance", metavar="M", help="from the last fouling point")
    parser.add_argument("--points-speed", type=int, choices=(30, 60), help="over those points")
    parser.add_argument("--traction", type=str.lower, choices=list(map(str, Traction)))


def distances(args: argparse.Namespace) -> int:
    """Work out an attended crossing's distances, and the regime that they allow"""
    speed = parse_speed(args.speed)
    if speed <= 0:
        raise UsageError("--speed must be more than 0")
    of_points = (args.points_distance, args.points_speed, args.traction)
    if None in of_points and any(given is not None for given in of_points):
        raise UsageError("give --points-distance, --points-speed and --traction together")
    signal = rules.from_signal(speed)
    points = args.traction and rules.from_points(args.points_speed, Traction(args.traction))
    from_points = parse_metres(args.points_distance) if points else None
    waiver = regime = None
    if args.signal_distance is not None:
        measured = rules.Distances(speed, parse_metres(args.signal_distance), from_points, points)
        waiver, regime = measured.waiver, measured.timing
    elif from_points is not None and points.timing(from_points) is rules.Timing.SIGNAL_PROTECTED:
        regime = rules.Timing.SIGNAL_PROTECTED
    figures = (rules.announcement_distance(speed), *signal, *(points or (None, None)), waiver)
    found = {k: v if v is None else round(v, 1) for k, v in zip(_WORDS, figures, strict=True)}
    if args.json:
        print_json({**found, "regime": regime})
    else:
        rows = [(_WORDS[key], f"{value:g} m") for key, value in found.items() if value is not None]
        print_columns([*rows, ("regime", regime or "give --signal-distance to know")])
    return 0
