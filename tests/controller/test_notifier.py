import contextlib
import os
import socket
import subprocess
import sys
import uuid

import pytest
from structlog.testing import capture_logs

from consenso.controller.systemd import Notifier

SECOND = 10**9


class Systemd(socket.socket):
    def __init__(self, address):
        super().__init__(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.bind(address)
        self.setblocking(False)

    def heard(self):
        messages = []
        with contextlib.suppress(BlockingIOError):
            while True:
                messages.append(self.recv(100).decode())
        return messages


@pytest.fixture
def path(tmp_path_factory, monkeypatch):
    path = str(tmp_path_factory.mktemp("sd") / "notify")
    monkeypatch.setenv("NOTIFY_SOCKET", path)
    monkeypatch.setenv("WATCHDOG_USEC", "8000000")
    monkeypatch.setenv("WATCHDOG_PID", str(os.getpid()))
    return path


@pytest.fixture
def systemd(path):
    with Systemd(path) as listener:
        yield listener


def test_it_is_ready_once_and_only_after_a_completed_scan(systemd):
    notifier = Notifier()
    notifier.scanned(0)
    assert systemd.heard() == ["WATCHDOG=1"]
    notifier.ready()
    assert systemd.heard() == []
    notifier.scanned(1)
    notifier.scanned(2)
    assert systemd.heard() == ["READY=1"]


def test_scans_feed_the_watchdog_four_times_in_its_timeout(systemd):
    notifier, fed_at = Notifier(), []
    for now_ns in range(0, 8 * SECOND, SECOND // 20):
        notifier.scanned(now_ns)
        fed_at += [now_ns / SECOND for _ in systemd.heard()]
    assert fed_at == [0, 2, 4, 6]


def test_nothing_follows_stopping(systemd):
    notifier = Notifier()
    notifier.ready()
    notifier.stopping()
    notifier.scanned(0)
    notifier.stopping()
    assert systemd.heard() == ["STOPPING=1"]


@pytest.mark.parametrize(
    ("name", "value"),
    [("WATCHDOG_USEC", text) for text in ("", "0", "-5", "8s")] + [("WATCHDOG_PID", "0")],
)
def test_with_no_watchdog_of_ours_only_readiness_is_told(systemd, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    notifier = Notifier()
    notifier.ready()
    notifier.scanned(0)
    assert systemd.heard() == ["READY=1"]


def test_a_full_socket_holds_up_no_scan_and_loses_no_readiness(systemd):
    notifier, scans = Notifier(), 0
    with capture_logs() as logged:
        while not logged:
            scans += 1
            assert scans < 100_000
            notifier.scanned(scans * 2 * SECOND)
        notifier.ready()
        notifier.scanned(scans * 2 * SECOND + 1)
    assert [one["event"] for one in logged] == ["cannot notify systemd"]
    assert set(systemd.heard()) == {"WATCHDOG=1"}
    notifier.scanned(scans * 2 * SECOND + 2)
    assert systemd.heard() == ["READY=1", "WATCHDOG=1"]


def test_a_socket_that_is_made_anew_is_found_again(path):
    notifier = Notifier()
    notifier.scanned(0)
    for scan in (1, 2):
        with Systemd(path) as systemd:
            notifier.scanned(scan * 2 * SECOND)
            assert systemd.heard() == ["WATCHDOG=1"]
        os.unlink(path)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has abstract sockets")
def test_an_abstract_socket(path, monkeypatch):
    name = f"consenso-test-{uuid.uuid4()}"
    monkeypatch.setenv("NOTIFY_SOCKET", f"@{name}")
    with Systemd(f"\0{name}") as systemd:
        Notifier().stopping()
        assert systemd.heard() == ["STOPPING=1"]


@pytest.mark.parametrize(("value", "warnings"), [("", 0), ("notify", 1)])
def test_with_no_socket_named_nothing_is_sent(systemd, path, monkeypatch, value, warnings):
    monkeypatch.chdir(os.path.dirname(path))
    monkeypatch.setenv("NOTIFY_SOCKET", value)
    with capture_logs() as logged:
        notifier = Notifier()
        notifier.ready()
        notifier.scanned(0)
        notifier.stopping()
    assert (systemd.heard(), len(logged)) == ([], warnings)


def test_children_inherit_none_of_the_variables(systemd):
    def inherited():
        lines = subprocess.run(["env"], capture_output=True, text=True).stdout.splitlines()
        return [line for line in lines if line.startswith(("NOTIFY_SOCKET=", "WATCHDOG_"))]

    assert len(inherited()) == 3
    Notifier()
    assert inherited() == []
