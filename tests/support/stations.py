"""The example line, with a simulator and a real daemon for each station."""

import os
import signal

from support.plants import LINE
from support.running import CONSENSO, PASSWORD, ROLES, free_address, run_cli, service


def kill(daemon):
    os.killpg(daemon.pid, signal.SIGKILL)
    daemon.wait()


class Stations:
    """Each has a plant file, a state folder and users of its own."""

    def __init__(self, stack, folder):
        self.stack, self.folder, self.daemons = stack, folder, {}
        self.links = {"Alba": free_address(), "Bra": free_address()}
        for name in self.links:
            self.file(name).write_text(LINE, encoding="utf-8")
        flags = ["--free-ports", "--instructor", "127.0.0.1:0"]
        self.sim = stack.enter_context(service(folder / "sim.log", "sim", self.file("Bra"), *flags))

    def file(self, name):
        return self.folder / f"{name}.yaml"

    def url(self, name):
        return self.daemons[name].ready["opcua"]

    def start(self, name, command=CONSENSO):
        (other,) = self.links.keys() - {name}
        flags = ["--area", name, "--link", self.links[name], "--link-timeout", "5s"]
        flags += [f"--neighbour={other}={self.links[other]}", "--state-dir", self.folder / name]
        flags += [f"--module={module}={at}" for module, at in self.sim.ready["modules"].items()]
        flags += ["--opcua", "127.0.0.1:0", "--modbus", "127.0.0.1:0"]
        variables = {"CONSENSO_ROLES": ROLES, "CONSENSO_LINK_KEY": "a key for this test"}
        log, variables = self.folder / f"{name}.log", variables | self._login(name)
        daemon = service(log, "run", self.file(name), *flags, command=command, **variables)
        self.daemons[name] = self.stack.enter_context(daemon)

    def cli(self, name, *arguments):
        return run_cli(*arguments, CONSENSO_OPCUA=self.url(name), **self._login(name))

    def _login(self, name):
        users = self.folder / f"{name}-users"
        return {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_SECURITY_DIR": str(users)}
