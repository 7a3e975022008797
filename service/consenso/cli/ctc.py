"""The commands that run the CTC, and that give it a dispatcher's orders."""

from __future__ import annotations

import argparse
import asyncio
import dataclasses
import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any

from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.cli.common import (
    Commands,
    add_command,
    add_daemons_flag,
    add_log_flags,
    add_mqtt_flags,
    add_security_flags,
    add_settings_flags,
    print_columns,
    print_json,
    settings_from,
    target_from,
    targets_from,
)
from consenso.cli.timetable_options import (
    add_start_flag,
    add_timetable_flags,
    date_from,
    start_from,
    timetable_from,
)

if TYPE_CHECKING:
    from consenso.apps.ctc.picture import Picture

DEFAULT_ADDRESS = Address("127.0.0.1", 4850)
_NOTICES_SHOWN = 10


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "ctc", ctc)
    parser.add_argument(
        "plant", metavar="PLANT", type=Path, nargs="?", help="default: the one that the daemons run"
    )
    add_settings_flags(parser)
    add_daemons_flag(parser, "each daemon of the plant")
    add_security_flags(parser)
    parser.add_argument("--user", help="default operator; the password is CONSENSO_PASSWORD")
    parser.add_argument(
        "--listen", metavar="HOST:PORT", default=str(DEFAULT_ADDRESS), help="default %(default)s"
    )
    parser.add_argument(
        "--state-dir", metavar="FOLDER", help="default ~/.local/state/consenso/NAME"
    )
    add_mqtt_flags(parser)
    add_log_flags(parser)
    add_timetable_flags(parser, required=False)
    add_start_flag(parser)

    parser = add_command(commands, "dispatch", dispatch)
    add_settings_flags(parser)
    add_ctc_flag(parser, f"default {DEFAULT_ADDRESS}")
    add_security_flags(parser)
    parser.add_argument("--user", help="default operator; the password is CONSENSO_PASSWORD")
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument("--board", metavar="STOP", help="show that stop's departures")
    shown.add_argument("--orders", action="store_true", help="list the orders")
    shown.add_argument("order", metavar="ORDER", nargs="?", help="leave out to see the trains")
    parser.add_argument("words", metavar="VALUE", nargs="*", help="in order, or as NAME=VALUE")


def add_ctc_flag(parser: argparse.ArgumentParser, meaning: str) -> None:
    # The setting `ctc` is something else: the stations that start under CTC control.
    parser.add_argument("--ctc", dest="ctc_address", metavar="HOST:PORT", help=meaning)


def with_ctc_as_server(args: argparse.Namespace) -> argparse.Namespace:
    """The flags from which the CTC's target is made, as a daemon's would be."""
    address = parse_address(args.ctc_address) if args.ctc_address else DEFAULT_ADDRESS
    return argparse.Namespace(**vars(args) | {"daemons": [str(address)]})


def ctc(args: argparse.Namespace) -> int:
    """Describe the trains of running daemons, and set their routes from a timetable"""
    from consenso.apps.client.pairs import with_daemons
    from consenso.apps.ctc.service import CtcService
    from consenso.apps.ctc.store import ClockSetting
    from consenso.base.lifetime import run_until_stopped
    from consenso.base.logs import configure_logging
    from consenso.cli.preflight import check_mqtt
    from consenso.cli.sources import load_source
    from consenso.protocol.roles import Role

    def show(ready: dict[str, Any]) -> None:
        if args.json:
            print_json(ready)
        else:
            print("The CTC of {plant} is at {ctc}. Ctrl-C stops it.".format(**ready), flush=True)

    own = {"opcua": parse_address(args.listen), "roles": [Role.DISPATCHER]}
    settings = settings_from(args).model_copy(update=own)
    check_mqtt(settings)
    service = CtcService(
        settings,
        functools.partial(timetable_from, args) if args.timetable else None,
        ClockSetting(None if args.date is None else date_from(args.date), start_from(args)),
        load_source(args.plant) if args.plant else None,
        show,
    )
    daemons = targets_from(args)
    configure_logging(settings.log_level, settings.log_format)
    run_until_stopped(lambda: with_daemons(daemons, service.run))
    return 0


def dispatch(args: argparse.Namespace) -> int:
    """Show a running CTC's trains, or give it an order, such as to hold a train"""
    from consenso.apps.ctc.address_space import about_order
    from consenso.apps.ctc.orders import ORDERS, parse_order, synopsis
    from consenso.apps.ctc.remote import give_order, read_picture

    if args.orders:
        offered = [(synopsis(kind), about_order(name)) for name, kind in ORDERS.items()]
        print_json({"orders": dict(offered)}) if args.json else print_columns(offered)
        return 0
    order = parse_order(args.order, args.words) if args.order else None
    target = target_from(with_ctc_as_server(args), needs_login=order is not None)
    if order is None:
        picture = asyncio.run(read_picture(target))
        (_show_board if args.board else _show_trains)(picture, args)
        return 0
    receipt = asyncio.run(give_order(target, order))
    print_json(dataclasses.asdict(receipt)) if args.json else print(receipt)
    return 0 if receipt.accepted else 1


def _show_trains(picture: Picture, args: argparse.Namespace) -> None:
    import msgspec

    if args.json:
        return print_json(msgspec.to_builtins(picture))
    rows: list[tuple[object, ...]] = [("Train", "State", "Berth", "Next", "Late", "")]
    for train in (shown for shown in picture.trains if shown.state != "gone"):
        call = next((call for call in train.calls if not call.passed), None)
        ahead = f"{call.place} {picture.moment(call.departure):%H:%M}" if call else ""
        remarks = ["held"] * train.held + ["not automatic"] * (not train.automatic)
        remarks += [train.waits.message] if train.waits else []
        late = _late(train.delay_s)
        rows.append((train.number, train.state, train.berth, ahead, late, "; ".join(remarks)))
    print_columns(rows)
    if manual := [*picture.manual_stations, *picture.manual_signals]:
        print(f"\nNo automatic setting at {', '.join(manual)}")
    news = [
        (f"{picture.moment(notice.time):%H:%M:%S}", notice.reason) for notice in picture.notices
    ]
    if news := news[-_NOTICES_SHOWN:] + [("NOW", trouble) for trouble in picture.troubles]:
        print()
    return print_columns((when, f"{why.message} [{why.rule}]") for when, why in news)


def _show_board(picture: Picture, args: argparse.Namespace) -> None:
    from consenso.apps.ctc.boards import boards_of
    from consenso.base.names import fold
    from consenso.base.problems import Mistake, suggest

    names = {fold(name): stop for stop in picture.stops for name in (stop.split("/")[-1], stop)}
    if (stop := names.get(fold(args.board))) is None:
        raise Mistake(f"there is no stop '{args.board}'", suggest(args.board, picture.stops))
    rows = boards_of(picture)[stop].departures
    if args.json:
        return print_json({"stop": stop, "departures": [row._asdict() for row in rows]})
    return print_columns(
        [("Time", "Train", "To", "Track", "Late")]
        + [
            (f"{picture.moment(booked):%H:%M}", number, to, track, "cancelled" * off or _late(late))
            for number, to, track, booked, _, late, off in rows
        ]
    )


def _late(seconds: int) -> str:
    return f"{seconds // 60} min" if seconds >= 60 else ""
