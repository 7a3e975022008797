"""The little HTTP that a scraper and a health check need: GET and HEAD of a few fixed pages."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Mapping
from http import HTTPStatus
from typing import NamedTuple

from consenso.base.addresses import Address
from consenso.base.problems import UsageError

MAX_REQUEST_BYTES = 8192
MAX_CONNECTIONS = 20
PATIENCE_S = 5.0


class Page(NamedTuple):
    status: HTTPStatus
    body: bytes
    content_type: str = "text/plain; charset=utf-8"


def _respond(request: bytes, pages: Mapping[str, Callable[[], Page]]) -> bytes:
    method, target, *_ = [*request.decode("latin-1").split(maxsplit=2), "", ""]
    render = pages.get(target.partition("?")[0])
    if method not in ("GET", "HEAD"):
        page = Page(HTTPStatus.METHOD_NOT_ALLOWED, b"Use GET.\n")
    elif render is None:
        page = Page(HTTPStatus.NOT_FOUND, f"Try {' or '.join(pages)}.\n".encode())
    else:
        page = render()
    head = (
        f"HTTP/1.1 {page.status.value} {page.status.phrase}\r\nAllow: GET, HEAD\r\n"
        f"Content-Type: {page.content_type}\r\nContent-Length: {len(page.body)}\r\n"
        "Cache-Control: no-store\r\nConnection: close\r\n\r\n"
    )
    return head.encode() + (b"" if method == "HEAD" else page.body)


@contextlib.asynccontextmanager
async def serve_http(
    address: Address, pages: Mapping[str, Callable[[], Page]]
) -> AsyncIterator[Address]:
    """Yields the address bound."""
    open_now: set[asyncio.StreamWriter] = set()

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        open_now.add(writer)
        try:
            if len(open_now) <= MAX_CONNECTIONS:
                async with asyncio.timeout(PATIENCE_S):
                    writer.write(_respond(await reader.readuntil(b"\r\n\r\n"), pages))
                    writer.close()
                    await writer.wait_closed()
        except (OSError, EOFError, asyncio.LimitOverrunError):
            pass
        finally:
            open_now.remove(writer)
            writer.transport.abort()

    try:
        server = await asyncio.start_server(answer, *address, limit=MAX_REQUEST_BYTES)
    except OSError as error:
        raise UsageError(f"cannot serve metrics on {address}: {error.strerror}") from None
    try:
        yield Address(address.host, server.sockets[0].getsockname()[1])
    finally:
        server.close()
