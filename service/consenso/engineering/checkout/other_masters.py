"""Signs that a daemon is driving a module.

On this machine the system lists every connection, whichever folder, user or release a daemon has,
and even if it is frozen. A serial port is locked by whoever opens it. Of a daemon elsewhere only
its writes show: `live_modules` looks for an output that is up, or that changes by itself.
"""

from __future__ import annotations

import contextlib
import ipaddress
import os
import socket
import struct
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from consenso.base.addresses import Address
from consenso.base.problems import UsageError
from consenso.kernel.wiring.modules import Module, SerialLine

_ESTABLISHED = "01"


class DrivenElsewhere(UsageError):
    def __init__(self, module: Module, sign: str, mend: str = "") -> None:
        super().__init__(
            f"a daemon may be driving module {module.ref}: {sign}. "
            f"Stop it first, and its standby.{mend}"
        )


def require_no_other_client(modules: Mapping[Module, Address | SerialLine]) -> None:
    peers = set(_peers_of_others())
    for module, address in modules.items():
        if isinstance(address, Address) and not peers.isdisjoint(_resolved(address)):
            raise DrivenElsewhere(
                module, f"another program on this machine is connected to {address}"
            )


def _peers_of_others() -> Iterator[Address]:
    """The far ends of this machine's TCP connections, but for those of this process."""
    rows = []
    for table in ("tcp", "tcp6"):
        with contextlib.suppress(OSError):  # Only Linux has these.
            rows += [line.split() for line in Path("/proc/net", table).read_text().splitlines()[1:]]
    ours = set(_own_sockets()) if rows else set()
    for _, _, peer, state, *_, inode in (row[:10] for row in rows):
        if state == _ESTABLISHED and f"socket:[{inode}]" not in ours:
            host, port = peer.split(":")
            # The address is written as words of 32 bits, each in the machine's own byte order.
            words = (struct.pack("=I", int(host[at : at + 8], 16)) for at in range(0, len(host), 8))
            yield Address(_plain(b"".join(words)), int(port, 16))


def _own_sockets() -> Iterator[str]:
    for descriptor in Path("/proc/self/fd").iterdir():
        with contextlib.suppress(OSError):
            yield os.readlink(descriptor)


@cache
def _resolved(address: Address) -> list[Address]:
    try:
        found = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)
    except (OSError, ValueError):  # Connecting will fail too, and say so.
        return []
    return [Address(_plain(str(place[0]).partition("%")[0]), address.port) for *_, place in found]


def _plain(host: str | bytes) -> str:
    address = ipaddress.ip_address(host)
    return str(getattr(address, "ipv4_mapped", None) or address)
