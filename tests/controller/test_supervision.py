import asyncio
import sys
from unittest import mock

from consenso.base.addresses import Address
from consenso.base.chores import Chores
from consenso.controller import supervisor
from consenso.protocol.link import encode
from consenso.protocol.messages import GatewayReady
from support.running import is_running, until

HANGS_ONCE_READY = f"""
import os, struct, sys, time
ready = {encode(GatewayReady(Address("127.0.0.1", 1)))}
os.write(int(sys.argv[1]), struct.pack("!I", len(ready)) + ready)
time.sleep(100)
"""


async def test_a_gateway_that_hangs_is_ended_and_started_again(monkeypatch):
    def command(_module, link):
        return [sys.executable, "-c", HANGS_ONCE_READY, link]

    monkeypatch.setattr(supervisor, "own_command", command)
    monkeypatch.setattr(supervisor, "GATEWAY_SILENCE_S", 1)
    inbox, pids = mock.Mock(kept_figures={}, let_the_scan_run=mock.AsyncMock()), []
    gateway = supervisor.GatewaySupervisor(
        b"", b"", inbox, lambda _, pid: pids.append(pid), Chores()
    )
    running = asyncio.create_task(gateway.run())
    try:
        await until(lambda: gateway.restarts)
        assert not is_running(pids[0])
    finally:
        running.cancel()
        await asyncio.wait([running])
