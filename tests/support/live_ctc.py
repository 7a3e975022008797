"""A real CTC beside a running railway."""

import contextlib
import json

from support.plants import ROOT
from support.running import PASSWORD, add_users, free_address, run_cli, service

LANGHE = ROOT / "config" / "lines" / "langhe.csv"
UNDER_CTC = ("--ctc", "Alba", "--ctc", "Bra")
A_MONDAY = ("--timetable", LANGHE, "--date", "2026-03-02", "--zone", "Europe/Rome")


class LiveCtc:
    def __init__(self, stack, line, *flags):
        self.line, self.address = line, free_address()
        flags = ["--opcua", line.url, "--listen", self.address, "--user", "ctc", *flags]
        flags += ["--security-dir", line.security, "--state-dir", line.state]
        self.flags, self._stack = flags, stack
        self.url = f"opc.tcp://{self.address}"
        self.start()

    def start(self):
        log = self.line.folder / "ctc.log"
        running = service(log, "ctc", *self.flags, CONSENSO_PASSWORD=PASSWORD)
        self.process = self._stack.enter_context(running)
        assert self.process.ready.get("ctc") == self.url, self.process.log()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def dispatch(self, *words, user="dora"):
        flags = ["--ctc", self.address, "--user", user, "--security-dir", self.line.security]
        return run_cli("dispatch", *flags, *words, CONSENSO_PASSWORD=PASSWORD)

    def picture(self):
        return json.loads(self.dispatch("--json").stdout)

    def train(self, number):
        return next((one for one in self.picture()["trains"] if one["number"] == number), {})


@contextlib.contextmanager
def live_ctc(line, *flags):
    """`dora` is a dispatcher, and `anna` only an operator."""
    add_users(line.security, ctc="dispatcher", dora="dispatcher", anna="operator")
    with contextlib.ExitStack() as stack:
        yield (ctc := LiveCtc(stack, line, *flags))
    assert "Traceback" not in ctc.process.log()
