"""Commands that keep running: demo, run and sim."""

from __future__ import annotations

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

from consenso.assurance.sim.instructor import DEFAULT_ADDRESS
from consenso.assurance.sim.world import DEFAULT_WATCHDOG_S
from consenso.base.collector import collector_paused
from consenso.base.files.values import parse_address, parse_seconds
from consenso.base.lifetime import run_until_stopped
from consenso.base.logs import configure_logging
from consenso.cli.common import (
    Commands,
    add_command,
    add_plant,
    add_server_flags,
    add_switch,
    print_json,
    settings_from,
)
from consenso.cli.design import load_checked_plant
from consenso.plant.model import load_plant

_BANNER = """
Consenso is running {plant}, with simulated trains. It is not certified: never use it on real ones.

  Panel    {panel_login}
  OPC UA   {opcua}   (anyone may look; to command, log in as {user} / {password})
  MQTT     {mqtt}   (topics consenso/#)
  Modbus   {modbus}
  Metrics  {metrics}/metrics   (and /health)
  Journal  {state}   (until the demo ends)

To join in from another terminal:

  export CONSENSO_OPCUA={opcua} CONSENSO_PASSWORD={password}
  {consenso} status
  {consenso} alarms
  {consenso} journal {state}
  {consenso} ctl
  {consenso} instruct --instructor {instructor}

Ctrl-C stops everything.
"""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "demo", demo)
    parser.add_argument("plant", metavar="PLANT", type=Path, nargs="?", help="default: the example")
    parser.add_argument("--manual", action="store_true", help="add no trains and set no routes")
    parser.add_argument("--no-browser", action="store_true", help="never open a browser")

    parser = add_command(commands, "run", run)
    add_plant(parser)
    add_server_flags(parser)
    parser.add_argument("--period", metavar="TIME", help="10ms to 200ms, default 50ms")
    parser.add_argument("--scan-limit", metavar="TIME", help="of a stall, default 1s")
    parser.add_argument(
        "--state-dir", metavar="FOLDER", help="default ~/.local/state/consenso/NAME"
    )
    parser.add_argument("--journal-limit", metavar="SIZE", help="default 500MB")
    parser.add_argument("--modbus", metavar="HOST:PORT", help="default 127.0.0.1:5020")
    parser.add_argument(
        "--modbus-writer",
        dest="modbus_writers",
        metavar="IP",
        action="append",
        help="an address or network that may write; default loopback",
    )
    parser.add_argument("--mqtt", metavar="HOST:PORT", help="the broker to publish to")
    add_switch(parser, "--mqtt-tls", "use TLS, and check the broker's certificate")
    parser.add_argument("--mqtt-ca", metavar="FILE", help="the authority that signed it")
    parser.add_argument("--mqtt-certificate", metavar="FILE", help="ours, if the broker wants one")
    parser.add_argument("--mqtt-key", metavar="FILE", help="its key")
    parser.add_argument("--mqtt-user", help="the password is CONSENSO_MQTT_PASSWORD")
    add_switch(parser, "--insecure-mqtt", "send that password off loopback with no TLS")
    parser.add_argument("--metrics", metavar="HOST:PORT", help="serve /metrics and /health")
    parser.add_argument(
        "--module",
        dest="modules",
        metavar="AREA/ID=HOST:PORT",
        action="append",
        help="poll this module at another address",
    )
    parser.add_argument("--area", metavar="STATION", help="run only this station's share")
    parser.add_argument(
        "--link", metavar="HOST:PORT", help="for neighbours, default 127.0.0.1:5021"
    )
    parser.add_argument(
        "--neighbour",
        dest="neighbours",
        metavar="STATION=HOST:PORT",
        action="append",
        help="a neighbour's --link",
    )
    parser.add_argument("--link-key-file", metavar="FILE", help="or set CONSENSO_LINK_KEY")
    parser.add_argument("--link-timeout", metavar="TIME", help="default 1s")
    parser.add_argument("--user", help="a login besides the users file; see CONSENSO_PASSWORD")
    parser.add_argument("--role", dest="roles", action="append", help="default operator, keyholder")
    parser.add_argument(
        "--ctc", metavar="STATION", action="append", help="starts under CTC control"
    )
    parser.add_argument("--max-sessions", metavar="N", help="default 50")
    parser.add_argument("--max-monitored-items", metavar="N", help="a session, default 20000")
    parser.add_argument("--command-rate", metavar="N", help="a user and second, default 20")
    parser.add_argument("--log-level", metavar="LEVEL", help="debug, info, warning or error")
    parser.add_argument("--log-format", metavar="FORMAT", help="console or json")

    parser = add_command(commands, "sim", sim)
    add_plant(parser)
    parser.add_argument("--free-ports", action="store_true", help="serve modules on free ports")
    parser.add_argument("--instructor", metavar="HOST:PORT", default=str(DEFAULT_ADDRESS))
    parser.add_argument("--push-to", metavar="HOST:PORT", help="the daemon's Modbus server")
    parser.add_argument("--watchdog", metavar="TIME", default=f"{DEFAULT_WATCHDOG_S:g}s")


def demo(args: argparse.Namespace) -> int:
    """Run simulator, daemon, broker and panel on free loopback ports, with trains running"""
    from consenso.apps.demo.launcher import example_plant, run_demo
    from consenso.apps.demo.panel import open_browser

    path = args.plant or example_plant()
    plant = load_checked_plant(path)

    def show(ready: dict[str, Any]) -> None:
        if args.json:
            print_json(ready)
        else:
            by_script = Path(sys.argv[0]).name == "consenso"
            command = shlex.quote(sys.argv[0]) if by_script else "python -m consenso"
            print(_BANNER.format(plant=plant.name, consenso=command, **ready), flush=True)
        if not args.no_browser:
            open_browser(ready["panel_login"])

    configure_logging()
    run_until_stopped(lambda: run_demo(path, plant, args.manual, show))
    return 0


def run(args: argparse.Namespace) -> int:
    """Run the interlocking: the scan, Modbus, and a gateway for OPC UA and MQTT"""
    with collector_paused(keep_for_ever=True):
        from consenso.controller.daemon import Daemon

        settings = settings_from(args)
        plant = load_checked_plant(args.plant)
        configure_logging(settings.log_level, settings.log_format)
        daemon = Daemon(plant, settings, print_json if args.json else lambda _: None)
    run_until_stopped(daemon.run)
    return 0


def sim(args: argparse.Namespace) -> int:
    """Simulate the field: Modbus I/O modules, with trains and faults"""
    from consenso.assurance.live_simulation import run_simulation

    plant = load_plant(args.plant)
    instructor, watchdog = parse_address(args.instructor), parse_seconds(args.watchdog)
    push_to = parse_address(args.push_to) if args.push_to else None

    def show(ready: dict[str, Any]) -> None:
        if args.json:
            print_json(ready)
            return
        planned = {str(ref): str(module.address) for ref, module in plant.modules.items()}
        moved = [f"--module={m}={at}" for m, at in ready["modules"].items() if at != planned[m]]
        print(f"Simulating {plant.name}. To run its interlocking, and to add trains and faults:\n")
        print(f"  {shlex.join(['consenso', 'run', str(args.plant), *moved])}")
        print(f"  consenso instruct --instructor {ready['instructor']}\n", flush=True)

    configure_logging()
    run_until_stopped(
        lambda: run_simulation(plant, instructor, push_to, watchdog, args.free_ports, show)
    )
    return 0
