"""Alarms & Conditions, roles and the handover, as clients see them."""

import asyncio
import json
import os
import signal

import pytest
from asyncua import ua
from asyncua.ua import ObjectIds as Ids

from consenso.apps.client.connecting import ServerUnavailable, Target
from consenso.apps.client.session import open_session
from consenso.apps.client.updates import AlarmUpdate, CommandUpdate, Refreshed, ValueUpdate
from consenso.base.files.values import parse_address
from consenso.base.names import Ref
from consenso.controller.journal.records import EntryType
from consenso.controller.journal.search import Query, files_at, find_entries
from support.plants import SHORT
from support.running import (
    PASSWORD,
    PATIENCE_S,
    Heard,
    Scada,
    add_users,
    python_examples,
    railway,
    until,
)

CROSSING = "A-B/Crossings/PL"
KEY = "B/Keys/Release"


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    with railway(tmp_path_factory.mktemp("alarms"), SHORT) as line:
        add_users(line.security, guest="observer", dm="operator@A", dco="dispatcher")
        yield line


@pytest.fixture
async def scada(line):
    async with Scada(line.url) as client:
        await client.wait(f"{CROSSING}/Open", True)
        yield client


async def annotate(client, event, comment="", method="Acknowledge"):
    condition = client.get_node(event["NodeId"])
    await condition.call_method(f"0:{method}", event["EventId"], ua.LocalizedText(comment))


async def refreshed(client, heard):
    """The events between the two markers. An ordinary one may still be on its way before them."""
    heard.clear()
    await client.refresh(heard)
    (end,) = await until(lambda: heard.having(EventType=ua.NodeId(Ids.RefreshEndEventType)))
    (start,) = heard.having(EventType=ua.NodeId(Ids.RefreshStartEventType))
    assert heard.index(start) < heard.index(end)
    return Heard(heard[heard.index(start) + 1 : heard.index(end)])


async def test_an_alarm_s_life(line, scada):
    line.cli("ack", "A-B")  # the barriers were down for long as the plant started
    everything, of_line, of_station = [await scada.hear(path) for path in (None, "A-B", "A")]
    await line.instruct(fault="no_supply", on="A-B/PL")
    (raised,) = await until(lambda: of_line.having(ConditionName="SupplyFailure"))
    assert raised["NodeId"] == scada.node(f"{CROSSING}/SupplyFailure").nodeid
    assert (raised["SourceName"], raised["Severity"], raised["Retain"]) == ("A-B/PL", 700, True)
    assert (raised["ActiveState/Id"], raised["AckedState/Id"]) == (True, False)
    await until(lambda: everything.having(EventId=raised["EventId"]))
    assert (await refreshed(scada, of_line)).having(EventId=raised["EventId"])
    assert not (await refreshed(scada, of_station)).having(SourceName="A-B/PL")

    async with Scada(line.url, "guest") as guest:
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await annotate(guest, raised)
    with pytest.raises(ua.uaerrors.BadEventIdUnknown):
        await annotate(scada, {**raised, "EventId": bytes(16)})
    with pytest.raises(ua.uaerrors.BadNotSupported):
        await scada.get_node(raised["NodeId"]).call_method("0:Disable")

    relays = await scada.command(f"{CROSSING}/ReadRelays")
    await annotate(scada, raised, "fitter called", "AddComment")
    await annotate(scada, raised)
    (acked,) = await until(lambda: of_line.having(AckedState__Id=True))
    assert (acked["Comment"].Text, acked["ClientUserId"]) == ("fitter called", "operator")
    assert (acked["ActiveState/Id"], acked["Retain"]) == (True, True)
    assert await scada.value(f"{CROSSING}/SupplyFailure/AckedState/Id") is True
    assert await scada.command(f"{CROSSING}/ReadRelays") == relays
    with pytest.raises(ua.uaerrors.BadConditionBranchAlreadyAcked):
        await annotate(scada, acked)

    # Once cleared, only the alarm that nobody acknowledged is still retained.
    await line.instruct(mend="no_supply", on="A-B/PL")
    await until(lambda: of_line.having(ConditionName="SupplyFailure", Retain=False))
    await until(lambda: of_line.having(ConditionName="SupplyOrLights", ActiveState__Id=False))
    left = (await refreshed(scada, of_line)).having(SourceName="A-B/PL")
    assert [(e["ConditionName"], e["ActiveState/Id"]) for e in left] == [("SupplyOrLights", False)]
    listed = json.loads(line.cli("alarms", "A-B/PL", "--json").stdout)["alarms"]
    assert [(one["alarm"], one["acknowledged"]) for one in listed] == [("SupplyOrLights", False)]
    assert line.cli("ack", "A-B/PL", "supply-or-lights", "--comment", "seen").returncode == 0
    assert line.cli("alarms", "A-B/PL").stdout == "no alarm\n"


