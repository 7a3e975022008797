import json
from datetime import UTC, datetime, timedelta

import pytest
from asyncua import ua

from plants import LINE, ROOT
from running import PASSWORD, Scada, free_address, railway

ECS = "Alba/Keys/EcsPLL-toBra"


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    # Nothing listens at the broker's address, which must disturb none of these tests.
    with railway(tmp_path_factory.mktemp("opcua"), LINE, "--mqtt", free_address()) as line:
        yield line


@pytest.fixture
async def scada(line):
    async with Scada(line.url) as client:
        await client.wait("Alba-Bra/Blocks/1/Clear", True)
        yield client


async def test_anyone_may_look_but_a_command_needs_a_login(line, scada):
    async with Scada(line.url, user=None) as visitor:
        assert await visitor.get_namespace_index("urn:consenso:langhe") == 2
        node = await visitor.nodes.objects.get_child(["2:Alba", "2:Signals", "2:S1", "2:AtStop"])
        assert (node.nodeid.Identifier, await node.read_value()) == ("Alba/Signals/S1/AtStop", True)
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await visitor.command(f"{ECS}/Unseal")
    assert await scada.value(f"{ECS}/Unsealed") is False


@pytest.mark.parametrize("login", [("operator", "wrong"), ("admin", "any"), ("admin", PASSWORD)])
async def test_a_wrong_login_is_refused(line, login):
    with pytest.raises(ua.uaerrors.BadUserAccessDenied):
        async with Scada(line.url, *login):
            pass


async def test_nobody_can_write_a_value_or_add_a_node(scada):
    with pytest.raises(ua.UaStatusCodeError):
        await scada.node("Alba/Signals/S1/AtStop").write_value(False)
    with pytest.raises(ua.UaStatusCodeError):
        await scada.nodes.objects.add_folder(2, "mine")
    assert await scada.value("Alba/Signals/S1/AtStop") is True


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((123, "why", ""), ua.uaerrors.BadInvalidArgument),
        (([True], "why", ""), ua.uaerrors.BadInvalidArgument),
        ((True, "x" * 501, ""), ua.uaerrors.BadInvalidArgument),
        ((True,), ua.uaerrors.BadArgumentsMissing),
        ((True, "why", "", ""), ua.uaerrors.BadTooManyArguments),
    ],
)
async def test_wrong_arguments_get_a_bad_status_and_never_reach_the_scan(
    line, scada, arguments, error
):
    with pytest.raises(error):
        await scada.command(f"{ECS}/EcsPLL", *arguments)
    assert not [one for one in line.log() if one.get("command") == "EcsPLL"]


async def test_a_method_works_only_on_its_own_element(scada):
    with pytest.raises(ua.uaerrors.BadMethodInvalid):
        await scada.node("Bra/Keys/Release").call_method(scada.node(f"{ECS}/Unseal").nodeid)


async def test_a_refusal_says_why_and_an_accepted_command_shows_at_once(scada):
    assert await scada.command("Bra/Routes/H1-S1/SetRoute") == [True, "", "", ""]
    data = await scada.data("Bra/Routes/H1-S1/State")
    assert data.Value.Value == "Set"
    assert abs(datetime.now(UTC) - data.SourceTimestamp) < timedelta(minutes=1)
    assert await scada.command("Bra/Routes/H2-S3/SetRoute") == [
        False,
        "RTE-1",
        "Bra/H1-S1",
        "Bra/H1-S1 is locked: both run over section I",
    ]
    await scada.accepted("Bra/Routes/H1-S1/Cancel")


async def test_the_example_in_the_manual(line, scada):
    page = (ROOT / "docs" / "protocols.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert await names["set_route"](line.url, PASSWORD) == "accepted"
    await scada.accepted("Alba/Routes/S3-west/Cancel")


async def test_both_spellings_of_t1_pll(scada):
    for name in ("T1PLL", "TlPLL"):
        refusal = await scada.command(f"Alba/Keys/T1PLL-toBra/{name}", True, "why", "")
        assert refusal[:2] == [False, "GEN-6"]


async def test_session_tokens_are_not_a_sequence(scada):
    token = scada.uaclient.protocol.authentication_token
    assert (token.NodeIdType, len(token.Identifier)) == (ua.NodeIdType.ByteString, 32)


async def test_a_lost_module_shows_bad_quality_and_the_others_work_on(line, scada):
    await scada.accepted("Alba/Routes/H1-S1/SetRoute")
    await line.instruct(fault="silent", on="Alba/cabin")
    await scada.wait("Alba/Modules/cabin/Lost", True)
    await scada.wait("Alba/Signals/H1/AtStop", None)
    assert (await scada.data("Alba/Sections/I/Occupied")).StatusCode.name == "BadNoCommunication"
    assert "BAD QUALITY" in line.cli("status", "Alba/H1").stdout
    await scada.accepted("Bra/Routes/S1-east/SetRoute")
    assert await scada.value("Bra/Signals/S1/AtStop") is False
    await scada.accepted("Bra/Routes/S1-east/Cancel")
    await line.instruct(mend="silent", on="Alba/cabin")
    await scada.wait("Alba/Signals/H1/AtStop", True)


async def test_ctl_and_status(line, scada):
    done = line.cli("ctl", "set-route", "Bra/H2", "S4")
    assert (done.returncode, done.stdout.split(";")[0].strip()) == (0, "accepted")
    refused = line.cli("ctl", "ThrowNormal", "Bra/02", "--json")
    assert (refused.returncode, json.loads(refused.stdout)["rule"]) == (1, "RTE-2")
    await scada.accepted("Bra/Keys/Release/Unseal")
    assert line.cli("ctl", "Release", "Bra/H2-S4", "reason=a drill").returncode == 0
    (key,) = json.loads(line.cli("status", "Bra/Keys", "--alarms", "--json").stdout)["elements"]
    assert (key["state"], key["alarms"]) == ({"Uses": 1}, {"Unsealed": True})
    assert "OnSightOrder= Reason= Authorisation=" in line.cli("ctl").stdout


def test_ctl_names_what_is_wrong(line):
    for result, words in (
        (line.cli("ctl", "Stop", "Alba/S1", password=""), "CONSENSO_PASSWORD"),
        (line.cli("ctl", "Stop", "Alba/S1", password="wrong"), "refused the login"),
        (line.cli("ctl", "Stpo", "Alba/S1"), "Did you mean 'Stop'"),
        (line.cli("status", "--opcua", str(free_address())), "Is the daemon running"),
    ):
        assert (result.returncode, words in result.stderr) == (2, True), result.stderr


def test_the_log_holds_no_password_and_one_word_of_the_missing_broker(line):
    assert PASSWORD not in line.daemon.log()
    assert [one["event"] for one in line.log()].count("MQTT broker is lost") == 1
