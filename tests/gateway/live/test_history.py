"""Alarm and command history over OPC UA, read by a plain client."""

import os
import signal
from datetime import UTC, datetime, timedelta

import pytest
from asyncua import ua
from asyncua.common.events import get_filter_from_event_type

from support.killed import interrupt_change_of_mode
from support.plants import SHORT
from support.running import Scada, python_examples, railway

AUDIT, ALARM = ua.ObjectIds.AuditUpdateMethodEventType, ua.ObjectIds.AlarmConditionType
BEGAN = datetime.now(UTC) - timedelta(minutes=1)
COMMANDS = [
    "Unseal A/Release accepted",
    "Reseal A/Release accepted",
    "Stop B/H accepted",
    "Cancel A/H-I refused: A/H-I is not set",
]


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """With a past that neither of its present processes has seen."""
    with railway(tmp_path_factory.mktemp("history"), SHORT) as line:
        for command in COMMANDS:
            line.cli("ctl", *command.split()[:2])
        os.kill(line.daemon.pid, signal.SIGKILL)
        line.daemon.wait()
        # As if the next daemon had been killed too, just as it opened the journal.
        interrupt_change_of_mode(line.state / "journal-000001.sqlite", "WAL")
        line.start_daemon()
        yield line


@pytest.fixture
async def scada(line):
    async with Scada(line.url, user=None) as client:
        yield client


async def messages(node, *when):
    return [one.Message.Text for one in await node.read_event_history(*when, evtypes=AUDIT)]


async def test_commands_and_alarms_outlive_the_daemon(line, scada):
    key, now = scada.node("A/Keys/Release"), datetime.now(UTC)
    for node in (key, scada.nodes.server):
        assert ua.EventNotifier.HistoryRead in await node.read_event_notifier()
    commands = await scada.nodes.server.read_event_history(BEGAN, now, evtypes=AUDIT)
    assert [(one.Message.Text, one.ClientUserId) for one in commands] == [
        (text, "operator") for text in COMMANDS
    ]
    assert [one.Status for one in commands] == [True, True, True, False]
    alarms = await key.read_event_history(BEGAN, now, evtypes=ALARM)
    assert [(one.ConditionName, one.ActiveState.Text) for one in alarms] == [
        ("Unsealed", "Active"),
        ("Unsealed", "Inactive"),
    ]
    assert await python_examples("alarms")["commands_since"](line.url, "B", BEGAN) == COMMANDS[2:3]


async def test_the_interval_and_its_direction(scada):
    server, now = scada.nodes.server, datetime.now(UTC)
    times = [one.Time for one in await server.read_event_history(BEGAN, now, evtypes=AUDIT)]
    assert await messages(server, times[1], times[3]) == COMMANDS[1:3]
    assert await messages(server, times[3], times[1]) == COMMANDS[:1:-1]
    assert await messages(server, times[2], times[2]) == COMMANDS[2:3]
    assert await messages(server, None, now, 2) == COMMANDS[:1:-1]
    assert await messages(server, now, now + timedelta(hours=1)) == []
    assert await messages(scada.node("A/Routes"), BEGAN, now) == COMMANDS[3:]


async def read(scada, node, details, point=None):
    asked = ua.HistoryReadParameters(HistoryReadDetails=details, ReleaseContinuationPoints=False)
    asked.NodesToRead = [ua.HistoryReadValueId(NodeId=node.nodeid, ContinuationPoint=point)]
    return (await scada.uaclient.history_read(asked))[0]


async def test_continuation_points_and_wrong_requests(scada):
    server = scada.nodes.server
    wanted = await get_filter_from_event_type([scada.get_node(AUDIT)])
    details = ua.ReadEventDetails(3, BEGAN, datetime.now(UTC), wanted)
    first = await read(scada, server, details)
    rest = await read(scada, server, details, first.ContinuationPoint)
    assert [len(page.HistoryData.Events) for page in (first, rest)] == [3, 1]
    assert not rest.ContinuationPoint
    for node, asked, point, status in (
        (server, details, b"../journal-000001.sqlite:1", "BadContinuationPointInvalid"),
        (scada.node("A/Signals/X"), details, None, "BadNodeIdUnknown"),
        (scada.node("A/Signals/H/AtStop"), details, None, "BadHistoryOperationUnsupported"),
        (server, ua.ReadRawModifiedDetails(), None, "BadHistoryOperationUnsupported"),
        (server, ua.ReadEventDetails(), None, "BadEventFilterInvalid"),
    ):
        assert (await read(scada, node, asked, point)).StatusCode.name == status
