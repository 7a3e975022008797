"""Legal identifiers for names that may hold anything."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from consenso.kernel.ladder.program import LadderError

MAX_LENGTH = 63
_DIGEST_LENGTH = 10

Key = tuple[str, str]
"""A prefix, and a name. The prefix keeps the identifier from being a keyword or a number."""


def identifiers(keys: Iterable[Key]) -> dict[Key, str]:
    """ASCII, with no double or trailing underscore, and distinct in any letter case.

    Where names would come out alike, every one of them gets a digest of its full name. So as a
    program grows, an identifier never passes from one thing to another.
    """
    plain = {key: _plain(*key) for key in keys}
    chosen = dict(plain)
    unfit = {key for key, word in plain.items() if len(word) > MAX_LENGTH} | _clashing(plain)
    marked: set[Key] = set()
    while unfit:
        if unfit <= marked:
            raise LadderError(f"no distinct identifiers for {sorted(name for _, name in unfit)}")
        chosen |= {key: _with_digest(plain[key], key[1]) for key in unfit}
        marked |= unfit
        unfit = _clashing(chosen)
    return chosen


def _plain(prefix: str, name: str) -> str:
    unaccented = unicodedata.normalize("NFKD", name)
    letters = "".join(char for char in unaccented if not unicodedata.combining(char))
    return "_".join([prefix, *(re.findall("[A-Za-z0-9]+", letters) or ["x"])])


def _clashing(words: dict[Key, str]) -> set[Key]:
    uses = Counter(word.upper() for word in words.values())
    return {key for key, word in words.items() if uses[word.upper()] > 1}


def _with_digest(word: str, name: str) -> str:
    digest = hashlib.sha256(name.encode()).hexdigest()[:_DIGEST_LENGTH]
    room = MAX_LENGTH - _DIGEST_LENGTH - 1
    if len(word) > room:
        # The end of a name says what it is, so the middle goes.
        head = room // 2
        word = f"{word[:head].rstrip('_')}_{word[head + 1 - room :].lstrip('_')}"
    return f"{word}_{digest}"
