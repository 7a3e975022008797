"""Answers a long read a few nodes at a time, so that no change has to wait for it."""

from __future__ import annotations

import asyncio
import struct

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import struct_from_binary, struct_to_binary

from consenso.gateway.opcua import limits
from consenso.gateway.opcua.stack.sessions import ServerSession

_PREAMBLE_BYTES = 12
"""MaxAge and TimestampsToReturn."""
_COUNT = struct.Struct("<i")


async def read_in_turns(session: ServerSession, body: Buffer, request_handle: int) -> bytes:
    """The encoded response. Decoding and encoding are most of the work, so they take turns too."""
    no_nodes = Buffer(body.read(_PREAMBLE_BYTES) + _COUNT.pack(0))
    params = struct_from_binary(ua.ReadParameters, no_nodes)
    (count,) = _COUNT.unpack(body.read(_COUNT.size))
    results: list[bytes] = []
    while left := min(count - len(results), limits.NODES_PER_TURN):
        params.NodesToRead = [struct_from_binary(ua.ReadValueId, body) for _ in range(left)]
        results += map(struct_to_binary, await session.read(params))
        await asyncio.sleep(0)
    response = ua.ReadResponse()
    response.ResponseHeader.RequestHandle = ua.IntegerId(request_handle)
    # It ends with two empty lists: the results, and their diagnostics.
    empty = struct_to_binary(response)
    header, diagnostics = empty[: -2 * _COUNT.size], empty[-_COUNT.size :]
    return b"".join([header, _COUNT.pack(count), *results, diagnostics])
