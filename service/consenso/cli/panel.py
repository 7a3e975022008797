"""The command that serves the mimic panel."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.base.problems import UsageError
from consenso.cli.common import (
    Commands,
    add_command,
    add_daemons_flag,
    add_security_flags,
    add_settings_flags,
    print_json,
    targets_from,
)
from consenso.cli.ctc import add_ctc_flag, with_ctc_as_server

if TYPE_CHECKING:
    import ssl

DEFAULT_ADDRESS = Address("127.0.0.1", 8480)


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "panel", panel)
    add_settings_flags(parser)
    add_daemons_flag(parser, "each daemon of the plant")
    add_ctc_flag(parser, "a CTC, for the dispatcher's screen")
    add_security_flags(parser)
    parser.add_argument(
        "--listen", metavar="HOST:PORT", default=str(DEFAULT_ADDRESS), help="default %(default)s"
    )
    parser.add_argument("--certificate", metavar="FILE", type=Path, help="serve HTTPS, with this")
    parser.add_argument("--key", metavar="FILE", type=Path, help="its key, if not in that file")
    parser.add_argument(
        "--insecure-http", action="store_true", help="take passwords off loopback with no HTTPS"
    )
    parser.add_argument("--instructor", metavar="HOST:PORT", help="a simulator's instructor port")


def panel(args: argparse.Namespace) -> int:
    """Serve the mimic panel of a running plant to the browser"""
    import asyncio

    from consenso.apps.panel.instructor import Simulator
    from consenso.apps.panel.server import serve_panel
    from consenso.apps.panel.visit import Panel
    from consenso.base.lifetime import run_until_stopped
    from consenso.base.logs import configure_logging

    address, tls = parse_address(args.listen), _tls(args)
    if not (address.is_loopback or tls or args.insecure_http):
        mend = "Give --certificate and --key, or --insecure-http."
        raise UsageError(f"on {address} passwords would cross the network in clear. {mend}")
    daemons = targets_from(args)
    ctc = targets_from(with_ctc_as_server(args))[0] if args.ctc_address else None
    simulator = Simulator(parse_address(args.instructor)) if args.instructor else None

    async def serve() -> None:
        async with serve_panel(Panel(daemons, simulator, ctc), address, tls) as url:
            if args.json:
                print_json({"panel": url})
            else:
                print(f"The panel is at {url}. Ctrl-C stops it.", flush=True)
            await asyncio.Event().wait()

    configure_logging()
    run_until_stopped(serve)
    return 0


def _tls(args: argparse.Namespace) -> ssl.SSLContext | None:
    import ssl

    if args.certificate is None:
        if args.key:
            raise UsageError("--key needs its --certificate")
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(args.certificate, args.key, password="")
    except OSError as error:
        cause = "they are not a PEM pair" if isinstance(error, ssl.SSLError) else error.strerror
        raise UsageError(f"cannot use {args.certificate} and its key: {cause}") from None
    return context
