"""Lets a daemon start from the state that another plant, or an earlier release, has left.

Comparing two programs is too heavy for the vital process. And a state of format 1 holds relays by
their slots in a program that only the rules can make again. So the launcher makes the plan. It
writes nothing and takes no lock, so neither a kill nor a running daemon can come to harm. The
controller then checks the folder as at any start, and uses the plan only for the state it names.
"""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Callable
from pathlib import Path

from consenso.base.problems import InvalidFile, UsageError
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.reader import Damaged
from consenso.controller.journal.records import Origin
from consenso.kernel.image import ImageLabel, read_image
from consenso.protocol.change_plan import ChangePlan


def carry_over(
    folder: Path, image: ImageLabel, tell: Callable[[Exception], None] = lambda _: None
) -> ChangePlan | None:
    """None if the newest file is of this very program, or of one that cannot be had.

    `tell` is given the reason why it cannot.
    """
    found = _newest_program(folder, image.fingerprint)
    if found is None:
        return None
    # Only now, since the rules are slow to load and an ordinary start needs none.
    from consenso.assurance.replay.programs import plan_from

    try:
        return plan_from(*found, read_image(image.data))
    except (Damaged, InvalidFile, UsageError) as error:
        tell(error)
        return None


def _newest_program(folder: Path, other_than: str) -> tuple[Origin, bytes | None] | None:
    """A folder that cannot be read is left to the controller, which will say what is wrong.

    A file's origin and image are written as it is made, and never again. So it is read as
    `immutable`, which touches nothing and ignores whatever a kill has left beside the file.
    """
    with contextlib.suppress(OSError, sqlite3.Error, TypeError):
        for newest in journal_files(folder)[-1:]:
            address = f"{newest.absolute().as_uri()}?immutable=1"
            with contextlib.closing(sqlite3.connect(address, uri=True)) as db:
                # A kill during a checkpoint can leave the file shorter than its header says.
                # With this, SQLite reads it all the same.
                db.execute("PRAGMA writable_schema = ON")
                row = db.execute(f"SELECT {', '.join(Origin._fields)} FROM origin").fetchone()
                origin = Origin(*map(str, row))
                if origin.fingerprint == other_than:
                    return None
                if db.execute("PRAGMA user_version").fetchone() == (1,):
                    return origin, None
                return origin, bytes(db.execute("SELECT data FROM image").fetchone()[0])
    return None
