"""Notes what a file holds that no reader takes."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from consenso.engineering.importers.notes import Notes
from consenso.engineering.importers.railml.document import RailmlDocument, id_of
from consenso.engineering.importers.railml.limits import SIGNAL_SPEEDS
from consenso.engineering.importers.railml.topology import BRANCH_SPEEDS
from consenso.engineering.importers.unused import bears_on_running, note_unused

_HOLDERS = (
    *("infrastructure", "functionalInfrastructure", "geometry"),
    *("interlocking", "assetsForIL", "assetsForInterlockings", "assetsForInterlocking"),
)
_READ = {
    *("common", "topology", "infrastructureStates", "mileageChanges"),
    *("borders", "bufferStops", "crossings", "levelCrossingsIS", "lines", "operationalPoints"),
    *("signalsIS", "speeds", "switchesIS", "tracks", "trainDetectionElements"),
    *("levelCrossingsIL", "routes", "signalsIL", "switchesIL", "tvdSections"),
    *("derailersIS", "derailersIL"),
}
_NOT_MODELLED = {
    **dict.fromkeys(
        ("keyLocksIS", "keyLocksIL"),
        "key locks as such: points and derailers that are 'isKeyLocked' each get their own",
    ),
    "movableCrossings": "the machines of movable diamonds",
    "gradientCurves": "gradients, so that braking distances are those of level track",
    **dict.fromkeys(
        ("overlaps", "dangerPoints", "routeRelations", "conflictingRoutes"),
        "the file's overlaps, flanks and conflicts, for which our own are derived",
    ),
}
# Values that we read, by the elements in which we do.
_TAKEN = {
    "maxSpeed": ("speedSection", "linePerformance"),
    "length": ("netElement", "track"),
    "navigability": ("netRelation",),
    **dict.fromkeys(SIGNAL_SPEEDS, ("signalIL",)),
}
# Values that we read wherever they are, and those that say nothing about the running.
_NEVER_NOTED = {
    *BRANCH_SPEEDS,
    *("applicationDirection", "keepsOrientation", "isBasicSpeedProfile"),
    *("lateralDistance", "verticalDistance"),
}


def note_the_rest(document: RailmlDocument, notes: Notes) -> None:
    for holder in (document.root, *document.all(*_HOLDERS)):
        for group in (group for group in holder if len(group)):
            if group.tag in _NOT_MODELLED:
                notes.drop(_NOT_MODELLED[group.tag], *map(id_of, group))
            elif group.tag in _READ:
                note_unused(notes, _local(group.tag), _unused_values(group))
            elif group.tag not in (*_HOLDERS, "metadata"):
                notes.drop("an interlocking has no use for", f"{_local(group.tag)} ({len(group)})")
    for state in document.all("elementState"):
        refers_to = document.by_id(state.get("refersToElement"))
        is_limit = refers_to is not None and refers_to.tag == "speedSection"
        if (value := state.get("value", "operational")) != "operational" and not is_limit:
            message = f"what the file marks as '{value}' is in use"
            notes.assume(message, state.get("refersToElement") or id_of(state))


def _unused_values(group: Element) -> Iterator[str]:
    for element in group.iter():
        values: list[tuple[str, object]] = [*element.attrib.items()]
        # An extension's element keeps its namespace. railML's own have values only in attributes.
        values += [(own.tag, True) for own in element if own.tag == "length" or "}" in own.tag]
        for key, value in values:
            is_taken = key in _NEVER_NOTED or element.tag in _TAKEN.get(key, ())
            if not is_taken and bears_on_running(_local(key), value):
                yield _local(key)


def _local(name: str) -> str:
    return name.rpartition("}")[2]
