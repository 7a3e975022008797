"""Tells systemd that the daemon is ready, is still scanning, or is stopping: see sd_notify(3)."""

from __future__ import annotations

import os
import socket

import structlog

PINGS_PER_TIMEOUT = 4

log = structlog.get_logger(__name__)


class Notifier:
    """Does nothing unless systemd started this process. No call waits or raises.

    Make it before any child is started. It takes systemd's variables out of the environment, so
    that no child can vouch for a scan that has stopped.
    """

    def __init__(self) -> None:
        self._address = _socket_address(os.environ.pop("NOTIFY_SOCKET", ""))
        self._interval_ns = _ping_interval_ns(
            os.environ.pop("WATCHDOG_USEC", ""), os.environ.pop("WATCHDOG_PID", "")
        )
        self._owes_ready = False
        self._is_stopping = False
        self._is_failing = False
        self._pinged_ns: int | None = None

    def ready(self) -> None:
        """Clients can connect. systemd hears of it once the next scan is complete."""
        self._owes_ready = True

    def scanned(self, now_ns: int) -> None:
        """Call it after each completed scan, and from nowhere else."""
        if self._is_stopping:
            return
        if self._owes_ready:
            self._owes_ready = not self._send(b"READY=1")
        if self._is_ping_due(now_ns) and self._send(b"WATCHDOG=1"):
            self._pinged_ns = now_ns

    def stopping(self) -> None:
        if not self._is_stopping:
            self._is_stopping = True
            self._send(b"STOPPING=1")

    def _is_ping_due(self, now_ns: int) -> bool:
        if self._interval_ns is None:
            return False
        return self._pinged_ns is None or now_ns - self._pinged_ns >= self._interval_ns

    def _send(self, message: bytes) -> bool:
        """False if it is worth trying again."""
        if self._address is None:
            return True
        try:
            # A new socket each time, since systemd makes its own anew when it is upgraded.
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                sender.setblocking(False)
                sender.sendto(message, self._address)
        except OSError as error:
            if not self._is_failing:
                log.warning("cannot notify systemd", cause=str(error))
            self._is_failing = True
        else:
            self._is_failing = False
        return not self._is_failing


def _socket_address(text: str) -> str | None:
    if text.startswith("@"):  # Linux's abstract namespace
        return f"\0{text[1:]}"
    if text.startswith("/"):
        return text
    if text:
        log.warning("NOTIFY_SOCKET names no Unix socket, so systemd is told nothing", value=text)
    return None


def _ping_interval_ns(microseconds: str, pid: str) -> int | None:
    """None if there is no watchdog, or it watches another process."""
    if not microseconds.isdecimal() or pid not in ("", str(os.getpid())):
        return None
    return int(microseconds) * 1000 // PINGS_PER_TIMEOUT or None
