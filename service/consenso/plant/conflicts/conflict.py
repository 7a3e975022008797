"""One route's conflict with another."""

from __future__ import annotations

import functools
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.reasons import Phrase
from consenso.base.wording import say
from consenso.plant.layout import Layout
from consenso.plant.overlaps import ACE_4_M
from consenso.plant.route import Route

# A control table repeats a few sentences very many times.
_said = functools.lru_cache(maxsize=4096)(say)


class Conflict(NamedTuple):
    other: Ref
    until: Ref
    """The section whose release by the other route ends the conflict."""
    rule: str
    why: Phrase
    cut_metres: float | None = None
    """How far beyond a starting signal one of the two trains cuts the other's run-out."""
    outlasted_by: Conflict | None = None
    """Another ground, that still holds when this one has ended."""

    @property
    def reason(self) -> str:
        """`why` in words, for tables and findings."""
        return _said(self.why)

    @property
    def cuts_too_near(self) -> bool:
        return self.cut_metres is not None and self.cut_metres <= ACE_4_M


def locking_section(layout: Layout, route: Route, element: Ref) -> Ref:
    """The section whose lock also holds these points, or this flank signal."""
    flank = next((flank for flank in route.flanks if flank.element == element), None)
    return flank.section if flank else layout.points[element].section
