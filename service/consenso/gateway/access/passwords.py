"""Password hashes: scrypt, with the cost stored beside each hash so that it can be raised."""

from __future__ import annotations

import hashlib
import hmac
import re
import secrets
import unicodedata

from consenso.base.problems import Mistake

MIN_LENGTH = 8
MAX_LENGTH = 200
COST = (14, 8, 5)
"""log2 of N, r and p. It takes 16 MB."""
_MAX_MEMORY = 2**28
_HASH = re.compile(r"scrypt:(\d\d?):(\d\d?):(\d\d?):([0-9a-f]{32}):([0-9a-f]{64})")


def _bytes(password: str) -> bytes:
    """Keyboards differ in how they compose an accented letter."""
    return unicodedata.normalize("NFC", password).encode(errors="surrogateescape")


def _derive(password: str, salt: bytes, log_n: int, r: int, p: int) -> str:
    return hashlib.scrypt(
        _bytes(password), salt=salt, n=2**log_n, r=r, p=p, maxmem=_MAX_MEMORY, dklen=32
    ).hex()


def hash_password(password: str) -> str:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise Mistake(f"a password needs {MIN_LENGTH} to {MAX_LENGTH} characters")
    salt = secrets.token_bytes(16)
    return ":".join(("scrypt", *map(str, COST), salt.hex(), _derive(password, salt, *COST)))


def check_hash(stored: str) -> str:
    match = _HASH.fullmatch(stored)
    log_n, r, p = map(int, match.groups()[:3]) if match else (0, 0, 0)
    if not (p and 0 < log_n < 16 * r and 128 * r * (2**log_n + p + 2) <= _MAX_MEMORY):
        # The text is not repeated: it may be the password itself.
        raise Mistake("this is not a password hash", "Remove the user, and run consenso user add.")
    return stored


def matches_hash(password: str, stored: str) -> bool:
    _, log_n, r, p, salt, expected = stored.split(":")
    derived = _derive(password, bytes.fromhex(salt), int(log_n), int(r), int(p))
    return hmac.compare_digest(derived, expected)


def matches_text(password: str, expected: str) -> bool:
    return hmac.compare_digest(_bytes(password), _bytes(expected))
