"""The checkout command."""

from __future__ import annotations

import argparse
import getpass
import signal
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from consenso.base.files.values import parse_seconds
from consenso.base.lifetime import run_until_stopped
from consenso.base.problems import UsageError, suggest
from consenso.cli.common import (
    Commands,
    add_command,
    add_plant,
    print_columns,
    print_json,
    settings_from,
)
from consenso.cli.sources import image_to_run
from consenso.controller.field.moving import require_apart
from consenso.engineering.checkout.dialogue import Dialogue
from consenso.engineering.checkout.live_modules import LiveModules
from consenso.engineering.checkout.outputs import OutputTester
from consenso.engineering.checkout.record import (
    CheckoutRecord,
    Checkpoint,
    WireResult,
    checkpoints,
    entry,
)
from consenso.engineering.checkout.walk import still_to_do, walk, watch
from consenso.kernel.image import Image, read_image
from consenso.kernel.wiring.module_wiring import by_device

SHORTEST_PULSE_S, LONGEST_PULSE_S = 0.05, 30.0


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "checkout", checkout)
    add_plant(parser)
    parser.add_argument("--area", metavar="STATION", help="only what this station's daemon has")
    parser.add_argument("--settings", metavar="FILE", type=Path, help="the daemon's settings file")
    parser.add_argument(
        "--module",
        dest="modules",
        metavar="AREA/ID=HOST:PORT",
        action="append",
        help="reach this module at another address",
    )
    parser.add_argument(
        "--only",
        metavar="NAME",
        action="append",
        help="a module, an element, 'inputs' or 'outputs'; repeat for more",
    )
    parser.add_argument(
        "--record", metavar="FILE", type=Path, help="default: PLANT-checkout.csv, beside the plant"
    )
    parser.add_argument("--tester", metavar="NAME", help="for the record; default: your login")
    parser.add_argument("--pulse", metavar="TIME", default="1s", help="how long an output is up")
    parser.add_argument(
        "--zero-first", action="store_true", help="write 0 to outputs that were left up"
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--again", action="store_true", help="also test what has passed already")
    what.add_argument("--watch", action="store_true", help="only show the inputs, live")
    what.add_argument("--report", action="store_true", help="only say how far the record has got")


def checkout(args: argparse.Namespace) -> int:
    """Test each wire against the real I/O modules, with the interlocking stopped"""
    seconds, settings = parse_seconds(args.pulse), settings_from(args)
    if not SHORTEST_PULSE_S <= seconds <= LONGEST_PULSE_S:
        raise UsageError(f"a pulse must last from {SHORTEST_PULSE_S:g}s to {LONGEST_PULSE_S:g}s")
    image = read_image(image_to_run(args.plant, settings.area).data)
    polled = [str(module.ref) for module in image.site.modules if module.address]
    if unknown := next((name for name in settings.modules if name not in polled), None):
        raise UsageError(f"the plant polls no module '{unknown}'. {suggest(unknown, polled)}")
    require_apart(image.wirings, settings.modules)
    every = list(checkpoints(image.wirings))
    chosen = _chosen(every, args.only or [])
    path = args.record or args.plant.with_name(f"{args.plant.stem}-checkout.csv")
    record = CheckoutRecord(path, args.tester or getpass.getuser())
    points = chosen if args.again or args.watch else still_to_do(chosen, record)
    # Other modules are read too if they were asked for, since a wire may have strayed to one.
    devices = {channel.module for point in chosen for channel in point.channels}
    wanted = (w for w in by_device(image.wirings) if not devices.isdisjoint(w.module.names))
    modules = LiveModules(wanted, settings.modules)
    person = Dialogue(modules, sys.stdin, sys.stderr if args.json else sys.stdout)

    async def work() -> None:
        async with modules.connected(zero_first=args.zero_first):
            if args.watch:
                return await watch(points, modules, person)
            record.begin()
            for live in modules.all:
                if not live.module.read_back:
                    person.say(
                        f"{live.module.ref} has 'read_back: no', "
                        "so a daemon on another machine would not show."
                    )
            await walk(
                points, record, modules, person, OutputTester(every, modules, person, seconds)
            )

    if points and not args.report:
        # Ctrl-Z would freeze us with an output up.
        signal.signal(signal.SIGTSTP, signal.SIG_IGN)
        run_until_stopped(work)
    if args.watch:
        if args.json:
            print_json(
                {"inputs": {ref.member(name): up for (ref, name), up in modules.levels.items()}}
            )
        return 0
    return _summarise(args, image, chosen, record)


def _chosen(points: Sequence[Checkpoint], names: Sequence[str]) -> list[Checkpoint]:
    def is_named(point: Checkpoint, name: str) -> bool:
        return any(ref.is_named(name) for ref in (point.element, *point.module.names))

    directions = {name == "outputs" for name in names if name in ("inputs", "outputs")}
    places = [name for name in names if name not in ("inputs", "outputs")]
    for name in places:
        if not any(is_named(point, name) for point in points):
            known = (str(ref) for point in points for ref in (point.module.ref, point.element))
            raise UsageError(
                f"no polled module or wired element is called '{name}'. {suggest(name, known)}"
            )
    chosen = [
        point
        for point in points
        if (not directions or point.is_output in directions)
        and (not places or any(is_named(point, name) for name in places))
    ]
    if not chosen:
        raise UsageError("there is no such terminal on any polled module")
    return chosen


def _summarise(
    args: argparse.Namespace, image: Image, points: Sequence[Checkpoint], record: CheckoutRecord
) -> int:
    findings = {point: record.finding(point) for point in points}
    counts = Counter(finding.result for finding in findings.values())
    passed = counts[WireResult.OK] == len(points)
    pushing = [str(wiring.module.ref) for wiring in image.wirings if not wiring.module.address]
    if args.json:
        results = [entry(*pair) for pair in findings.items()]
        summary = {"plant": image.name, "record": str(record.path), "passed": passed}
        print_json({**summary, "counts": counts, "terminals": results, "pushed": pushing})
        return 0 if passed else 1
    quiet = (WireResult.OK, WireResult.UNTESTED)
    print()
    print_columns((point, *own) for point, own in findings.items() if own.result not in quiet)
    for name in pushing:
        print(f"{name} pushes its inputs, so its wires must be checked at that PLC.")
    print(
        f"{record.path}: {', '.join(f'{own} {counts[own]}' for own in WireResult if counts[own])}"
    )
    return 0 if passed else 1
