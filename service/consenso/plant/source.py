"""Ties elements to their lines in the plant file, and resolves the names that it uses."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from consenso.base.files.document import Document, Place
from consenso.base.names import Kind, Ref, fold
from consenso.base.problems import suggest
from consenso.plant.schema import LineEntry, PlantFile, StationEntry

NO_SECTION_BEYOND_SIGNAL = "no-section-beyond-signal"
"""The code of a mistake that the importer can mend by itself."""

_SINGULAR = {Kind.POINTS: "set of points"}


def element_at(place: Place) -> str:
    """The element that a place in the file belongs to, as `Area/Id`."""
    if len(place) < 2 or fold(str(place[0])) not in ("stations", "lines"):
        return ""
    return f"{place[1]}/{place[3]}" if len(place) > 3 else str(place[1])


class Source:
    def __init__(self, document: Document, file: PlantFile, dropped: set[Place]) -> None:
        self.document = document
        self.file = file
        self._dropped = {
            (str(place[1]), *(fold(str(kind)) for kind in place[2:3]), *place[3:])
            for place in dropped
            if element_at(place)
        }
        self._dropped_all_lines = any(tuple(map(fold, map(str, p))) == ("lines",) for p in dropped)

    def areas(self) -> Iterator[tuple[str, StationEntry | LineEntry]]:
        yield from self.file.stations.items()
        yield from self.file.lines.items()

    def place(self, ref: Ref, *keys: str) -> Place:
        group = "lines" if ref.area in self.file.lines else "stations"
        return (group, ref.area, self._heading(ref), ref.id, *keys)

    def _heading(self, ref: Ref) -> str:
        """The key under which the element is written. A derailer is named as points are."""
        station = self.file.stations.get(ref.area)
        if ref.kind is Kind.POINTS and station and ref.id in station.derailers:
            return "derailers"
        return ref.kind.lower()

    def report(self, ref: Ref, message: str, mend: str, *keys: str, code: str = "") -> None:
        self.document.report(self.place(ref, *keys), ref, message, mend, code=code)

    def was_dropped(self, ref: Ref) -> bool:
        """Whether the element was left out for a mistake that is already reported."""
        whole = (ref.area, fold(ref.kind), ref.id)
        return any(whole[:length] in self._dropped for length in (1, 2, 3)) or (
            self._dropped_all_lines and ref.area not in self.file.stations
        )

    def lost_a_key(self, ref: Ref) -> bool:
        """Whether a key of the element was left out, so that its absence is no new mistake."""
        return any(place[:3] == (ref.area, fold(ref.kind), ref.id) for place in self._dropped)

    @property
    def tracks_are_whole(self) -> bool:
        return not self._dropped_all_lines and not any(
            len(place) == 1 or place[1] == "tracks" for place in self._dropped
        )

    @property
    def layout_is_whole(self) -> bool:
        return self.tracks_are_whole and not any(
            place[1] in ("points", "diamonds", "slips", "derailers", "signals") and len(place) < 4
            for place in self._dropped
        )

    def find(
        self, name: str, kind: Kind, known: Collection[Ref], user: Ref, key: str
    ) -> Ref | None:
        """The element that `user` names under `key`. A wrong name is reported."""
        ref = qualify(name, kind, user.area)
        if ref in known:
            return ref
        if not self.was_dropped(ref):
            names = [other.id if other.area == user.area else str(other) for other in known]
            what = _SINGULAR.get(kind, kind.lower().removesuffix("s"))
            self.report(user, f"there is no {what} '{name}'", suggest(name, names), key)
        return None


def qualify(name: str, kind: Kind, area: str) -> Ref:
    """A bare id belongs to the area in which it is written."""
    other_area, slash, id_ = name.partition("/")
    return Ref(other_area.strip(), kind, id_.strip()) if slash else Ref(area, kind, name)
