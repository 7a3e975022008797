"""Which release this is. The answer is slow to look up, so the controller is told it."""

from __future__ import annotations

_known = ""


def this_release() -> str:
    if not _known:
        from importlib.metadata import version

        note_release(version("consenso"))
    return _known


def note_release(release: str) -> None:
    global _known
    _known = release
