"""Real daemons of a hot-standby pair on one simulator, with as few flags as a test allows."""

import asyncio
import contextlib
import json
import signal

from consenso.assurance.sim.instructor import instruct
from consenso.base.files.values import parse_address
from support.running import PASSWORD, ROLES, Scada, fetch, run_cli, service, until

PATIENT_S = "10s"
"""For watchdogs and takeovers, so that a busy machine drops no signal."""


class PairedRailway:
    def __init__(self, stack, folder, text, endpoints, *flags):
        self.stack, self.folder, self.file = stack, folder, folder / "plant.yaml"
        self.file.write_text(text, encoding="utf-8")
        self.record, self.daemons = folder / "writes.jsonl", {}
        sim_flags = ["--free-ports", "--instructor", "127.0.0.1:0", "--record", self.record]
        sim = service(folder / "sim.log", "sim", self.file, *sim_flags, "--watchdog", PATIENT_S)
        self.sim = stack.enter_context(sim)
        self.flags = [f"--module={name}={at}" for name, at in self.sim.ready["modules"].items()]
        self.flags += [f"--{server}=127.0.0.1:0" for server in ("opcua", "modbus", "metrics")]
        self.flags += ["--log-format=json", f"--takeover-limit={PATIENT_S}", "--scan-limit=5s"]
        self.flags += flags
        self.endpoints = endpoints
        self.variables = {
            "CONSENSO_PASSWORD": PASSWORD,
            "CONSENSO_ROLES": ROLES,
            "CONSENSO_SECURITY_DIR": str(folder / "security"),
            "XDG_STATE_HOME": str(folder),
        }

    async def start(self, node, *flags, alone=False, **variables):
        pairing = [] if alone else ["--etcd", self.endpoints, "--node", node]
        words = "run", self.file, *self.flags, *pairing, *flags
        log = self.folder / f"{node}-{len(list(self.folder.glob('*.log')))}.log"
        running = service(log, *words, **self.variables | variables)
        self.daemons[node] = daemon = await asyncio.to_thread(self.stack.enter_context, running)
        self.stack.callback(daemon.send_signal, signal.SIGCONT)
        return daemon

    async def end(self, node, by=signal.SIGKILL):
        self.daemons[node].send_signal(by)
        return await asyncio.to_thread(self.daemons[node].wait, 30)

    def scada(self, node):
        return Scada(self.daemons[node].ready["opcua"])

    async def wait(self, node, **wanted):
        """Until its /health says so of the pair, which it returns."""

        async def matches():
            _, text = await asyncio.to_thread(
                fetch, f"{self.daemons[node].ready['metrics']}/health"
            )
            pair = json.loads(text)["pair"] or {}
            return pair if wanted.items() <= pair.items() else None

        return await until(matches, f"{node} to have {wanted}")

    async def cli(self, node, *words):
        """The exit status and the JSON of a client's command."""
        address = "--opcua", self.daemons[node].ready["opcua"]
        done = await asyncio.to_thread(run_cli, *words, *address, "--json", **self.variables)
        return done.returncode, json.loads(done.stdout)

    async def instruct(self, **instruction):
        reply = await instruct(parse_address(self.sim.ready["instructor"]), instruction)
        assert (reply["ok"], reply.get("hazards")) == (True, []), reply
        return reply

    def written(self, output):
        """Each level that this output has been changed to, by whichever daemon."""
        writes = map(json.loads, self.record.read_text().rpartition("\n")[0].splitlines())
        return [one["changed"][output] for one in writes if output in one.get("changed", ())]

    def notes(self, node):
        state = self.daemons[node].ready["state"]
        found = run_cli("journal", state, "--type", "note", "--json").stdout
        return [entry["code"] for entry in json.loads(found)["entries"]]


@contextlib.asynccontextmanager
async def paired_railway(folder, text, endpoints, *flags):
    """At the end, there must have been no hazard and no traceback, and each journal must replay."""
    async with contextlib.AsyncExitStack() as stack:
        railway = PairedRailway(stack, folder, text, endpoints, *flags)
        yield railway
        await railway.instruct()
    for log in folder.glob("*-*.log"):
        assert "Traceback" not in log.read_text(), log.read_text()
    for state in {daemon.ready.get("state") for daemon in railway.daemons.values()} - {None}:
        replayed = run_cli("replay", state)
        assert replayed.returncode == 0, replayed
