import asyncio
import sys

from consenso.base.chores import Chores
from consenso.controller import supervisor
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.gateway.settings import Settings
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import OVAL
from support.running import is_running, until

HANGS_ONCE_READY = """
import os, struct, sys, time
ready = b'{"kind": "ready", "bound": {"opcua": ["127.0.0.1", 1]}}'
os.write(int(sys.argv[1]), struct.pack("!II", len(ready), 0) + ready)
time.sleep(100)
"""


async def test_a_gateway_that_hangs_is_ended_and_started_again(monkeypatch):
    def command(_module, link):
        return [sys.executable, "-c", HANGS_ONCE_READY, link]

    monkeypatch.setattr(supervisor, "own_command", command)
    monkeypatch.setattr(supervisor, "GATEWAY_SILENCE_S", 1)
    plant, pids = parse_plant(OVAL), []
    feed = Feed(build_logic(plant), Control(plant), dict, Chores())
    gateway = supervisor.GatewaySupervisor(
        plant, Settings(), feed, lambda _, pid: pids.append(pid), Chores()
    )
    running = asyncio.create_task(gateway.run())
    try:
        await until(lambda: gateway.restarts)
        assert not is_running(pids[0])
    finally:
        running.cancel()
        await asyncio.wait([running])
