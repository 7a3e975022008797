"""The plant file's hints for the track diagram. They change nothing in the logic."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Annotated

from pydantic import Field

from consenso.base.files.document import Document
from consenso.base.files.validation import Entry
from consenso.base.files.values import Names
from consenso.base.keywords import Keyword
from consenso.base.problems import suggest


class Hand(Keyword):
    RIGHT = "right"
    LEFT = "left"


class DiagramEntry(Entry):
    up: Hand = Hand.RIGHT
    rows: Annotated[int, Field(ge=1, le=50)] | None = None
    order: dict[str, Names] = {}
    stretch: dict[str, Annotated[float, Field(ge=1, le=10)]] = {}

    def check_names(self, document: Document, tracks: Mapping[str, Collection[str]]) -> None:
        """`tracks` has the ids of each area's tracks."""
        for key, areas in (("order", self.order), ("stretch", self.stretch)):
            for area in (area for area in areas if area not in tracks):
                message = f"there is no station or line '{area}'"
                document.report(("diagram", key, area), "", message, suggest(area, tracks))
        for area, ids in self.order.items():
            place = ("diagram", "order", area)
            for at, id_ in enumerate(ids if area in tracks else ()):
                if id_ not in tracks[area]:
                    mend = suggest(id_, tracks[area])
                    document.report(place, area, f"there is no track '{id_}'", mend)
                elif id_ in ids[:at]:
                    document.report(place, area, f"'{id_}' is given twice", "Remove one.")
