"""The instructor's port: one line of JSON in, one line out."""

from __future__ import annotations

import asyncio
import contextlib
import json
from collections.abc import AsyncIterator, Callable, Mapping
from typing import Any

from consenso.base.addresses import Address
from consenso.base.problems import UsageError

DEFAULT_ADDRESS = Address("127.0.0.1", 15020)
TIMEOUT_S = 10
MAX_REPLY_BYTES = 16_000_000

Obey = Callable[[Mapping[str, Any]], dict[str, Any]]


@contextlib.asynccontextmanager
async def serve_instructor(answer: Obey, address: Address) -> AsyncIterator[Address]:
    async def converse(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(OSError):
            try:
                while line := await reader.readline():
                    if not isinstance(request := json.loads(line), dict):
                        raise ValueError("not an object")
                    writer.write(json.dumps(answer(request)).encode() + b"\n")
                    await writer.drain()
            except (ValueError, RecursionError):
                # Hanging up also keeps a web page from reaching us with the body of a POST.
                writer.write(b'{"ok": false, "error": "send one JSON object on each line"}\n')

    if not address.is_loopback:
        raise UsageError(f"the instructor's port has no login, so {address} must be on loopback")
    try:
        server = await asyncio.start_server(converse, *address)
    except OSError as error:
        raise UsageError(f"cannot listen for instructions on {address}: {error.strerror}") from None
    with contextlib.closing(server):
        yield Address(address.host, server.sockets[0].getsockname()[1])


async def instruct(address: Address, request: Mapping[str, object]) -> dict[str, Any]:
    """Gives a running simulator an instruction, or `{}` for none, and returns its reply."""
    try:
        async with asyncio.timeout(TIMEOUT_S):
            reader, writer = await asyncio.open_connection(*address, limit=MAX_REPLY_BYTES)
            with contextlib.closing(writer):
                writer.write(json.dumps(request).encode() + b"\n")
                reply: dict[str, Any] = json.loads(await reader.readline())
    except (OSError, ValueError):
        raise UsageError(f"no simulator answers on {address}. Set --instructor.") from None
    return reply
