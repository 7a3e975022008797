"""State folders as a kill leaves them, and the ways in which they are opened afterwards."""

import contextlib
import ctypes
import json
import os
import sqlite3

from consenso.controller.journal.store import companion
from support.recorded import entries
from support.running import run_cli

_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_OVERRIDE = 1 << 1


def interrupt_change_of_mode(path, mode):
    """SQLite's last step is to delete its -journal. Putting that back undoes just that step."""
    journal = companion(path, "-journal")
    with contextlib.closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA journal_mode = {'DELETE' if mode == 'WAL' else 'WAL'}")
        with journal.open("w+b") as held_open:
            db.execute(f"PRAGMA journal_mode = {mode}")
            content = held_open.read()
    assert content.strip(b"\0")
    journal.write_bytes(content)


@contextlib.contextmanager
def read_only(folder):
    modes = {path: path.stat().st_mode for path in (folder, *folder.iterdir())}
    for path, mode in modes.items():
        path.chmod(mode & 0o555)
    try:
        with _bound_by_permissions() if os.geteuid() == 0 else contextlib.nullcontext():
            yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


@contextlib.contextmanager
def _bound_by_permissions():
    """Root writes anywhere. This thread, and those that it starts, give that right up."""
    libc = ctypes.CDLL(None)
    header, rights = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)()
    assert libc.capget(header, rights) == 0
    effective = rights[0]
    rights[0] &= ~_CAP_DAC_OVERRIDE
    assert libc.capset(header, rights) == 0
    try:
        yield
    finally:
        rights[0] = effective
        assert libc.capset(header, rights) == 0


def commands_read_back(folder):
    """By `journal`, by `replay`, and by the search behind the gateway's history."""
    listed, replayed = (run_cli(command, folder, "--json") for command in ("journal", "replay"))
    assert (listed.returncode, replayed.returncode) == (0, 0), listed.stderr + replayed.stderr
    found = json.loads(listed.stdout)["entries"]
    names = [entry["name"] for entry in found if entry["type"] == "command"]
    assert json.loads(replayed.stdout)["commands"] == len(names)
    assert [entry.name for entry in entries(folder, types=["command"])] == names
    return names
