"""The Modbus TCP client, against replies that come in odd ways."""

import asyncio
import contextlib
import struct

import pytest

from consenso.base.addresses import Address
from consenso.controller.field.connection import LinkError, connect
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table

ANSWER, OTHER = bytes([3, 2, 0, 7]), bytes([3, 2, 0, 9])


def frame(pdu, transaction=1, unit=1, protocol=0):
    return struct.pack(">HHHB", transaction, protocol, len(pdu) + 1, unit) + pdu


async def read_given(*segments):
    async def reply(reader, writer):
        with contextlib.closing(writer):
            await reader.readexactly(12)
            for segment in segments:
                writer.write(segment)
                await asyncio.sleep(0.001)

    with contextlib.closing(await asyncio.start_server(reply, "127.0.0.1", 0)) as server:
        async with connect(Address(*server.sockets[0].getsockname()), 30) as link:
            return await link.read(1, CellRange(Table.HOLDING_REGISTER, 0, 1))


@pytest.mark.parametrize(
    "segments",
    [
        [bytes([byte]) for byte in frame(ANSWER)],
        [frame(ANSWER, transaction=0)],
        [frame(OTHER, transaction=2) + frame(OTHER, unit=2) + frame(ANSWER) + frame(OTHER)],
    ],
    ids=["byte by byte", "numbered 0", "among other frames"],
)
async def test_the_reply_is_found(segments):
    assert await read_given(*segments) == [7]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (frame(ANSWER, protocol=1), "closed"),
        (frame(b""), "closed"),
        (frame(ANSWER)[:-1], "closed"),
        (frame(bytes([3])), "empty"),
        (frame(bytes([3, 4, 0, 7])), "wrong length"),
        (frame(bytes([3, 1, 7])), "wrong length"),
        (frame(bytes([3, 4, 0, 7, 0, 7])), "got 2"),
        (frame(bytes([0x83, 2])), "no such address"),
    ],
)
async def test_a_bad_reply_gives_no_value(reply, cause):
    with pytest.raises(LinkError, match=cause):
        await read_given(reply)
