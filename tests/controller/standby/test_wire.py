"""The pair's link believes only its partner's frames, each once and in order."""

import asyncio
import contextlib
import socket

import pytest

from consenso.controller.standby.wire import PairWire, WireRefused

KEY = b"the key of this pair"


class Tapped:
    """A wire, and every piece that it has written. With `holds`, they are not passed on."""

    def __init__(self, reader, writer):
        self.wire, self.reader, self.pieces, self.holds = (
            PairWire(reader, writer),
            reader,
            [],
            False,
        )
        write = writer.write
        writer.write = lambda data: (self.pieces.append(data), self.holds or write(data))


@contextlib.asynccontextmanager
async def greeted(key=KEY, pair="line"):
    caller, called = ends = [
        Tapped(*await asyncio.open_connection(sock=end)) for end in socket.socketpair()
    ]
    try:
        outcomes = await asyncio.gather(
            caller.wire.greet(KEY, "line", is_caller=True),
            called.wire.greet(key, pair, is_caller=False),
            return_exceptions=True,
        )
        yield caller, called, outcomes
    finally:
        for end in ends:
            end.wire.abort()


async def test_frames_of_any_size_pass_both_ways():
    async with greeted() as (caller, called, outcomes):
        assert outcomes == [None, None]
        for sender, receiver, body in ((caller, called, b"a" * 10**6), (called, caller, b"")):
            sender.wire.send(body)
            assert await receiver.wire.receive() == body


@pytest.mark.parametrize("other", [{"key": b"another key"}, {"pair": "junction"}])
async def test_both_ends_refuse_another_key_or_another_pair(other):
    async with greeted(**other) as (_, _, outcomes):
        assert [type(outcome) for outcome in outcomes] == [WireRefused, WireRefused]


@pytest.mark.parametrize(
    "fault", ["repeated", "left out", "changed", "longer", "sent back", "of another connection"]
)
async def test_a_frame_that_is_not_the_next_is_refused(fault):
    async with greeted() as (caller, called, _), greeted() as (earlier, _, _):
        caller.holds = called.holds = True
        for end in (caller, caller, caller, called, called, earlier, earlier):
            end.wire.send(b"scan")
        first, second, third = caller.pieces[-3:]
        wrong = {
            "repeated": first,
            "left out": third,
            "changed": second.replace(b"scan", b"scam"),
            "longer": b"\x7f" + second[1:],
            "sent back": called.pieces[-1],
            "of another connection": earlier.pieces[-1],
        }
        called.reader.feed_data(first + wrong[fault])
        assert await called.wire.receive() == b"scan"
        with pytest.raises(WireRefused):
            await called.wire.receive()