async def test_a_brief_alarm_is_not_lost_to_a_slow_client_with_a_queue_of_one(line, scada):
    heard = await scada.hear(KEY, queuesize=1)
    await heard.subscription.set_publishing_mode(False)
    for name in ("Unseal", "Reseal", "Unseal", "Reseal"):
        await scada.accepted(f"{KEY}/{name}")
    await heard.subscription.set_publishing_mode(True)
    await until(lambda: [e["ActiveState/Id"] for e in heard] == [True, False, True, False])
    with pytest.raises(ua.uaerrors.BadEventIdUnknown):
        await annotate(scada, heard[1])
    assert "B/Release Unsealed" in await python_examples("alarms")["standing_alarms"](line.url)
    await annotate(scada, heard[2])


async def test_a_lost_module_raises_its_own_alarm_and_no_other(line, scada):
    heard = await scada.hear("A-B")
    await line.instruct(fault="silent", on="A-B/io")
    await until(lambda: heard.having(ConditionName="Lost", ActiveState__Id=True))
    await scada.wait(f"{CROSSING}/SupplyFailure", None)
    assert (await scada.value(f"{CROSSING}/SupplyFailure/Quality")).name == "BadNoCommunication"
    assert not heard.having(SourceName="A-B/PL", ActiveState__Id=True)
    await line.instruct(mend="silent", on="A-B/io")
    await scada.wait(f"{CROSSING}/SupplyFailure", False)


async def test_the_handover_and_its_audit_trail(line, scada):
    audit = await scada.hear("A", Ids.AuditUpdateMethodEventType)
    set_route, key = "A/Routes/H-I/SetRoute", "A/Keys/Control"
    async with Scada(line.url, "dm") as dm, Scada(line.url, "dco") as dco:
        refusal = await dco.command(set_route)
        assert refusal == [False, "AUT-2", "A/Control", "A is under local control"]
        assert (await dco.command(f"{key}/TakeControl"))[:2] == [False, "AUT-3"]
        assert (await dm.command("B/Signals/S/Stop"))[3] == "dm works only at A"
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await dm.command("A/Keys/Release/Unseal")
        await dm.accepted(f"{key}/OfferControl")
        await dco.accepted(f"{key}/TakeControl")
        assert await dm.value(f"{key}/Mode") == "CTC"
        assert (await dm.command(set_route))[3] == "A is under CTC control"
        await dco.accepted(set_route)
    await until(lambda: len(audit) == 7)
    assert [(e["ClientUserId"], e["Status"]) for e in audit] == [
        *[("dco", False), ("dco", False), ("dm", False)],
        *[("dm", True), ("dco", True), ("dm", False), ("dco", True)],
    ]
    assert audit[2]["Message"].Text == "Unseal A/Release refused: dm lacks the role keyholder"
    assert audit[-1]["MethodId"] == scada.node("A/Routes/H-I/SetRoute").nodeid
    seized = line.cli("ctl", "SeizeControl", "A/Control", "Reason=the link is down")
    assert (seized.stdout, await scada.value(f"{key}/Mode")) == ("accepted\n", "Local")


async def test_control_and_alarms_outlive_the_gateway_and_our_client_follows(line):
    target = Target(parse_address(line.url), "operator", PASSWORD)
    control, key = Ref.from_path("B/Keys/Control"), Ref.from_path(KEY)

    def journalled(alarm):
        entries = find_entries(files_at(line.state), Query(types=[EntryType.ALARM]), pytest.fail)
        return [entry.value for entry in entries if entry.name == alarm][-1:]

    async def next_of(kind, updates):
        async with asyncio.timeout(PATIENCE_S):
            async for update in updates:
                if isinstance(update, kind):
                    return update

    async with open_session(target) as session, Scada(line.url, "dco") as dco:
        async with session.subscribe(events=KEY) as updates:
            await next_of(Refreshed, updates)
            await session.call(key, "Unseal", {})
            alarm = await next_of(AlarmUpdate, updates)
            assert (await next_of(CommandUpdate, updates)).user == "operator"
        assert (await session.acknowledge(alarm, "a drill")).accepted
        assert (await session.acknowledge(alarm)).rule == "ALM-2"
        async with session.subscribe([(control, "Mode")], events=None) as updates:
            assert (await next_of(ValueUpdate, updates)).value == "Local"
            await session.call(control, "OfferControl", {})
            await dco.accepted("B/Keys/Control/TakeControl")
            assert (await next_of(ValueUpdate, updates)).value == "CTC"

            # This alarm comes and goes while the gateway is frozen, and dies unheard with it.
            os.kill(line.daemon.ready["pids"]["gateway"], signal.SIGSTOP)
            try:
                for order, is_active in (("fault", True), ("mend", False)):
                    await line.instruct(**{order: "no_supply", "on": "A-B/PL"})
                    await until(lambda wanted=is_active: journalled("SupplyFailure") == [wanted])
            finally:
                await line.restart_gateway()
            with pytest.raises(ServerUnavailable):
                await next_of(ValueUpdate, updates)

    async with open_session(target) as session:
        assert await session.read([(control, "Mode")]) == {(control, "Mode"): "CTC"}
        alarms = {(str(one.element), one.name): one for one in await session.alarms()}
        kept, missed = alarms["B/Release", "Unsealed"], alarms["A-B/PL", "SupplyFailure"]
        assert (kept.active, kept.acknowledged, kept.comment) == (True, True, "a drill")
        assert (missed.active, missed.acknowledged) == (False, False)
        assert (await session.acknowledge(missed)).accepted
