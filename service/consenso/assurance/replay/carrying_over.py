"""Lets a daemon restart from a state folder of format 1 with every lock.

Such a state holds relays by their slots in a program that only the rules can make again, and the
vital process has no rules. So the launcher works out which old slot each relay had. It writes
nothing and takes no lock, so neither a kill nor a running daemon can come to harm. The controller
then checks the folder as at any start, and uses the answer only for the program that it names.
"""

from __future__ import annotations

import contextlib
import sqlite3
from pathlib import Path

from consenso.controller.journal.folder import journal_files
from consenso.kernel.image import ImageLabel, read_image
from consenso.protocol.carry_over import NEW_RELAY, CarryOver


def carry_over(folder: Path, image: ImageLabel) -> CarryOver | None:
    """None unless the newest file is of format 1, and of this image's plant."""
    recorded = _fingerprint_in_format_1(folder)
    if recorded is None:
        return None
    # Only now, since the rules are slow to load and an ordinary start needs none.
    from consenso.assurance.replay.editions import earlier_logic

    earlier = earlier_logic(image.plant_text, image.area, recorded)
    if earlier is None:
        return None
    slots = {relay.name: relay.slot for relay in earlier.program.relays}
    relays = read_image(image.data).logic.program.relays
    return CarryOver(recorded, tuple(slots.get(relay.name, NEW_RELAY) for relay in relays))


def _fingerprint_in_format_1(folder: Path) -> str | None:
    """A folder that cannot be read is left to the controller, which will say what is wrong.

    A file's origin is written as it is made, and never again. So it is read as `immutable`, which
    touches nothing and ignores whatever a kill has left beside the file.
    """
    with contextlib.suppress(OSError, sqlite3.Error):
        for newest in journal_files(folder)[-1:]:
            address = f"{newest.absolute().as_uri()}?immutable=1"
            with contextlib.closing(sqlite3.connect(address, uri=True)) as db:
                # A kill during a checkpoint can leave the file shorter than its header says.
                # With this, SQLite reads it all the same.
                db.execute("PRAGMA writable_schema = ON")
                if db.execute("PRAGMA user_version").fetchone() == (1,):
                    for (fingerprint,) in db.execute("SELECT fingerprint FROM origin"):
                        return str(fingerprint)
    return None
