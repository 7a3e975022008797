"""The one place where a user's file becomes text."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import shutil
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from consenso.base.problems import UsageError

MAX_BYTES = 20_000_000
_PUNCTUATION = "\u2018\u2019“”«»\u2013—…°\N{NO-BREAK SPACE}".encode("cp1252")
_LINE_ENDS = ("\r\n", "\n", "\r")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_text(path: Path) -> str:
    text, _ = _decoded(path, _read(path))
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
    return unicodedata.normalize("NFC", text)


def replace_text(path: Path, text: str) -> None:
    """Replaces the file whole or not at all.

    Text with accents gets a byte order mark, without which spreadsheets do not read it as UTF-8.
    """
    replace_bytes(path, text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def append_lines(path: Path, lines: Sequence[str]) -> None:
    """Adds all of them or none, in the file's own encoding and line ends, and changes no byte."""
    data = _read(path)
    text, encoding = _decoded(path, data)
    # A line end within a quoted cell may be of another kind, but the last and first seldom are.
    last_end = next((end for end in _LINE_ENDS if text.endswith(end)), None)
    first_end = re.search("|".join(_LINE_ENDS), text)
    end = last_end or (first_end[0] if first_end else "\n")
    added = "".join(line + end if last_end else end + line for line in lines)
    try:
        data += added.encode(encoding)
        is_readable = _decode(data)[0] == text + added
    except UnicodeError:
        is_readable = False
    if not is_readable:
        letters = " ".join(dict.fromkeys(char for char in added if not char.isascii()))
        raise UsageError(
            f"cannot add to {path}: its encoding, {encoding}, cannot hold all of {letters}. "
            "Save it as UTF-8."
        )
    replace_bytes(path, data)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise UsageError(f"cannot read {path}: it is larger than {MAX_BYTES // 1_000_000} MB")
    return data


def replace_bytes(path: Path, data: bytes) -> None:
    """Replaces the file whole or not at all, even if the process is killed meanwhile."""
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def _decoded(path: Path, data: bytes) -> tuple[str, str]:
    try:
        return _decode(data)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(
            f"cannot read {path}: line {line} is in an unknown encoding. Save it as UTF-8."
        ) from None


def _decode(data: bytes) -> tuple[str, str]:
    """The text without its byte order mark, and the encoding in which to write more of it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)[1:], encoding
    # Our files open with an ASCII character, which shows UTF-16 even without its mark.
    if 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
        return data.decode(encoding), encoding
    try:
        return data.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        # Western text has its accents one at a time. Runs of them mean another code page,
        # or UTF-8 with a damaged byte, and either would be misread without a word.
        if not all(map(_is_western, set(re.findall(rb"[\x80-\xff]{2,}", data)))):
            raise
        return data.decode("cp1252"), "cp1252"


def _is_western(run: bytes) -> bool:
    """Whether these bytes are at most one accent among quotes and dashes, as in «Cantù»."""
    is_utf8 = run.decode("utf-8", "ignore") != ""
    return not is_utf8 and len(run.translate(None, _PUNCTUATION)) <= 1
