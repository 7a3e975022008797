"""Bits flipped in each channel of a running, journalled machine."""

import pytest

from consenso.assurance.replay.review import review
from consenso.controller.journal import channels
from consenso.controller.journal.channels import ChannelsUntrusted
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.recorder import UserRequest
from support.plants import SHORT
from support.recorded import RecordedDesk, entries

PROCEED = "A/Signals/H/Proceed"


@pytest.fixture
def desk(tmp_path):
    desk = RecordedDesk(SHORT, tmp_path / "state")
    assert desk.command("SetRoute", "A/H-I").accepted
    desk.run(1)
    assert desk.field(PROCEED)
    yield desk
    desk.journalled.close()


def input_slot(desk, path):
    terminals = (terminal for found in desk.logic.elements.values() for terminal in found.inputs)
    return next(t.relay.slot for t in terminals if t.element.member(t.name) == path)


def flip(desk, channel="channel_b", path="A/Sections/II/Clear"):
    desk.journalled.renew()
    getattr(desk.journalled.machine, channel).relays[input_slot(desk, path)] ^= 1


def disagreements(desk):
    return [note for note in entries(desk.folder, types=["note"]) if note.name == "Disagreement"]


@pytest.mark.parametrize("channel", ["channel_a", "channel_b"])
def test_a_disagreement_drops_the_outputs_is_noted_and_frees_no_lock(desk, channel):
    engine = desk.journalled
    flip(desk, channel)
    desk.scan()
    assert not desk.field(PROCEED)
    assert desk.shows("A/H", "AtStop")
    (note,) = disagreements(desk)
    values = {"channel_a": "1", "channel_b": "1", channel: "0"}
    relay = desk.logic.program.relays[input_slot(desk, "A/Sections/II/Clear")].name
    assert note.detail["parameters"] == {"relay": relay, **values}
    assert relay in note.detail["message"]
    assert (engine.channels.disagreements, engine.channels.last.name) == (1, relay)

    desk.run(15)
    assert (desk.shows("A/H-I", "State"), desk.field(PROCEED)) == ("Set", False)
    assert desk.shows("A/interlocking", "Overrun")
    assert desk.shows("A-B/PL", "State") == "Open"
    assert desk.command("SetRoute", "A/H-I").accepted
    desk.run(0.1)
    assert desk.field(PROCEED)
    assert review(journal_files(desk.folder)).identical


@pytest.mark.parametrize("channel", ["channel_a", "channel_b"])
def test_no_flipped_relay_reaches_the_journal(desk, channel):
    """The clock jumps too, so that some flips give a relay the level that it was about to take."""
    for slot in range(0, len(desk.logic.program.relays), 7):
        getattr(desk.journalled.machine, channel).relays[slot] ^= 1
        desk.scans += 61 * 20
        desk.run(0.15)
        assert desk.shows("A/H-I", "State") == "Set"
    assert len(disagreements(desk)) == desk.journalled.channels.disagreements > 5
    assert review(journal_files(desk.folder)).identical


def test_a_command_in_a_disowned_scan_is_refused_on_record(desk):
    flip(desk)
    order = UserRequest(desk.request("Unseal", "A/Release"), "anna", "id-1")
    (verdict,) = desk.journalled.step(desk.scans * 50_000_000, {}, [order]).verdicts
    desk.let_the_disk_catch_up()
    desk.restart()
    assert [past.verdict for past in desk.journalled.recovery.commands] == [verdict]
    assert (verdict.reason.code, desk.shows("A/Release", "Unsealed")) == (
        "channels-disagree",
        False,
    )
    assert review(journal_files(desk.folder)).identical


def test_a_pulse_that_only_the_disowned_scan_saw_is_not_lost(desk):
    engine, slot = desk.journalled, input_slot(desk, "A/Sections/11/Clear")
    flip(desk)
    seen = [
        engine.step(desk.scans * 50_000_000, inputs).relays.get(slot)
        for inputs in ({slot: False}, {slot: True}, {}, {})
    ]
    assert seen == [None, False, True, None]


def test_three_disagreements_in_a_minute_are_the_end(desk):
    for _ in range(3):
        desk.run(25)
        flip(desk)
        desk.scan()
    with pytest.raises(ChannelsUntrusted, match="3 times within 60 s"):
        desk.scan()
    assert (len(disagreements(desk)), any(desk.journalled.machine.outputs.values())) == (3, False)
    desk.restart()
    assert desk.shows("A/H-I", "State") == "Set"


def test_no_new_machine_is_made_from_tables_that_have_changed(desk):
    flip(desk)
    desk.scan()
    desk.logic.program.tables.presets_ns[0] ^= 1 << 30
    with pytest.raises(ChannelsUntrusted, match="the program has changed in memory"):
        desk.scan()


@pytest.mark.parametrize("goes_on", [True, False])
def test_a_disagreement_in_its_first_scan_does_not_end_a_restrictive_start(desk, goes_on):
    desk.crash()
    (desk.folder / "last-scan").write_text("999999")
    desk.start()
    desk.journalled.machine.channel_b.counts[0] ^= 1
    desk.scan()
    assert desk.journalled.channels.disagreements == 1
    if not goes_on:
        desk.journalled.close()
        desk.start()
    desk.scan()
    assert desk.shows("A/interlocking", "StateDamaged")


def test_without_wasmtime_one_channel_runs_and_says_why(desk, monkeypatch):
    assert (desk.journalled.channels.count, desk.journalled.channels.trouble) == (2, "")
    monkeypatch.setattr(channels, "second_channel_trouble", lambda: "no wasmtime")
    desk.restart()
    assert (desk.journalled.channels.count, desk.journalled.channels.trouble) == (1, "no wasmtime")
    assert desk.journalled.machine.channel_b is None
    assert desk.shows("A/H-I", "State") == "Set"
