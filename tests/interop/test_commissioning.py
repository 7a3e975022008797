"""Does what docs/commissioning.md says, straight from the page."""

import re
import shlex

from pymodbus.client import AsyncModbusTcpClient

from support.checkout import checkout, simulated_field
from support.plants import ROOT
from support.running import PASSWORD, free_address, run_cli, service, until
from support.tutorial import follow

PAGE = (ROOT / "docs" / "commissioning.md").read_text(encoding="utf-8")
STAYS_UP = r"```console\n\$ consenso ((?:sim|checkout|run) \S+)\n```"


async def test_the_recipe_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (session_shown,) = re.findall(r"(?s)```text\n(.*?)```", PAGE)
    parts = re.split(STAYS_UP, PAGE.replace(f"```text\n{session_shown}```", ""))
    at_the_desk, between, checked, on_site = parts[::2]
    simulating, checking, running = map(shlex.split, parts[1::2])
    assert follow(at_the_desk + between) == [
        "io",
        "io",
        "check",
        "table",
        "sheets",
        "test",
        "build",
        "prove",
    ]
    with simulated_field(tmp_path / simulating[1]) as field:
        async with checkout(*checking[1:], *field.flags) as session:
            await session.work(field)
        assert session_shown in session.screen
        assert follow(checked) == ["checkout", "sheets"]
        flags = [*field.flags, "--opcua", "127.0.0.1:0", "--modbus", modbus := free_address()]
        flags += ["--state-dir", tmp_path / "state"]
        login = {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_SECURITY_DIR": str(tmp_path / "users")}
        with service(tmp_path / "run.log", *running, *flags, **login) as daemon:
            assert daemon.ready["fingerprint"] in (tmp_path / "halt-sheets.html").read_text()
            await until(lambda: "module is live" in daemon.log())
            async with AsyncModbusTcpClient(modbus.host, port=modbus.port) as scada:
                high, low = (await scada.read_input_registers(2, count=2)).registers
            assert f"map id {high << 16 | low}," in run_cli("io", "halt.yaml", "--server").stdout
            assert follow(on_site, CONSENSO_OPCUA=daemon.ready["opcua"], **login) == ["ctl"]
