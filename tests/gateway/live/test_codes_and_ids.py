"""Reason codes and command ids, as a plain client and our own see them."""

import asyncio
import json
import os
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from asyncua import ua

from consenso.apps.client import commands
from consenso.apps.client.commands import Commander, OutcomeNotKnown
from consenso.apps.client.connecting import Target
from consenso.apps.client.session import open_session
from consenso.base.files.values import parse_address
from consenso.base.names import ALARM_TYPE, Ref
from consenso.base.problems import UsageError
from consenso.base.reasons import Phrase, Reason
from consenso.base.wording import say
from consenso.protocol.opcua_names import COMMAND_EVENT_TYPE
from support.plants import SHORT
from support.running import PASSWORD, PATIENCE_S, Scada, fetch, python_examples, railway, until

KEY = "A/Keys/Release"
SIGNAL = "A/Signals/S1"


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    flags = ("--metrics", "127.0.0.1:0", "--command-rate", "1000")
    with railway(tmp_path_factory.mktemp("ids"), SHORT, *flags) as line:
        yield line


@pytest.fixture
async def scada(line):
    async with Scada(line.url) as client:
        await client.wait("A-B/Blocks/1/Clear", True)
        yield client
        await client.command(f"{KEY}/Reseal")


@pytest.fixture
async def session(line):
    async with open_session(Target(parse_address(line.url), "operator", PASSWORD)) as session:
        yield session


def new_id():
    return uuid.uuid4().hex


def words_of(code, rule, element, parameters):
    return say(Reason(code, rule, element, tuple(json.loads(parameters).items())))


async def test_a_command_with_an_id_is_done_once_and_its_verdict_can_be_asked_for(scada):
    id_ = new_id()
    first = await scada.command("/Plant/Command", id_, f"{KEY}/Unseal", "")
    assert first == [True, "", "", "", "", "{}"]
    await scada.accepted(f"{KEY}/Reseal")
    assert await scada.command("/Plant/Command", id_, f"{KEY}/Unseal", "{}") == first
    assert await scada.command("/Plant/Outcome", id_) == ["decided", *first]
    assert await scada.value(f"{KEY}/Unsealed") is False
    other = await scada.command("/Plant/Command", id_, f"{SIGNAL}/Stop", "")
    assert (other[0], other[4]) == (False, "command-id-taken")


async def test_an_id_that_was_unknown_when_asked_for_is_never_done(scada):
    id_ = new_id()
    assert (await scada.command("/Plant/Outcome", id_))[:2] == ["unknown", False]
    late = await scada.command("/Plant/Command", id_, f"{KEY}/Unseal", "")
    assert (late[0], late[4]) == (False, "command-id-closed")
    assert await scada.value(f"{KEY}/Unsealed") is False


async def test_one_who_may_only_look_can_neither_use_up_an_id_nor_close_it(line, scada):
    id_ = new_id()
    async with Scada(line.url, user=None) as visitor:
        refusal = await visitor.command("/Plant/Command", id_, f"{KEY}/Unseal", "")
        assert refusal[:2] == [False, "AUT-1"]
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await visitor.command("/Plant/Outcome", id_)
    assert (await scada.command("/Plant/Command", id_, f"{KEY}/Unseal", ""))[0]


async def test_wrong_arguments_are_named(scada):
    seize = "A/Keys/Control/SeizeControl"
    for given, expected in [
        (("x" * 65, seize, "{}"), ["BadOutOfRange", "Good", "Good"]),
        ((7, seize, "{}"), ["BadTypeMismatch", "Good", "Good"]),
        (("", f"{SIGNAL}/Why", ""), ["Good", "BadNotFound", "Good"]),
        (("", seize, "{"), ["Good", "Good", "BadSyntaxError"]),
        (("", seize, "[" * 5000), ["Good", "Good", "BadSyntaxError"]),
        (("", seize, '["why"]'), ["Good", "Good", "BadSyntaxError"]),
        (("", seize, ""), ["Good", "Good", "BadArgumentsMissing"]),
        (("", seize, '{"Reason": "a", "More": "b"}'), ["Good", "Good", "BadTooManyArguments"]),
        (("", seize, '{"Reason": true}'), ["Good", "Good", "BadTypeMismatch"]),
        (("", seize, '{"Reason": null}'), ["Good", "Good", "BadTypeMismatch"]),
        (("", seize, json.dumps({"Reason": "x" * 501})), ["Good", "Good", "BadOutOfRange"]),
        (("", seize, '{"Reason": "\\ud800"}'), ["Good", "Good", "BadDataEncodingInvalid"]),
    ]:
        plant, method = scada.node("/Plant").nodeid, scada.node("/Plant/Command").nodeid
        call = ua.CallMethodRequest(plant, method, list(map(ua.Variant, given)))
        (result,) = await scada.uaclient.call([call])
        assert result.StatusCode.name == "BadInvalidArgument"
        assert [code.name for code in result.InputArgumentResults] == expected, given


