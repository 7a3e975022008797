"""What `consenso run` hands to the controller as it becomes it.

The launcher has read and checked every setting, so the controller needs no parser. Some are
secrets, so they travel in an unnamed file that only the new program inherits, never in arguments.
"""

from __future__ import annotations

import os
import tempfile

import msgspec

from consenso.base.addresses import Address
from consenso.base.logs import LogFormat, LogLevel


class Launch(msgspec.Struct, frozen=True, kw_only=True):
    """Times are in seconds. A field means what the setting of the same name does."""

    period: float
    scan_limit: float
    state_dir: str
    """Absolute, with the default already worked out."""
    journal_limit: int
    modbus: Address
    modbus_writers: tuple[str, ...]
    """Networks, as `ipaddress.ip_network` reads them."""
    modules: dict[str, Address]
    link: Address
    neighbours: dict[str, Address]
    link_key: bytes
    """Empty if there are no neighbours."""
    link_timeout: float
    ctc: tuple[str, ...]
    has_login: bool
    log_level: LogLevel
    log_format: LogFormat
    prints_json: bool
    """Whether the ready line, or an error at the start, goes to standard output as JSON."""
    gateway_settings: bytes
    """Passed on unread. `gateway.settings.decode_settings` reads them."""

    def __repr__(self) -> str:
        return "Launch(...)"


def leave_launch(image: bytes, launch: Launch) -> int:
    """Returns a descriptor that survives `exec`."""
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("consenso-launch")
    else:
        with tempfile.TemporaryFile() as unnamed:
            descriptor = os.dup(unnamed.fileno())
    with open(descriptor, "wb", closefd=False) as file:
        file.write(msgspec.msgpack.encode((image, launch)))
        file.seek(0)
    os.set_inheritable(descriptor, True)
    return descriptor


def take_launch(descriptor: int) -> tuple[bytes, Launch]:
    """Closes the descriptor, so that no child inherits it."""
    with open(descriptor, "rb") as file:
        return msgspec.msgpack.decode(file.read(), type=tuple[bytes, Launch])
