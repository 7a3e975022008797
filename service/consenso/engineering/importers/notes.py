"""What an import assumed, and what it left out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

IF_A_MAIN_SIGNAL = "(if one is a main signal, give it a function and import again)"
"""Ends each note about signals that are dropped on a judgement of ours."""


class NoteKind(StrEnum):
    ASSUMED = "assumed"
    DROPPED = "dropped"


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    message: str
    elements: tuple[str, ...]
    """The elements that it is about, by their ids in the source."""

    def __str__(self) -> str:
        return f"{self.message}: {', '.join(self.elements)}" if self.elements else self.message


@dataclass
class Notes:
    """Elements about which the same is said share one note."""

    _elements: dict[tuple[NoteKind, str], dict[str, None]] = field(default_factory=dict)

    def assume(self, message: str, *elements: str) -> None:
        self._elements.setdefault((NoteKind.ASSUMED, message), {}).update(dict.fromkeys(elements))

    def drop(self, message: str, *elements: str) -> None:
        self._elements.setdefault((NoteKind.DROPPED, message), {}).update(dict.fromkeys(elements))

    def withdraw(self, element: str) -> None:
        """Takes back what was said of something that we had added, and have removed again."""
        for key, elements in list(self._elements.items()):
            if elements.pop(element, True) is None and not elements:
                del self._elements[key]

    def copy(self) -> Notes:
        return Notes({key: dict(elements) for key, elements in self._elements.items()})

    def __iter__(self) -> Iterator[Note]:
        for kind, message in sorted(self._elements, key=lambda key: key[0]):
            yield Note(kind, message, tuple(self._elements[kind, message]))
