"""Relay names, each cut after its last slash. Most share both halves with others."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from consenso.kernel.image.columns import PackedTexts, pack_numbers, pack_texts, unpack_indexes
from consenso.kernel.image.contents import require
from consenso.kernel.image.layout import StoredNames
from consenso.kernel.numbered import LazySequence


def pack_names(names: Iterable[str]) -> StoredNames:
    places: dict[str, int] = {}
    heads, tails = [], []
    for name in names:
        cut = name.rfind("/") + 1
        heads.append(places.setdefault(name[:cut], len(places)))
        tails.append(places.setdefault(name[cut:], len(places)))
    return StoredNames(pack_texts(places), pack_numbers(heads), pack_numbers(tails))


class RelayNames(LazySequence[str]):
    __slots__ = ("_halves", "_heads", "_tails")

    def __init__(self, stored: StoredNames) -> None:
        self._halves = halves = PackedTexts(stored.halves, "a relay's name")
        self._heads = heads = unpack_indexes(stored.heads, len(halves), "a name")
        self._tails = tails = unpack_indexes(stored.tails, len(halves), "a name", len(heads))
        is_cut_right = all(halves.text(head)[-1:] in "/" for head in set(heads)) and not any(
            "/" in halves.text(tail) for tail in set(tails)
        )
        require(is_cut_right, "a relay's name is cut in the wrong place")
        count = len(halves)
        pairs = {head * count + tail for head, tail in zip(heads, tails, strict=True)}
        require(len(pairs) == len(heads), "a relay's name is given twice")

    def _source(self) -> tuple[range, Callable[[int], str]]:
        return range(len(self._heads)), self.name

    def name(self, slot: int) -> str:
        return self._halves.text(self._heads[slot]) + self._halves.text(self._tails[slot])

    def packed(self) -> StoredNames:
        return StoredNames(self._halves.packed, *map(pack_numbers, (self._heads, self._tails)))
