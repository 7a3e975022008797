"""The file around an image's body. The signature and the format's place are the same for ever."""

from __future__ import annotations

import hashlib
import os
import struct
import zlib

from consenso.kernel.image.contents import ImageError, require

SIGNATURE = b"\x89Consenso\r\n\x1a\n"
"""As in PNG, it is not text, and it shows a transfer that has changed the line ends."""
FORMAT = 1
MAX_FILE_BYTES = 64_000_000
MAX_BODY_BYTES = 256_000_000

_HEADER = struct.Struct(f"<{len(SIGNATURE)}sHII")
"""The signature, the format, the file's size and the body's size when unpacked."""
_CHECKSUM_BYTES = 32
_COPY_AGAIN = "Copy it again, or build it again."


def resembles_image(start: bytes) -> bool:
    """Tells an image from a plant file, even if it is cut short or its signature is damaged."""
    name = SIGNATURE[:9]
    alike = sum(ours == theirs for ours, theirs in zip(name, start, strict=False))
    is_text = b"\0" not in start[: _HEADER.size]
    return start[:1] == name[:1] or (alike >= len(name) - 1 and not is_text)


def read_if_image(path: str | os.PathLike[str]) -> bytes | None:
    """The content decides, and not the name. Of a file that is too large, it reads only enough."""
    # A pipe can be read only once, so it is left whole for the plant's reader.
    if not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        if not resembles_image(file.read(_HEADER.size)):
            return None
        file.seek(0)
        return file.read(MAX_FILE_BYTES + 1)


def pack(body: bytes) -> bytes:
    packed = zlib.compress(body, level=3)
    size = _HEADER.size + len(packed) + _CHECKSUM_BYTES
    checked = _HEADER.pack(SIGNATURE, FORMAT, size, len(body)) + packed
    return checked + hashlib.sha256(checked).digest()


def unpack(data: bytes) -> bytes:
    body_size = _check_header(data)
    checked = memoryview(data)[:-_CHECKSUM_BYTES]
    if hashlib.sha256(checked).digest() != data[-_CHECKSUM_BYTES:]:
        raise ImageError(f"the image is damaged: its checksum does not match. {_COPY_AGAIN}")
    if body_size > MAX_BODY_BYTES:
        raise ImageError(f"the image is too large: it unpacks to over {_mb(MAX_BODY_BYTES)}")
    unpacker = zlib.decompressobj()
    try:
        # One byte more than it claims is enough to know that it lies.
        body = unpacker.decompress(checked[_HEADER.size :], body_size + 1)
    except zlib.error:
        body = b""
    is_whole = len(body) == body_size and unpacker.eof and not unpacker.unused_data
    require(is_whole, "it does not unpack to the size that it states")
    return body


def _check_header(data: bytes) -> int:
    """Returns the size of the unpacked body."""
    if not data.startswith(SIGNATURE[: len(data)]):
        if resembles_image(data):
            raise ImageError(f"the image is damaged: its signature is wrong. {_COPY_AGAIN}")
        raise ImageError("it is not a program image. 'consenso build' makes one.")
    if len(data) < _HEADER.size:
        raise ImageError(f"the image is cut short, within its header. {_COPY_AGAIN}")
    _, format_, size, body_size = _HEADER.unpack_from(data)
    if format_ > FORMAT:
        raise ImageError(
            f"the image is in format {format_}, and this release reads only format {FORMAT}. "
            "Use a later release, or build it again from the plant file."
        )
    if format_ < 1:
        raise ImageError(f"the image is damaged: there is no format {format_}. {_COPY_AGAIN}")
    if len(data) > MAX_FILE_BYTES:
        raise ImageError(f"the image is too large: the limit is {_mb(MAX_FILE_BYTES)}")
    if len(data) < size:
        raise ImageError(
            f"the image is cut short: it has {len(data)} of its {size} bytes. {_COPY_AGAIN}"
        )
    if len(data) > size:
        raise ImageError(
            f"the image is damaged: it has {len(data)} bytes, and should end after {size}. "
            f"{_COPY_AGAIN}"
        )
    return int(body_size)


def _mb(size: int) -> str:
    return f"{size // 1_000_000} MB"
