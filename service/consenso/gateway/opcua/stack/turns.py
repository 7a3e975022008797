"""Answers a long request a few nodes at a time, so that no change has to wait for it.

Decoding and encoding are most of the work, so they take turns too. Each function is given the
request's body, and returns the encoded response.
"""

from __future__ import annotations

import asyncio
import struct
from collections.abc import Awaitable, Callable, Iterator, Sequence
from typing import Any

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import struct_from_binary, struct_to_binary

from consenso.gateway.opcua import limits
from consenso.gateway.opcua.stack.sessions import ServerSession

_COUNT = struct.Struct("<i")


async def read_in_turns(session: ServerSession, body: Buffer, request_handle: int) -> bytes:
    # MaxAge and TimestampsToReturn come before the list.
    params = struct_from_binary(ua.ReadParameters, Buffer(body.read(12) + _COUNT.pack(0)))

    async def read(nodes: list[ua.ReadValueId]) -> Sequence[Any]:
        params.NodesToRead = nodes
        return await session.read(params)

    results = await _in_turns(body, ua.ReadValueId, read)
    return _response(ua.ReadResponse(), request_handle, results)


async def monitor_in_turns(session: ServerSession, body: Buffer, request_handle: int) -> bytes:
    # SubscriptionId and TimestampsToReturn come before the list.
    no_items = Buffer(body.read(8) + _COUNT.pack(0))
    params = struct_from_binary(ua.CreateMonitoredItemsParameters, no_items)

    async def monitor(items: list[ua.MonitoredItemCreateRequest]) -> Sequence[Any]:
        params.ItemsToCreate = items
        return await session.subscriptions.create_monitored_items(params)

    results = await _in_turns(body, ua.MonitoredItemCreateRequest, monitor)
    return _response(ua.CreateMonitoredItemsResponse(), request_handle, results)


async def browse_in_turns(session: ServerSession, body: Buffer, request_handle: int) -> bytes:
    view = struct_from_binary(ua.ViewDescription, body)
    (most,) = struct.unpack("<I", body.read(4))
    (count,) = _COUNT.unpack(body.read(_COUNT.size))
    nodes = (struct_from_binary(ua.BrowseDescription, body) for _ in range(count))
    pages = session.browsing.first_pages(view, most, nodes)
    return _response(ua.BrowseResponse(), request_handle, await _encode_pages(pages))


async def browse_next_in_turns(session: ServerSession, body: Buffer, request_handle: int) -> bytes:
    pages = session.browsing.next_pages(struct_from_binary(ua.BrowseNextParameters, body))
    return _response(ua.BrowseNextResponse(), request_handle, await _encode_pages(pages))


async def _in_turns(
    body: Buffer, type_: type, serve: Callable[[list[Any]], Awaitable[Sequence[Any]]]
) -> list[bytes]:
    (count,) = _COUNT.unpack(body.read(_COUNT.size))
    results: list[bytes] = []
    while size := min(count - len(results), limits.NODES_PER_TURN):
        asked: list[Any] = [struct_from_binary(type_, body) for _ in range(size)]
        results += map(struct_to_binary, await serve(asked))
        await asyncio.sleep(0)
    return results


async def _encode_pages(pages: Iterator[ua.BrowseResult]) -> list[bytes]:
    results = []
    for page in pages:
        results.append(struct_to_binary(page))
        await asyncio.sleep(0)
    return results


def _response(blank: Any, request_handle: int, results: Sequence[bytes]) -> bytes:
    blank.ResponseHeader.RequestHandle = request_handle
    # It ends with two empty lists: the results, and their diagnostics.
    empty = struct_to_binary(blank)
    header, diagnostics = empty[: -2 * _COUNT.size], empty[-_COUNT.size :]
    return b"".join([header, _COUNT.pack(len(results)), *results, diagnostics])
