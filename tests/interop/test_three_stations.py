"""Three daemons and one simulator, with mosquitto and one panel. It runs in real time."""

import asyncio
import contextlib
import json
import signal
import socket
import socketserver
import threading

from consenso.assurance.sim.instructor import instruct
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from interop.test_mosquitto_and_mbpoll import mosquitto
from support.panel_page import page
from support.plants import ROOT
from support.running import (
    PASSWORD,
    ROLES,
    Scada,
    fetch,
    free_address,
    mqtt_listener,
    run_cli,
    service,
    until,
)

PLANT = ROOT / "tests" / "controller" / "neighbours" / "three.yaml"
NEIGHBOURS = {"A": "B", "B": "AC", "C": "B"}
NIMBLE = {"length": "40", "acceleration": "8", "braking": "8"}
ECS, T1, TV = "B/Keys/EcsPLL-I", "B/Keys/T1PLL-I", "C/Keys/CsTV-I-PL2"


class Cable(socketserver.ThreadingTCPServer):
    """Carries one direction of a link unless it is cut. It has threads, since the test blocks."""

    daemon_threads = True

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), None)
        self.address, self.target, self.is_cut = Address(*self.server_address), target, False
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, near, _):
        with contextlib.suppress(OSError), socket.create_connection(self.target) as far:
            while (request := near.recv(4096)) and not self.is_cut:
                far.sendall(request)
                near.sendall(far.recv(4096))


