"""strace kills the journal at each of its file operations in turn. It must always start again."""

import contextlib
import ctypes
import mmap
import os
import re
import shutil
import signal
import subprocess
import time
import traceback
from collections import Counter
from dataclasses import dataclass

import pytest

from consenso.assurance.replay.carrying_over import carry_over
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.store import companion
from support.killed import commands_read_back, interrupt_change_of_mode
from support.plants import SHORT
from support.recorded import LEFT_BY_RELEASES, RecordedDesk, wait_for

# Every call that can change a folder. A name with ? is one that some processors lack.
CALLS = "openat,write,pwrite64,ftruncate,fsync,fdatasync,fchmod,fchown,mkdirat,unlinkat,renameat2"
CALLS += ",?mkdir,?unlink,?rename,?renameat"
PR_SET_PTRACER, ANY_PROCESS = 0x59616D61, ctypes.c_ulong(-1)
ROOMY, TIGHT = 100_000_000, 100_000
"""Limits of the journal. With the tight one, a file is full as soon as it has been added to."""


@dataclass(frozen=True)
class Life:
    """What a daemon finds, and what it does until it stops."""

    past: str | None
    commands: tuple[str, ...] = ("Unseal",)
    limit: int = ROOMY
    makes_files: int = 0


LIVES = {
    "first start": Life(None, ("Unseal", "Reseal"), makes_files=1),
    "restart after a stop": Life("stopped"),
    "restart after a kill": Life("killed"),
    "restart after a kill in a stop": Life("killed in a stop"),
    "restart with damage": Life("damaged", makes_files=1),
    "upgrade from format 1": Life("format 1", ("Reseal", "Unseal"), makes_files=1),
    "roll-over": Life("stopped", ("Unseal", "Reseal", "Unseal"), TIGHT, makes_files=2),
}


class Daemon:
    """The journalled engine in a forked process, which is quicker than a new Python each time."""

    def __init__(self, desk, life, folder):
        self.desk, self.life, self.folder = desk, life, folder
        self._original = desk.folder
        self._trace = folder.with_name("trace")
        self._answered = mmap.mmap(-1, 1)

    @property
    def answered(self):
        """The commands that were on the disk, so that a client would have had its answer."""
        return list(self.life.commands[: self._answered[0]])

    def start(self):
        image, limit = self.desk.image, self.life.limit
        carried = carry_over(self.folder, image)
        return JournalledMachine(image, self.folder, limit, 0.05, carry_over=carried)

    def run(self, phase, *injection):
        """The calls that strace saw. It counts by thread, so it sees one thread's phase a time."""
        shutil.rmtree(self.folder, ignore_errors=True)
        if self.life.past:
            shutil.copytree(self._original, self.folder)
        self._answered[0] = 0
        if (pid := os.fork()) == 0:
            try:
                self._live(phase)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        os.waitpid(pid, os.WUNTRACED)
        command = ["strace", "-f", "-y", "-o", self._trace, "-e", f"trace={CALLS}", *injection]
        with subprocess.Popen([*command, "-p", str(pid)], stderr=subprocess.PIPE) as strace:
            greeting = strace.stderr.readline()
            os.kill(pid, signal.SIGCONT)
            status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            strace.communicate()
        assert status == (-signal.SIGKILL if injection else 0), greeting
        return re.findall(r"^(\d+) +(\w+)\((.*)", self._trace.read_text(), re.MULTILINE)

    def _live(self, phase):
        ctypes.CDLL(None).prctl(PR_SET_PTRACER, ANY_PROCESS)
        if phase == "recovering":
            os.kill(os.getpid(), signal.SIGSTOP)
            self.start()
            return
        engine = self.start()
        os.kill(os.getpid(), signal.SIGSTOP)
        for command in self.life.commands:
            request = UserRequest(self.desk.request(command, "A/Release"), "anna")
            assert engine.step(time.monotonic_ns(), {}, [request]).verdicts[0].accepted
            wait_for(lambda: engine._writer.durable == engine.scans)
            self._answered[0] += 1
        engine.close()

    def operations(self, phase):
        """Each as a call, and which of its thread's calls of that name it is."""
        counts = Counter()
        for thread, call, arguments in self.run(phase):
            counts[thread, call] += 1
            if str(self.folder.parent) in arguments:
                yield call, counts[thread, call]


def leave_past(desk, past):
    assert desk.command("SetRoute", "A/H-I").accepted
    if past == "stopped":
        desk.journalled.close()
        return
    desk.crash()
    (file,) = journal_files(desk.folder)
    if past == "format 1":
        shutil.rmtree(desk.folder)
        shutil.copytree(LEFT_BY_RELEASES["0.2.0"], desk.folder)
        # Its imports, made only once, would put out the count of files that a child opens.
        assert carry_over(desk.folder, desk.image)
    if past in ("killed in a stop", "format 1"):
        interrupt_change_of_mode(file, "DELETE")
    if past == "damaged":
        file.with_name("last-scan").write_text("999999")


def assert_nothing_is_lost(daemon):
    life, desk, folder = daemon.life, daemon.desk, daemon.folder
    earlier = ["SetRoute"] if life.past else []
    if life.past == "format 1":
        earlier += ["Unseal", "Release", "Reseal", "SetRoute", "Unseal"]
    if has_journal := folder.exists() and bool(journal_files(folder)):
        recorded = commands_read_back(folder)
        # Old files may have been deleted or set aside, and the last command may be unanswered.
        tails = [earlier + list(life.commands[: len(daemon.answered) + more]) for more in (0, 1)]
        keeps_all = life.limit == ROOMY and life.past != "damaged"
        assert recorded in [tail if keeps_all else tail[-len(recorded) :] for tail in tails]
    else:
        recorded = []
        assert earlier + daemon.answered == []

    desk.folder, desk.limit = folder, life.limit
    desk.start()
    with contextlib.closing(desk.journalled):
        desk.scan()
    assert desk.shows("A/Release", "Unsealed") == (recorded[-1:] == ["Unseal"])
    assert desk.shows("A/interlocking", "StateDamaged") == (life.past == "damaged")
    if life.past == "damaged":
        assert companion(folder / "journal-000001.sqlite", ".damaged-wal").exists()
        assert not list(folder.glob("journal-000001.sqlite-*"))
    else:
        assert desk.journalled.recovery.start == ("restored" if has_journal else "first")
        assert desk.shows("A/H-I", "Locked") == bool(earlier)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("name", LIVES)
def test_a_kill_at_any_file_operation_loses_nothing(tmp_path, name):
    desk = RecordedDesk(SHORT, tmp_path / "past")
    leave_past(desk, LIVES[name].past)
    daemon = Daemon(desk, LIVES[name], tmp_path / "state")
    operations = [(p, *found) for p in ("recovering", "writing") for found in daemon.operations(p)]
    assert sum(call.startswith("rename") for _, call, _ in operations) >= daemon.life.makes_files
    hot_journals = 0
    for phase, call, ordinal in operations:
        print("killed while", phase, "at", call, ordinal)
        calls = daemon.run(phase, "-e", f"inject={call}:signal=KILL:when={ordinal}")
        assert (calls[-1][1], str(tmp_path) in calls[-1][2]) == (call, True)
        hot_journals += any(daemon.folder.glob("*-journal"))
        assert_nothing_is_lost(daemon)
    assert hot_journals, "no kill fell within a change of journal mode"
