"""The Modbus TCP side of every I/O module, in a process that does nothing else.

Real modules are machines of their own. These share two cores with the daemon, so they answer from
ready-made bytes, with no event loop: a Modbus library would cost as much as the daemon does. The
inputs are in shared memory, where the benchmark changes them without waking this process.
"""

from __future__ import annotations

import select
import socket
import struct
import time
from collections.abc import MutableSequence, Sequence
from multiprocessing.connection import Connection
from multiprocessing.synchronize import Event
from typing import Any, NamedTuple

INPUT_BYTES = 256
"""For each module, in the shared memory."""
READ_COILS, READ_INPUTS, WRITE_COIL, WRITE_COILS = 1, 2, 5, 15
_ILLEGAL_FUNCTION = 1
_HEADER = struct.Struct(">HHHB")
_RANGE = struct.Struct(">BHH")


class CoilChange(NamedTuple):
    module: int
    coils: int
    """All of the module's, a bit for each address."""
    arrived_ns: int


class RackModule:
    """It has the default wiring: discrete inputs and coils, each from 0."""

    def __init__(
        self, number: int, inputs: memoryview, polls: MutableSequence[int], news: Connection
    ) -> None:
        self._number, self._polls, self._news = number, polls, news
        self._inputs = inputs[number * INPUT_BYTES : (number + 1) * INPUT_BYTES]
        self._coils = 0

    def answer_frames(self, data: bytes) -> tuple[bytes, bytes]:
        """The replies to every whole frame, and what is left over."""
        replies = b""
        while len(data) >= _HEADER.size:
            transaction, _, length, unit = _HEADER.unpack_from(data)
            if len(data) < (end := _HEADER.size + length - 1):
                break
            reply, data = self._answer(data[_HEADER.size : end]), data[end:]
            replies += _HEADER.pack(transaction, 0, len(reply) + 1, unit) + reply
        return replies, data

    def _answer(self, request: bytes) -> bytes:
        function, address, count = _RANGE.unpack_from(request)
        if function == READ_INPUTS:
            self._polls[self._number] += address == 0
            return _bits_read(function, int.from_bytes(self._inputs, "little") >> address, count)
        if function == READ_COILS:
            return _bits_read(function, self._coils >> address, count)
        if function == WRITE_COIL:
            self._write(address, 1, count != 0)
        elif function == WRITE_COILS:
            self._write(address, count, int.from_bytes(request[_RANGE.size + 1 :], "little"))
        else:
            return bytes((function | 0x80, _ILLEGAL_FUNCTION))
        return request[: _RANGE.size]

    def _write(self, address: int, count: int, bits: int) -> None:
        mask = (1 << count) - 1
        coils = self._coils & ~(mask << address) | (bits & mask) << address
        if coils != self._coils:
            self._coils = coils
            self._news.send(CoilChange(self._number, coils, time.monotonic_ns()))


def _bits_read(function: int, bits: int, count: int) -> bytes:
    size = (count + 7) // 8
    return bytes((function, size)) + (bits & (1 << count) - 1).to_bytes(size, "little")


def run_rack(
    listeners: Sequence[socket.socket],
    inputs: Any,
    polls: Any,
    news: Connection,
    ready: Event,
    stop: Event,
) -> None:
    """`inputs` and `polls` are shared arrays. `polls` counts the reads of each module's inputs."""
    shared = memoryview(inputs).cast("B")
    listening = {
        listener.fileno(): (listener, RackModule(number, shared, polls, news))
        for number, listener in enumerate(listeners)
    }
    connected: dict[int, tuple[socket.socket, RackModule]] = {}
    unfinished: dict[int, bytes] = {}
    poller = select.epoll()
    for descriptor in listening:
        poller.register(descriptor, select.EPOLLIN)
    ready.set()
    # Looking at `stop` costs as much as an answer, so it waits for a lull.
    while (events := poller.poll(0.25)) or not stop.is_set():
        for descriptor, _ in events:
            if descriptor in listening:
                listener, module = listening[descriptor]
                connection, _ = listener.accept()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                connected[connection.fileno()] = connection, module
                unfinished[connection.fileno()] = b""
                poller.register(connection, select.EPOLLIN)
                continue
            connection, module = connected[descriptor]
            try:
                if data := connection.recv(4096):
                    data = unfinished[descriptor] + data
                    replies, unfinished[descriptor] = module.answer_frames(data)
                    connection.sendall(replies)
                    continue
            except ConnectionError:
                pass
            del connected[descriptor]
            connection.close()