async def test_a_refusal_has_one_code_in_its_answer_its_event_and_its_history(scada):
    id_, event_type = new_id(), scada.node(COMMAND_EVENT_TYPE).nodeid
    heard = await scada.hear(KEY, event_type)
    answer = await scada.command("/Plant/Command", id_, f"{KEY}/Reseal", "")
    accepted, rule, element, message, code, parameters = answer
    assert not accepted
    assert code != "verbatim"
    assert words_of(code, rule, element, parameters) == message
    assert await scada.command(f"{KEY}/Reseal") == answer[:4]
    await until(lambda: heard.having(CommandId=id_, Code=code, Parameters=parameters, Rule=rule))

    async def in_history():
        now = datetime.now(UTC)
        span = now - timedelta(hours=1), now + timedelta(hours=1)
        events = await scada.node(KEY).read_event_history(*span, evtypes=event_type)
        return [(e.Code, e.Parameters, e.Message.Text) for e in events if e.CommandId == id_]

    assert await until(in_history) == [(code, parameters, f"Reseal A/Release refused: {message}")]


async def test_an_alarm_has_its_code(line, scada):
    heard = await scada.hear(KEY, scada.node(ALARM_TYPE).nodeid)
    await scada.accepted(f"{KEY}/Unseal")
    (event, *_) = await until(lambda: heard.having(ActiveState__Id=True))
    parameters = json.loads(event["Parameters"])
    assert say(Phrase(event["Code"], tuple(parameters.items()))) == event["Message"].Text
    assert await scada.value(f"{KEY}/{event['ConditionName']}/Code") == event["Code"]
    (row,) = json.loads(line.cli("alarms", KEY, "--json").stdout)["alarms"]
    assert (row["code"], row["parameters"]) == (event["Code"], parameters)


async def test_a_reason_and_a_why_have_their_codes(line, scada):
    fields = ("Code", "Rule", "Element", "Parameters")
    code, rule, element, parameters = [await scada.value(f"{SIGNAL}/Reason/{f}") for f in fields]
    words = words_of(code, rule, element, parameters)
    assert await scada.value(f"{SIGNAL}/Reason") == f"{words} [{rule}]"
    (shown,) = json.loads(line.cli("status", SIGNAL, "--json").stdout)["elements"]
    facts = {"code": code, "rule": rule, "element": element, "parameters": json.loads(parameters)}
    assert shown["reasons"] == {"Reason": facts}

    *plain, codes, all_parameters, states = await scada.command("/Plant/Why", SIGNAL)
    assert plain == await scada.command(f"{SIGNAL}/Why")
    assert (codes[0], all_parameters[0]) == (code, parameters)
    assert states[0] == "at stop"
    rows = json.loads(line.cli("why", SIGNAL, "--json").stdout)["reasons"]
    assert [row["code"] for row in rows] == codes
    with pytest.raises(ua.uaerrors.BadInvalidArgument):
        await scada.command("/Plant/Why", "A/Signals/None")


async def test_a_subscriber_to_a_code_hears_it_change(scada, session):
    signal, route = Ref.from_path("A/Signals/H"), Ref.from_path("A/Routes/H-I")
    async with session.subscribe([(signal, "Reason/Code")], events=None, interval_s=0.01) as news:
        before = (await anext(news)).value
        assert (await session.call(route, "SetRoute", {})).accepted
        assert (await asyncio.wait_for(anext(news), PATIENCE_S)).value != before
    await session.call(route, "Cancel", {})


