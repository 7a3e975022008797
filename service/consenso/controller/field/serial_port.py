"""A serial port as an asyncio transport."""

from __future__ import annotations

import asyncio
import contextlib
import os
import termios

from consenso.controller.field.pdu import LinkError
from consenso.kernel.wiring.modules import SerialLine

_READ_BYTES = 1024


class SerialPort(asyncio.WriteTransport):
    """Opens the port for this process alone. Any failure closes it, as when it is unplugged."""

    def __init__(self, line: SerialLine, protocol: asyncio.Protocol) -> None:
        super().__init__()
        # Only now, since most plants have no serial line.
        import serial

        try:
            self._port = serial.serial_for_url(
                line.device,
                baudrate=line.baud,
                parity=line.parity[0].upper(),
                stopbits=line.stop_bits,
                timeout=0,
                exclusive=True,
            )
            self._descriptor = self._port.fileno()
        except (OSError, ValueError, termios.error) as error:
            raise LinkError(f"cannot open {line}: {error.args[-1]}") from error
        self._protocol = protocol
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._descriptor, self._read)
        protocol.connection_made(self)

    def is_closing(self) -> bool:
        return not self._port.is_open

    def abort(self) -> None:
        if not self.is_closing():
            self._loop.remove_reader(self._descriptor)
            with contextlib.suppress(OSError):
                self._port.close()
            self._port.is_open = False
            self._protocol.connection_lost(None)

    def write(self, data: bytes | bytearray | memoryview) -> None:
        """A port with no room for one frame is stuck, and would send the rest far too late."""
        with contextlib.suppress(OSError):
            if os.write(self._descriptor, data) == len(data):
                return
        self.abort()

    def _read(self) -> None:
        try:
            data = os.read(self._descriptor, _READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._protocol.data_received(data)
        else:
            self.abort()
