"""An alarm's or a command's entry, as the event that the gateway once announced."""

from __future__ import annotations

from typing import Any

from consenso.controller.journal.records import EntryType, JournalEntry

_COLUMNS = {EntryType.ALARM: "active", EntryType.COMMAND: "accepted"}


def as_event(entry: JournalEntry) -> dict[str, Any]:
    return {
        **(entry.detail or {}),
        "type": str(entry.type),
        "element": entry.element,
        str(entry.type): entry.name,
        _COLUMNS[entry.type]: entry.value,
        "user": entry.user,
    }
