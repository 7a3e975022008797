"""A file that a kill left unfinished. Its data is sound, but SQLite must write to get at it.

A kill between commits leaves a `-wal`, which is read through an index, the `-shm`. A kill while a
file is being opened or closed leaves a `-journal`, whose change must first be undone.
"""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from consenso.controller.journal.store import companion, connect

COPY_ATTEMPTS = 3
_MUST_WRITE = ("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR_SHM")
_ANY_READ = "PRAGMA schema_version"


def roll_back(path: Path) -> None:
    """For the daemon that holds the folder. If it fails, reading the file will say why."""
    if companion(path, "-journal").exists():
        with contextlib.suppress(sqlite3.Error), contextlib.closing(connect(path, "rw")) as db:
            db.execute(_ANY_READ)


def obstacle(path: Path, error: sqlite3.Error) -> str | None:
    """Why a reader got that error, if a copy of the file would be free of it."""
    if not getattr(error, "sqlite_errorname", "").startswith(_MUST_WRITE):
        return None
    if error.sqlite_errorname == "SQLITE_READONLY_ROLLBACK":
        return "it was being opened or closed when its daemon was killed"
    if not (index := companion(path, "-shm")).exists():
        return f"it was not closed, and {index.name} is missing and cannot be made in that folder"
    return f"it was not closed, and {index.name} cannot be written"


def find_obstacle(path: Path) -> str | None:
    """Why the file will be read from a copy, if it will."""
    with contextlib.suppress(sqlite3.Error), contextlib.closing(connect(path, "ro")) as db:
        try:
            db.execute(_ANY_READ)
        except sqlite3.Error as error:
            return obstacle(path, error)
    return None


@contextlib.contextmanager
def private_copy(path: Path) -> Iterator[sqlite3.Connection]:
    """SQLite finishes the copy, so the original may be read-only, and stays as it was found."""
    import tempfile  # Seldom needed, and it would add to the vital process.

    with tempfile.TemporaryDirectory(prefix="consenso-") as folder:
        copy = Path(folder) / path.name
        if not any(_copied_at_rest(path, copy) for _ in range(COPY_ATTEMPTS)):
            raise OSError("it keeps changing")
        with contextlib.closing(connect(copy, "rw")) as db:
            yield db


def _copied_at_rest(path: Path, copy: Path) -> bool:
    """A daemon may start meanwhile, and parts from different moments do not make a journal."""
    import shutil

    for stale in copy.parent.iterdir():
        stale.unlink()
    before = _versions(path)
    for ending in before:
        with contextlib.suppress(FileNotFoundError):
            shutil.copyfile(companion(path, ending), companion(copy, ending))
    return _versions(path) == before


def _versions(path: Path) -> dict[str, tuple[int, int, int]]:
    versions = {}
    for ending in ("", "-wal", "-journal"):
        with contextlib.suppress(FileNotFoundError):
            status = companion(path, ending).stat()
            versions[ending] = status.st_ino, status.st_size, status.st_mtime_ns
    return versions