class Line:
    def __init__(self, stack, folder):
        self.stack, self.folder, self.broker = stack, folder, free_address()
        self.links, self.opcua = ({name: free_address() for name in NEIGHBOURS} for _ in range(2))
        self.cables = {(a, b): Cable(self.links[b]) for a in NEIGHBOURS for b in NEIGHBOURS[a]}
        self.daemons, self.clients = {}, {}
        stack.enter_context(mosquitto(folder, self.broker))
        flags = ["--free-ports", "--instructor", "127.0.0.1:0"]
        self.sim = stack.enter_context(service(folder / "sim.log", "sim", PLANT, *flags))

    async def start(self, name):
        flags = ["--area", name, "--link", self.links[name], "--opcua", self.opcua[name]]
        flags += [f"--neighbour={one}={self.cables[name, one].address}" for one in NEIGHBOURS[name]]
        flags += [f"--module={module}={at}" for module, at in self.sim.ready["modules"].items()]
        flags += ["--modbus", "127.0.0.1:0", "--metrics", "127.0.0.1:0", "--mqtt", self.broker]
        flags += ["--security-dir", self.folder / name]
        secrets = {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_LINK_KEY": "a key for this test"}
        daemon = service(
            self.folder / f"{name}.log", "run", PLANT, *flags, CONSENSO_ROLES=ROLES, **secrets
        )
        self.daemons[name] = await asyncio.to_thread(self.stack.enter_context, daemon)
        assert "opcua" in self.daemons[name].ready, self.daemons[name].log()
        self.clients[name] = await self.stack.enter_async_context(
            Scada(f"opc.tcp://{self.opcua[name]}")
        )

    def at(self, path):
        """Each line is run by the station that its name begins with."""
        return self.clients[path[0]]

    async def wait(self, path, expected):
        await self.at(path).wait(path, expected)

    async def give(self, path, *arguments):
        await self.at(path).accepted(path, *arguments)

    async def instruct(self, **instruction):
        reply = await instruct(parse_address(self.sim.ready["instructor"]), instruction)
        assert (reply["ok"], reply.get("hazards")) == (True, []), reply
        return reply

    def cut(self, one, other, is_cut=True):
        self.cables[one, other].is_cut = self.cables[other, one].is_cut = is_cut

    async def linked(self):
        for here, there in self.cables:
            await self.wait(f"{here}/Links/{there}/Lost", False)


async def test_trains_run_through_a_cut_link_and_a_killed_daemon(tmp_path):
    async with contextlib.AsyncExitStack() as stack:
        line = Line(stack, tmp_path)
        for cable in line.cables.values():
            stack.enter_context(cable)
            stack.callback(cable.shutdown)
        for name in NEIGHBOURS:
            await line.start(name)
        heard = await stack.enter_async_context(mqtt_listener(line.broker))
        await line.linked()
        await one_panel_shows_the_line(line)
        await a_cut_link_stops_the_far_signal(line)
        await a_killed_daemon_keeps_its_train(line, heard)
        await far_keys_work(line)

        topics = dict(heard)
        assert {topics[f"consenso/three/status/{name}"]["status"] for name in "ABC"} == {"online"}
        assert {name.split("/")[2] for name in topics} >= {"A", "B", "C", "A-B", "B-C"}
        uses = [one for _, one in heard if one.get("command") == "T1PLL" and one["accepted"]]
        assert [(one["user"], one["arguments"]["Reason"]) for one in uses] == [
            ("operator", "stuck")
        ]
        await line.instruct()

    for name in NEIGHBOURS:
        replayed = run_cli("replay", PLANT, "--area", name)
        assert replayed.returncode == 0, replayed
    for name in "AB":
        found = run_cli("journal", PLANT, "--area", name, "--type", "command", "--json").stdout
        keys = [one["user"] for one in json.loads(found)["entries"] if one["name"] == "T1PLL"]
        assert keys == ["operator"]


async def one_panel_shows_the_line(line):
    flags = [word for address in line.opcua.values() for word in ("--opcua", address)]
    started = service(line.folder / "panel.log", "panel", "--listen", "127.0.0.1:0", *flags)
    with contextlib.ExitStack() as stack:
        panel = await asyncio.to_thread(stack.enter_context, started)
        async with page(panel.ready["panel"], "operator") as user:
            for server in range(3):
                await user.hears("refreshed", server=server)
            for signal_ in ("A/Signals/S", "B/Signals/S2", "C/Signals/S"):
                assert (await user.ask("inspect", element=signal_))["why"]
            assert (await user.give("C/Routes/S-I", "SetRoute"))["accepted"]


async def a_cut_link_stops_the_far_signal(line):
    await line.wait(f"{TV}/Lamp", "FlashingWhite")
    await line.wait("B-C/Crossings/PL2/State", "Closed")
    await line.give(f"{TV}/CsTV", True, False)
    await line.wait("C/Signals/S/AtStop", False)
    line.cut("B", "C")
    await line.wait("C/Signals/S/AtStop", True)
    await line.wait("B/Links/C/Lost", True)
    assert (await line.at("B").command("B/Routes/S1-I/SetRoute"))[:2] == [False, "GEN-1"]
    assert "link is lost" in (await line.at("C").command(f"{TV}/CsTV", True, False))[3]
    assert await line.at("B").value("B-C/Crossings/PL2/State") == "Closed"
    health = f"{line.daemons['C'].ready['metrics']}/health"
    await until(lambda: "the link to B is lost" in fetch(health)[1], "the cause")
    line.cut("B", "C", False)
    await line.linked()
    assert await line.at("C").value("C/Signals/S/AtStop") is True


async def a_killed_daemon_keeps_its_train(line, heard):
    await line.instruct(train="R1", at="C/S", **NIMBLE)
    await line.wait("C/Signals/S/Reason", "C/S-I needs a new SetRoute [RTE-4]")
    await line.give("C/Routes/S-I/SetRoute")
    await line.wait("B-C/Sections/L2/Occupied", True)
    await line.clients["B"].disconnect()
    line.daemons["B"].send_signal(signal.SIGKILL)
    await line.wait("A/Links/B/Lost", True)
    assert (await line.at("A").command("A/Routes/S-I/SetRoute"))[:2] == [False, "GEN-1"]
    await until(lambda: dict(heard)["consenso/three/status/B"]["status"] == "offline")
    await line.start("B")
    await line.linked()
    assert await line.at("B").value("B-C/Blocks/1/Direction") == "Down"
    assert (await line.at("B").command("B/Routes/S1-I/SetRoute"))[:2] == [False, "BLK-1"]
    await line.wait("B/Signals/H2/Reason", "B/H2 has no route set [RTE-1]")
    await line.give("B/Routes/H2-S2/SetRoute")
    await line.wait("B/Sections/I/Occupied", True)


async def far_keys_work(line):
    await line.wait("A-B/Crossings/PL1/State", "Open")
    await line.instruct(fault="jammed", on="A-B/PL1")
    await line.instruct(fault="detector_dead", on="A-B/PL1")
    await line.give("B/Routes/S2-I/SetRoute")
    await line.wait("B/Signals/S2/Reason", "A-B/PL1 is not detected closed [PLA-2]")
    await line.give(f"{ECS}/Unseal")
    assert (await line.at("B").command(f"{ECS}/EcsPLL", False, "jam", ""))[:2] == [False, "PLA-8"]
    await line.instruct(order="on_sight", to="R1")
    await line.give(f"{ECS}/EcsPLL", True, "jam", "")
    await line.give("A/Routes/H-I/SetRoute")
    await line.wait("A/Sections/I/Occupied", True)
    await line.instruct(mend="jammed", on="A-B/PL1")
    await line.wait("A-B/Blocks/1/Clear", True)
    await line.wait("A-B/Crossings/PL1/State", "Closed")
    await line.wait("A-B/Crossings/PL1/ProlongedClosure", True)
    await line.give(f"{T1}/Unseal")
    await line.give(f"{T1}/T1PLL", True, "stuck", "")
    await line.wait("A-B/Crossings/PL1/Open", True)
    assert await line.at("B").value(f"{ECS}/Uses") == 1