def test_ctl_takes_an_id_and_asks_what_became_of_it(line):
    id_ = new_id()
    refused = line.cli("ctl", "Reseal", KEY, "--id", id_, "--json")
    told = json.loads(refused.stdout)
    assert (refused.returncode, told["id"], told.pop("note")) == (1, id_, "")
    assert told["code"]
    asked = line.cli("ctl", "--outcome", id_, "--json")
    assert (asked.returncode, json.loads(asked.stdout)) == (1, {"fate": "decided", **told})
    unknown = line.cli("ctl", "--outcome", new_id())
    assert (unknown.returncode, "was not carried out" in unknown.stdout) == (1, True)
    for wrong in (["Reseal", KEY, "--id", ""], ["--id", id_], ["Reseal", KEY, "--outcome", id_]):
        assert line.cli("ctl", *wrong).returncode == 2


def lose(monkeypatch, *, delivered):
    """Breaks the connection at the first command: after the server has it, or before."""
    call, given = Commander._call, []

    async def losing(self, client, method, *arguments):
        if method == "Command":
            given.append(arguments)
            if len(given) == 1:
                if delivered:
                    await call(self, client, method, *arguments)
                client.disconnect_socket()
        return await call(self, client, method, *arguments)

    monkeypatch.setattr(Commander, "_call", losing)
    return given


@pytest.mark.parametrize("delivered", [True, False])
async def test_our_client_finds_out_the_truth_after_a_lost_connection(
    scada, session, monkeypatch, delivered
):
    given = lose(monkeypatch, delivered=delivered)
    receipt = await session.call(Ref.from_path(KEY), "Unseal", {})
    assert (receipt.accepted, receipt.code) == (
        delivered,
        "" if delivered else "command-never-came",
    )
    assert await scada.value(f"{KEY}/Unsealed") is delivered
    assert len(given) == 1


async def test_another_command_s_verdict_is_not_taken_for_ours(scada, session, monkeypatch):
    id_ = new_id()
    assert (await session.call(Ref.from_path(KEY), "Unseal", {}, id_)).accepted
    lose(monkeypatch, delivered=False)
    receipt = await session.call(Ref.from_path(KEY), "Reseal", {}, id_)
    assert (receipt.accepted, receipt.code) == (False, "command-id-taken")


async def test_our_client_says_so_when_it_cannot_find_out(scada, session, monkeypatch):
    def unreachable(_target):
        raise ConnectionRefusedError("refused")

    lose(monkeypatch, delivered=True)
    monkeypatch.setattr(commands, "FINDING_OUT_S", 0.1)
    monkeypatch.setattr(commands, "connected", unreachable)
    with pytest.raises(OutcomeNotKnown, match="--outcome=") as raised:
        await session.call(Ref.from_path(KEY), "Unseal", {})
    assert (await scada.command("/Plant/Outcome", raised.value.id))[:2] == ["decided", True]


async def test_with_no_such_method_our_client_uses_the_elements_own(session, monkeypatch):
    monkeypatch.setattr(commands, "GIVE_COMMAND", "NotInThatRelease")
    refusal = await session.call(Ref.from_path(KEY), "Reseal", {})
    assert (refusal.accepted, refusal.code, refusal.id) == (False, "verbatim", "")
    assert say(refusal.reason) == refusal.message
    assert (await session.why(Ref.from_path(SIGNAL)))[0].code == "verbatim"
    with pytest.raises(UsageError, match="knows no ids"):
        await session.call(Ref.from_path(KEY), "Unseal", {}, new_id())


async def test_the_manual_s_example_gives_a_command_once(scada):
    give_once = python_examples("opcua")["give_once"]
    assert await give_once(scada, f"{KEY}/Unseal") == "accepted"
    assert await give_once(scada, f"{KEY}/Unseal") not in ("accepted", "not done")


async def test_health_gives_the_fingerprint_and_the_gateway_yields_to_the_scan(line, scada):
    ready = line.daemon.ready
    health = json.loads(fetch(ready["metrics"].replace("/metrics", "") + "/health")[1])
    assert health["fingerprint"] == ready["fingerprint"] == await scada.value("/Plant/Fingerprint")
    assert (health["channels"], health["one_channel_because"]) == (2, None)
    scan, gateway = (
        os.getpriority(os.PRIO_PROCESS, ready["pids"][p]) for p in ("vital", "gateway")
    )
    assert gateway > scan or scan == 19
