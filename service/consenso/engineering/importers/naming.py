"""Ids for the plant file: the source's own, wherever a plant file can hold them."""

from __future__ import annotations

import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Sequence

from consenso.base.files.values import MAX_ID_LENGTH
from consenso.engineering.importers.notes import Notes

_ROOM_FOR_A_NUMBER = 8
_MERGE_KEY = "<<"


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal or a YAML reader would act on."""
    kept = (" " if unicodedata.category(char)[0] in "CZ" else char for char in text)
    return unicodedata.normalize("NFC", "".join(kept)).strip()


class Ids:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._taken: dict[Hashable, set[str]] = defaultdict(lambda: {_MERGE_KEY})

    def make(self, scope: Hashable, wanted: str, endings: Sequence[str] = ()) -> str:
        """An id that is new in the scope, and stays new with each of the endings."""
        stem = printable(wanted).replace("/", "-")[: MAX_ID_LENGTH - _ROOM_FOR_A_NUMBER].strip()
        stem, taken = stem or "unnamed", self._taken[scope]
        choices = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        id_ = next(
            choice for choice in choices if taken.isdisjoint(choice + e for e in ("", *endings))
        )
        taken.update(id_ + ending for ending in ("", *endings))
        return id_

    def keep(self, scope: Hashable, wanted: str, endings: Sequence[str] = ()) -> str:
        """Like `make`, for an id that the source gave. If it must change, a note says so."""
        if (id_ := self.make(scope, wanted, endings)) != unicodedata.normalize("NFC", wanted):
            message = "ids that are taken, or that a plant file cannot hold, are changed"
            self._notes.assume(message, f"{wanted} to {id_}")
        return id_
