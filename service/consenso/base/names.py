"""How elements are named, in files and on every protocol."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

NAMESPACE_PREFIX = "urn:consenso:"
ALARM_TYPE = "/Types/InterlockingAlarmType"
"""The OPC UA type of an alarm. No area's name can begin with a slash."""


class Kind(StrEnum):
    TRACKS = "Tracks"
    SECTIONS = "Sections"
    POINTS = "Points"
    DIAMONDS = "Diamonds"
    SLIPS = "Slips"
    SIGNALS = "Signals"
    ROUTES = "Routes"
    BLOCKS = "Blocks"
    CROSSINGS = "Crossings"
    CONSENTS = "Consents"
    RELAYS = "Relays"
    KEYS = "Keys"
    CONTROLLERS = "Controllers"
    LINKS = "Links"
    MODULES = "Modules"
    SIDINGS = "Sidings"
    ZONES = "Zones"
    HALTS = "Halts"


class Ref(NamedTuple):
    """An element. Ids are unique within an area and a kind."""

    area: str
    kind: Kind
    id: str

    def __str__(self) -> str:
        return f"{self.area}/{self.id}"

    @property
    def path(self) -> str:
        return f"{self.area}/{self.kind}/{self.id}"

    @classmethod
    def from_path(cls, path: str) -> Ref:
        area, kind, id_ = path.split("/")
        return cls(area, Kind(kind), id_)

    def member(self, name: str) -> str:
        return f"{self.path}/{name}"

    def is_named(self, text: str) -> bool:
        """Whether the text is `Area/Id` or `Area/Kind/Id` for this element."""
        area, *kind, id_ = text.split("/") if "/" in text else ("", text)
        return (area, id_) == (self.area, self.id) and (
            not kind or "/".join(kind).casefold() == self.kind.casefold()
        )


def printable(text: str) -> str:
    """Other people's text must not drive a terminal, nor break an XML document."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def fold(keyword: str) -> str:
    """Keywords match in any letter case and spacing: `set-route` is `SetRoute`."""
    return "".join(char for char in keyword.casefold() if char not in " -_")
