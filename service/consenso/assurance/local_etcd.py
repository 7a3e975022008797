"""An etcd cluster on loopback, for the demo, the soak and the tests. Its members can be harmed."""

from __future__ import annotations

import contextlib
import http.client
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from consenso.base.addresses import Address
from consenso.base.problems import UsageError

PATIENCE_S = 60.0
QUICK_ELECTIONS = ("--heartbeat-interval=25", "--election-timeout=250")
"""In milliseconds. A pair cannot renew while etcd chooses a new leader of its own."""


def find_etcd() -> str:
    if (program := shutil.which("etcd")) is None:
        mend = "Install it, on Debian with: apt-get install etcd-server"
        raise UsageError(f"a hot standby needs the program etcd, which is not on the PATH. {mend}")
    return program


class EtcdMember:
    def __init__(self, folder: Path, name: str, address: Address, flags: Sequence[str]) -> None:
        self.name, self.address = name, address
        self._log = folder / f"{name}.log"
        # Where it can be done, etcd is made to end with us, even if we are killed.
        setpriv = shutil.which("setpriv")
        self._command = [setpriv, "--pdeathsig=KILL"] if setpriv else []
        self._command += [find_etcd(), f"--name={name}", f"--data-dir={folder / name}", *flags]
        self._command += [
            f"--{use}-client-urls=http://{address}" for use in ("listen", "advertise")
        ]
        self.start()

    def start(self) -> None:
        # The user's own variables may name a real cluster.
        variables = {name: text for name, text in os.environ.items() if name[:5] != "ETCD_"}
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                self._command,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def freeze(self) -> None:
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self.process.send_signal(signal.SIGCONT)

    def wait_until_healthy(self) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not self._is_healthy():
            if self.process.poll() is not None or time.monotonic() > deadline:
                last_words = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
                raise UsageError(f"etcd did not start: {last_words}")
            time.sleep(0.05)

    def _is_healthy(self) -> bool:
        """It says so only if the cluster has a quorum."""
        connection = http.client.HTTPConnection(*self.address, timeout=2)
        with (
            contextlib.closing(connection),
            contextlib.suppress(OSError, http.client.HTTPException),
        ):
            connection.request("GET", "/health")
            return connection.getresponse().status == http.client.OK
        return False


class LocalEtcd(list[EtcdMember]):
    @property
    def endpoints(self) -> str:
        """As `--etcd` takes them."""
        return ",".join(str(member.address) for member in self)


@contextlib.contextmanager
def local_etcd(
    folder: Path, addresses: Sequence[Address], flags: Sequence[str] = QUICK_ELECTIONS
) -> Iterator[LocalEtcd]:
    """Each member takes two of the addresses: one for its clients, and one for the others."""
    folder.mkdir(parents=True, exist_ok=True)
    peers = {f"etcd{number}": f"http://{at}" for number, at in enumerate(addresses[1::2], 1)}
    everyone = ",".join(f"{name}={url}" for name, url in peers.items())
    cluster = LocalEtcd()
    with contextlib.ExitStack() as stack:
        for (name, url), address in zip(peers.items(), addresses[::2], strict=True):
            own = [f"--listen-peer-urls={url}", f"--initial-advertise-peer-urls={url}"]
            own.append(f"--initial-cluster={everyone}")
            cluster.append(EtcdMember(folder, name, address, [*own, *flags]))
            stack.callback(cluster[-1].kill)
        for member in cluster:
            member.wait_until_healthy()
        yield cluster
