"""Debian's mosquitto, mosquitto_sub and mbpoll. A missing one fails these tests."""

import contextlib
import json
import os
import shutil
import signal
import subprocess

from plants import SHORT
from running import Scada, free_address, railway, until

STATUS = "consenso/short/status"


@contextlib.contextmanager
def mosquitto(folder, address):
    config = folder / "mosquitto.conf"
    config.write_text(f"listener {address.port} {address.host}\nallow_anonymous true\n")
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
    with subprocess.Popen([program, "-c", config], stderr=subprocess.DEVNULL) as broker:
        try:
            yield
        finally:
            broker.kill()


def retained(address):
    command = ["mosquitto_sub", "-h", address.host, "-p", str(address.port), "-t", "consenso/#"]
    out = subprocess.run([*command, "-v", "-W", "1", "--retained-only"], capture_output=True).stdout
    return {
        t.decode(): json.loads(p) for t, p in (line.split(b" ", 1) for line in out.splitlines())
    }


def whole_state(address):
    state = retained(address)
    return state if state.get(STATUS, {}).get("status") == "online" else None


async def test_a_restarted_broker_gets_the_whole_state_again_and_the_will_works(tmp_path):
    address = free_address()
    with railway(tmp_path, SHORT, "--mqtt", address) as line:
        with mosquitto(tmp_path, address):
            await until(lambda: whole_state(address))
            first = await until(lambda: whole_state(address))
        assert first["consenso/short/A/signals/S1"]["state"]["AtStop"] is True
        with mosquitto(tmp_path, address):
            await until(lambda: (whole_state(address) or {}).keys() == first.keys())
            line.daemon.send_signal(signal.SIGSTOP)
            try:
                os.kill(line.daemon.ready["pids"]["gateway"], signal.SIGKILL)
                await until(lambda: retained(address).get(STATUS, {}).get("status") == "offline")
            finally:
                line.daemon.send_signal(signal.SIGCONT)
            await until(lambda: whole_state(address))
            line.daemon.terminate()
            line.daemon.wait(30)
            await until(lambda: retained(address).get(STATUS, {}).get("status") == "offline")


async def test_mbpoll_reads_the_image_and_cannot_write_a_signal(tmp_path):
    def mbpoll(table, address, *values):
        flags = ["-0", "-1", "-t", table, "-r", str(address), "-p", str(line.modbus.port)]
        return subprocess.run(
            ["mbpoll", *flags, line.modbus.host, *values], capture_output=True, text=True
        )

    with railway(tmp_path, SHORT) as line:
        async with Scada(line.url) as scada:
            await scada.wait("A-B/Blocks/1/Clear", True)
            await scada.accepted("A/Routes/H-I/SetRoute")
        assert mbpoll("0", 4).stdout.split()[-2:] == ["[4]:", "1"]
        assert mbpoll("1", 0).stdout.split()[-2:] == ["[0]:", "1"]
        assert mbpoll("3", 1).stdout.split()[-2:] == ["[1]:", "50"]
        assert "Illegal data address" in mbpoll("0", 2, "1").stderr
        assert mbpoll("0", 2).stdout.split()[-2:] == ["[2]:", "0"]
