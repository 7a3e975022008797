"""Alarm and command events, as the gateway hears them, to the journal's entries and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from consenso.controller.journal.records import EntryType, JournalEntry

_COLUMNS = {EntryType.ALARM: "active", EntryType.COMMAND: "accepted"}


def as_entry(event: Mapping[str, Any], scan: int, time: float) -> JournalEntry:
    detail = dict(event)
    type_ = EntryType(detail.pop("type"))
    element, name, value, user = (
        detail.pop(key) for key in ("element", type_, _COLUMNS[type_], "user")
    )
    return JournalEntry(scan, time, type_, element, name, value, user, detail)


def as_event(entry: JournalEntry) -> dict[str, Any]:
    return {
        **(entry.detail or {}),
        "type": str(entry.type),
        "element": entry.element,
        str(entry.type): entry.name,
        _COLUMNS[entry.type]: entry.value,
        "user": entry.user,
    }
