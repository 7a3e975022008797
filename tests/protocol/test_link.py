import asyncio
import contextlib
import socket

import pytest

from consenso.protocol.link import ProcessLink

LARGE = bytes(range(256)) * 8_000


@pytest.fixture
async def ends():
    ours, theirs = [await ProcessLink.over(end) for end in socket.socketpair()]
    with contextlib.closing(ours), contextlib.closing(theirs):
        yield ours, theirs


async def test_a_large_message_that_is_sent_in_pieces_arrives_whole(ends):
    ours, theirs = ends
    _, body = await asyncio.gather(ours.send_in_pieces(LARGE), anext(theirs.bodies()))
    assert body == LARGE


async def test_a_reader_that_ends_meanwhile_only_ends_the_link(ends):
    ours, theirs = ends
    sending = asyncio.create_task(ours.send_in_pieces(LARGE))
    await asyncio.sleep(0)
    theirs.close()
    await sending
    assert [body async for body in ours.bodies()] == []
