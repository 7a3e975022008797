"""Prints a plant file for a single-track line, inferred from a GTFS feed."""

from __future__ import annotations

import argparse
import datetime
import sys
from pathlib import Path

from consenso.base.problems import InvalidFile, UsageError
from days.drafting import draft_plant
from days.survey import survey_line


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m days.infer", description=__doc__)
    parser.add_argument("name", help="of the plant")
    parser.add_argument("--timetable", metavar="FEED", type=Path, required=True)
    parser.add_argument("--date", type=datetime.date.fromisoformat, required=True)
    parser.add_argument("--routes", metavar="ROUTE_ID", nargs="+", required=True)
    parser.add_argument("--ends", metavar="STOP_ID", nargs=2, required=True)
    parser.add_argument("--speed", metavar="KM/H", type=int, default=90, help="default 90")
    args = parser.parse_args()
    try:
        stops = survey_line(args.timetable, args.date, args.routes, args.ends, args.speed / 3.6)
    except (InvalidFile, UsageError) as error:
        sys.exit(str(error))
    print(draft_plant(args.name, stops, args.speed), end="")


if __name__ == "__main__":
    main()
