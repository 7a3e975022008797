"""The folder that holds a daemon's journal: numbered files, of which the highest is in use."""

from __future__ import annotations

import fcntl
import os
import re
from pathlib import Path

from consenso.base.problems import UsageError
from consenso.controller.journal.reader import Damaged
from consenso.controller.journal.store import COMPANIONS, companion, sync

_FILE = re.compile(r"journal-([0-9]{6,})\.sqlite(\.damaged)?")


def state_root() -> Path:
    base = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(base) / "consenso"


def default_folder(plant: str, area: str | None = None) -> Path:
    """Not beside the plant file, nor in the current folder: a move must not lose the locks."""
    name = re.sub(r"^\.|[%@]", lambda found: f"%{ord(found[0]):02X}", plant)
    return state_root().absolute() / (f"{name}@{area}" if area else name)


def journal_files(folder: Path) -> list[Path]:
    """Oldest first, without those that were set aside as damaged."""
    return [path for _, path in _numbered(folder) if path.suffix == ".sqlite"]


def _numbered(folder: Path) -> list[tuple[int, Path]]:
    matches = ((_FILE.fullmatch(path.name), path) for path in folder.iterdir())
    return sorted((int(match[1]), path) for match, path in matches if match)


def _with_companions(path: Path) -> list[Path]:
    """The file itself comes first."""
    return [part for end in ("", *COMPANIONS) if (part := companion(path, end)).exists()]


class Folder:
    """Held by one daemon at a time. The lock goes with the process, however that ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._witness = path / "last-scan"
        try:
            if not path.is_dir():
                path.mkdir(parents=True, exist_ok=True)
                sync(path.parent)
            self._lock = os.open(path, os.O_RDONLY)
        except OSError as error:
            raise UsageError(f"cannot keep the journal in {path}: {error.strerror}") from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            self.release()
            if isinstance(error, BlockingIOError):
                raise UsageError(
                    f"another daemon is using the state in {path}. "
                    "Stop it, or give this one a state folder of its own."
                ) from None
            raise UsageError(f"cannot lock {path}: {error.strerror}") from None

    def release(self) -> None:
        os.close(self._lock)

    def next_file(self) -> Path:
        last = max((number for number, _ in _numbered(self.path)), default=0)
        path = self.path / f"journal-{last + 1:06d}.sqlite"
        # The log of a deleted file of that name would be played into the new one.
        for stale in _with_companions(path):
            stale.unlink()
        return path

    def witness(self, scan: int) -> None:
        """Notes a scan that is on the disk already, so the note is never ahead of the truth.

        SQLite takes a damaged log for a shorter one, without a word. This shows it up, and also
        a journal that was deleted or put back from a backup.
        """
        descriptor = os.open(self._witness, os.O_WRONLY | os.O_CREAT, 0o644)
        try:
            line = b"%20d\n" % scan
            os.write(descriptor, line)
            if os.lseek(descriptor, 0, os.SEEK_END) != len(line):
                os.ftruncate(descriptor, len(line))
        finally:
            os.close(descriptor)

    def witnessed(self) -> int:
        try:
            # It is not synced, so a power cut may leave it empty.
            text = self._witness.read_bytes().strip(b"\0 \n") or b"0"
        except FileNotFoundError:
            return 0
        if not re.fullmatch(rb"[0-9]{1,18}", text):
            raise Damaged(f"{self._witness.name} holds no scan number")
        return int(text)

    def set_aside(self, path: Path) -> None:
        """Out of the rotation, so that it is never deleted."""
        # The file itself goes last, so that after a kill the next start finds the rest to do.
        for part in reversed(_with_companions(path)):
            part.rename(part.with_name(part.name.replace(".sqlite", ".sqlite.damaged")))

    def prune(self, room: int) -> None:
        """Deletes the oldest files until the closed ones fit. The newest of them always stays."""
        closed = journal_files(self.path)[:-1]
        sizes = [sum(part.stat().st_size for part in _with_companions(path)) for path in closed]
        while len(closed) > 1 and sum(sizes) > room:
            del sizes[0]
            closed.pop(0).unlink(missing_ok=True)
        self._delete_orphans()

    def _delete_orphans(self) -> None:
        """The companions of files that are gone, even if a kill came in between."""
        for ending in COMPANIONS:
            for part in self.path.glob(f"journal-*.sqlite{ending}"):
                owner = part.with_name(part.name.removesuffix(ending))
                if not (owner.exists() or companion(owner, ".damaged").exists()):
                    part.unlink(missing_ok=True)
