"""Which scans a lone daemon commits at once, and which may wait for the next commit."""

from types import SimpleNamespace

import pytest

from consenso.base.reasons import reason
from consenso.controller.journal.recorder import LONGEST_GATHERING_NS, Recorder
from consenso.controller.journal.records import blank_snapshot, input_names, output_names
from consenso.kernel.commands import Verdict
from consenso.kernel.scan import ScanResult
from support.plants import SHORT, Desk

WHY = reason("stopped", "")


class Journal:
    """`commits` has the last scan and the names of the entries, each time the writer is woken."""

    def __init__(self):
        logic, self.commits, self._names = Desk(SHORT).logic, [], []
        self.input, self.output = min(input_names(logic)), min(output_names(logic))
        self.inner = min(logic.program.writers.keys() - output_names(logic).keys())
        writer = SimpleNamespace(put=self._put, backlog=0)
        self.recorder = Recorder(logic, writer, blank_snapshot(logic.program, 0, 0.0))
        self.recorder.gathers = True

    def _put(self, entries, mark=None, state=None, wakes=True):
        self._names += [entry.name for entry in entries]
        if wakes:
            self.commits.append((self.recorder.recorded, self._names))
            self._names = []

    def scan(self, now_ns, *moved, meanwhile=lambda: None):
        result = ScanResult(0, now_ns, dict.fromkeys(moved, True), {}, {}, {}, [])
        self.recorder.record(result, [], restart=False)
        meanwhile()
        self.recorder.end_scan(now_ns)


@pytest.fixture
def journal():
    return Journal()


@pytest.mark.parametrize("terminal", ["input", "output"])
def test_a_terminal_goes_at_once_with_the_alarm_that_it_raised(journal, terminal):
    def alarm():
        journal.recorder.alarm("A/Points/01", "Lost", True, "", WHY, {}, 0.0)

    journal.scan(1, getattr(journal, terminal), meanwhile=alarm)
    journal.scan(2)
    ((scan, names),) = journal.commits
    assert (scan, len(names), names[-1]) == (1, 2, "Lost")


def test_a_scan_that_only_follows_from_the_last_waits_but_not_for_long(journal):
    journal.scan(1, journal.inner)
    journal.scan(LONGEST_GATHERING_NS, journal.inner)
    assert not journal.commits
    journal.scan(LONGEST_GATHERING_NS + 1)
    assert journal.commits == [(2, [])]


def test_a_command_that_reached_no_rung_gets_the_scan_that_its_answer_waits_for(journal):
    def command():
        journal.recorder.command("A", "Ack", "anna", {}, Verdict.granted())

    journal.scan(1, journal.input, meanwhile=command)
    journal.scan(2)
    assert journal.commits[-1] == (journal.recorder.commanded, ["Ack"])
