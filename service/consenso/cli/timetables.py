"""The commands that try a timetable on a plant: timetable and day."""

from __future__ import annotations

import argparse
import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from consenso.base.files.values import parse_seconds
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, add_plant, print_columns, print_json
from consenso.cli.output import refuse_overwriting
from consenso.cli.timetable_options import add_timetable_flags, timetable_from

if TYPE_CHECKING:
    from consenso.assurance.day.run import Day

LONGEST_DELAY_S = 12 * 3600
Document = Mapping[str, Any]


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "timetable", timetable)
    add_plant(parser)
    add_timetable_flags(parser)
    parser.add_argument("--calls", action="store_true", help="list every call, with its track")
    parser.add_argument("--strict", action="store_true", help="exit with 1 if there is a problem")

    parser = add_command(commands, "day", day)
    add_plant(parser)
    add_timetable_flags(parser)
    parser.add_argument(
        "--delays", metavar="TIME", help="delay some trains by up to this, like 30min"
    )
    parser.add_argument(
        "--delayed", metavar="PERCENT", type=float, default=25, help="of the trains, default 25"
    )
    parser.add_argument("--faults", metavar="COUNT", type=int, default=0, help="default 0")
    parser.add_argument("--seed", type=int, default=1, help="of the delays and faults, default 1")
    parser.add_argument("--keep-meets", action="store_true", help="never move a planned meet")
    parser.add_argument("--graph", "--svg", metavar="FILE", type=Path, help="draw the train graph")


def timetable(args: argparse.Namespace) -> int:
    """Show a day's trains with their tracks and meets, and what the track cannot do"""
    from consenso.cli.sources import load_source
    from consenso.dispatching.review.plan import plan_document

    plant = load_source(args.plant)
    plan = plan_document(plant, timetable_from(args, plant))
    if args.json:
        print_json(plan)
    else:
        _print_plan(plan, args.calls)
    return 1 if args.strict and plan["problems"] else 0


def day(args: argparse.Namespace) -> int:
    """Run a day's timetable under the CTC, in virtual time: every train must arrive, safely"""
    from consenso.assurance.day.report import day_report, has_passed
    from consenso.assurance.day.run import Day
    from consenso.assurance.day.upsets import draw_upsets
    from consenso.cli.sources import load_checked_plant
    from consenso.logic.rules.build import build_logic

    longest = parse_seconds(args.delays) if args.delays else 0.0
    if longest > LONGEST_DELAY_S or not 0 <= args.delayed <= 100 or args.faults < 0:
        raise UsageError(
            "--delays is at most 12h, --delayed is 0 to 100, and --faults is 0 or more"
        )
    plant = load_checked_plant(args.plant)
    booked = timetable_from(args, plant)
    if args.graph:
        _check_graph_file(args)
    upsets = draw_upsets(plant.layout, booked, args.seed, longest, args.delayed / 100, args.faults)
    run = Day(plant, build_logic(plant), booked, upsets, keeps_meets=args.keep_meets)
    run.run()
    report = day_report(run) | {"seed": args.seed}
    if args.graph:
        _draw(args.graph, run, report)
    if args.json:
        print_json(report)
    else:
        _print_day(report)
    return 0 if has_passed(report) else 1


def _check_graph_file(args: argparse.Namespace) -> None:
    refuse_overwriting(args.graph, args.plant, "the plant file")
    refuse_overwriting(args.graph, args.timetable, "the timetable")
    if not args.graph.parent.is_dir():
        raise UsageError(f"cannot write {args.graph}: there is no folder {args.graph.parent}")


def _draw(file: Path, run: Day, report: Document) -> None:
    from consenso.assurance.day.graph import TrainGraph
    from consenso.dispatching.timetable.places import PlaceMap

    graph = TrainGraph(PlaceMap(run.plant), run.timetable, run.logbook.sightings)
    try:
        file.write_text(graph.draw(report), encoding="utf-8")
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None


def _clock(document: Document, moment: str) -> str:
    """With the seconds if it has any, and with +1 if it is in the next day."""
    time = datetime.datetime.fromisoformat(moment)
    days = (time.date() - datetime.date.fromisoformat(document["date"])).days
    return f"{time:%H:%M:%S}".removesuffix(":00") + (f"{days:+}" if days else "")


def _minutes(seconds: int | None) -> str:
    return "-" if seconds is None else f"{seconds // 60}:{seconds % 60:02}"


def _journey(document: Document, train: Document) -> tuple[str, ...]:
    leaves, arrives = (_clock(document, train[key]) for key in ("departure", "arrival"))
    return train["number"], train["from"], leaves, train["to"], arrives


def _print_table(header: str, rows: list[tuple[object, ...]]) -> None:
    if rows:
        print_columns([header.split(","), *rows])
        print()


def _print_plan(plan: Document, with_calls: bool) -> None:
    rows: list[tuple[object, ...]] = []
    calls: list[tuple[object, ...]] = []
    for train in plan["trains"]:
        ending = "goes on" if train["goes_beyond"] else "is stabled"
        ending = f"forms {train['forms']}" if train["forms"] else ending
        tracks = " ".join(call["track"] for call in train["calls"] if call["track"])
        rows.append((*_journey(plan, train), train["route"] or "-", ending, tracks))
        for call in train["calls"]:
            times = (_clock(plan, call[key]) for key in ("arrival", "departure"))
            place = call["place"] + " (empty)" * call["empty"]
            calls.append((train["number"], place, *times, call["track"] or ""))
    _print_table("train,from,leaves,to,arrives,route,then,tracks at its calls", rows)
    _print_table("train,stop,arrival,departure,track", calls if with_calls else [])
    meets = plan["meets"]
    _print_table(
        "meet,at,train,and", [(_clock(plan, m["time"]), m["station"], *m["trains"]) for m in meets]
    )
    print_columns((f"{problem['message']} [{problem['code']}]",) for problem in plan["problems"])
    counts = f"trains {len(rows)}, meets {len(meets)}, problems {len(plan['problems'])}"
    print(f"{plan['plant']} on {plan['date']}: {counts}")


def _print_day(report: Document) -> None:
    rows: list[tuple[object, ...]] = []
    for train in report["trains"]:
        given = f"was delayed {_minutes(train['given_delay_s'])}" if train["given_delay_s"] else ""
        note = given if train["arrived"] else f"NOT ARRIVED: {train['problem']}"
        rows.append((*_journey(report, train), _minutes(train["delay_s"]), note))
    _print_table("train,from,leaves,to,due,late (min:s),", rows)
    _print_table(
        "road,closures,closed (min:s),longest",
        [
            (r["crossing"], r["closures"], _minutes(r["closed_s"]), _minutes(r["longest_s"]))
            for r in report["roads"]
        ],
    )
    _print_table(
        "fault,on,from,to",
        [
            (f["fault"], f["on"], _clock(report, f["from"]), _clock(report, f["to"]))
            for f in report["faults"]
        ],
    )
    lines = [f"HAZARD: {hazard}" for hazard in report["hazards"]]
    lines += [f"STUCK: {number} is still on the track" for number in report["left_standing"]]
    print_columns((line,) for line in lines)
    totals = report["punctuality"]
    print(
        f"{totals['arrived']} of {totals['trains']} trains arrived, {totals['within_3_min']} "
        f"within 3 minutes and {totals['within_5_min']} within 5; total delay "
        f"{_minutes(totals['total_delay_s'])}; hazards {len(report['hazards'])}"
    )
