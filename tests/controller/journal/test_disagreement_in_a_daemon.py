"""Bits flipped in a whole daemon, in this process, whose modules are real Modbus servers."""

import asyncio

import pytest

from consenso.assurance.replay.review import review
from consenso.cli.launching import launch_for
from consenso.controller.daemon import Daemon
from consenso.controller.journal.channels import ChannelsUntrusted
from consenso.controller.journal.folder import journal_files
from consenso.controller.supervisor import GatewaySupervisor
from consenso.gateway.settings import load_settings
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.plants import SHORT, edit
from support.racks import serve_line
from support.recorded import entries
from support.running import until

UNITS = {"A": 1, "B": 2, "A-B": 3}


async def test_the_barriers_fall_and_rise_again_until_the_third_time(tmp_path, monkeypatch):
    monkeypatch.setattr(GatewaySupervisor, "run", lambda _: asyncio.Event().wait())
    async with serve_line() as rack:
        text = edit(SHORT, "settling: 500ms", "settling: 100ms")
        for area, unit in UNITS.items():
            module = f"    modules: {{io: {{{rack.keys}, unit: {unit}, timeout: 10s}}}}\n"
            text = edit(text, f"  {area}:\n", f"  {area}:\n{module}")
        image = build_image(parse_plant(text))
        at = {
            c.wire[1]: c.address for w in image.wirings for c in w.channels if c.wire[0].id == "PL"
        }
        crossing = rack.units[UNITS["A-B"]]
        crossing.inputs[at["DetectedOpen"]] = 0
        flags = {"period": "10ms", "scan_limit": "10s", "modbus": "127.0.0.1:0"}
        launch = launch_for(image, load_settings(None, flags | {"state_dir": tmp_path}))
        daemon = Daemon(image, launch, lambda _: None)
        engine, running = daemon._engine, asyncio.create_task(daemon.run())
        make_machine, raised_meanwhile = engine.channels.machine, []

        def watched(*given):
            raised_meanwhile.append(bool(crossing.coils[at["Raise"]]))
            return make_machine(*given)

        monkeypatch.setattr(engine.channels, "machine", watched)
        try:
            for count, channel in enumerate(("channel_a", "channel_b", "channel_a"), 1):
                await until(lambda: crossing.coils.get(at["Raise"]), "the barriers to rise")
                getattr(engine.machine, channel).relays[count] ^= 1
                await until(lambda count=count: len(raised_meanwhile) == count)
            with pytest.raises(ChannelsUntrusted):
                await running
        finally:
            running.cancel()
            await asyncio.wait([running])
    assert raised_meanwhile == [False] * 3, "the zeros go out before a new machine is made"
    notes = entries(tmp_path, types=["note"])
    assert [note.name for note in notes] == ["Start", *["Disagreement"] * 3, "Stop"]
    assert "disagreed 3 times" in notes[-1].detail["message"]
    assert review(journal_files(tmp_path)).identical
