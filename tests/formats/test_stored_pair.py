"""What a daemon of a pair finds in etcd, in its folder and on its link, in format 1.

A pair is upgraded one daemon at a time, so these samples are never edited once released.
"""

import asyncio
import shutil
from pathlib import Path
from unittest import mock

import msgspec

from consenso.cli.pairing import pair_settings
from consenso.controller.standby import stream
from consenso.controller.standby.roster import Member, PairRoster
from consenso.controller.standby.wire import PairWire
from consenso.gateway.settings import load_settings

SAMPLES = Path(__file__).with_name("pair-1")


def test_the_roster_names_the_folder_that_has_this_node_file(tmp_path):
    roster = msgspec.json.decode((SAMPLES / "roster.json").read_bytes(), type=PairRoster)
    shutil.copy(SAMPLES / "node", tmp_path)
    flags = {"etcd": "127.0.0.1:1", "node": "a", "state_dir": str(tmp_path)}
    settings = pair_settings(load_settings(None, flags), b"")
    assert (roster.epoch, roster.active) == (7, Member("a", settings.folder_id))


async def test_every_message_of_an_active_daemon_is_read():
    reader, writer = asyncio.StreamReader(), mock.Mock()
    writer.transport.get_write_buffer_size.return_value = 0
    reader.feed_data((SAMPLES / "from-active.bin").read_bytes())
    wire = PairWire(reader, writer)
    with mock.patch("secrets.token_bytes", bytes):
        await wire.greet(b"the key of this pair", "/consenso/line", is_caller=True)
    bodies = [(await stream.from_active(wire)).body for _ in stream.Body.__args__]
    assert tuple(map(type, bodies)) == (
        *(stream.Prepare, stream.StateToJoin, stream.ScanStep, stream.Pulse),
        *(stream.Dropped, stream.TermOffer, stream.SameName),
    )
    _, join, step, *_ = bodies
    assert (join.state.timer_starts, join.commands[0].verdict.accepted) == ([None, 7], True)
    assert (step.record.inputs, step.record.orders[0].id) == ({3: True}, "id2")
    assert step.links["B"].timing.believed.sequence == 5
