"""The dashboard in a real Node-RED, fed by a real daemon through mosquitto, seen in Chromium."""

import contextlib
import json
import shutil
import subprocess

import aiomqtt
import pytest
from playwright.async_api import async_playwright

from interop.test_mosquitto_and_mbpoll import mosquitto
from support.deployed import DEPLOY, NODE_MODULES
from support.plants import SHORT, edit
from support.running import Scada, fetch, free_address, railway, until

TABLES = """groups => Object.fromEntries(groups.map(group => [
    group.querySelector('.v-card-title').innerText,
    [...group.querySelectorAll('tbody tr')].map(row => [...row.cells].map(c => c.innerText.trim())),
]))"""


class Dashboard:
    def __init__(self, page):
        self.page, self.broker = page, free_address()

    async def rows(self, table):
        return (await self.page.eval_on_selector_all(".nrdb-ui-group", TABLES)).get(table, [])

    async def shows(self, table, *cells):
        """Waits for a row with those cells in that order, and returns it."""

        async def row():
            rows = await self.rows(table)
            return next((r for r in rows if [c for c in r if c in cells] == list(cells)), None)

        return await until(row, f"{cells} in {table}")


@pytest.fixture
async def dashboard(tmp_path):
    address, folder = free_address(), tmp_path / "node-red"
    folder.mkdir()
    settings = {"uiHost": address.host, "uiPort": address.port, "httpAdminRoot": False}
    settings |= {"mqttReconnectTime": 500, "telemetry": {"enabled": False}}
    (folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)}")
    url = f"http://{address}/dashboard/consenso"

    def is_served():
        with contextlib.suppress(OSError):
            return fetch(url)[0] == 200

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
        board = Dashboard(await browser.new_page(viewport={"width": 1400, "height": 1000}))
        flows = (DEPLOY / "node-red" / "flows.json").read_text()
        (folder / "flows.json").write_text(edit(flows, '"1883"', f'"{board.broker.port}"'))
        command = ["node", NODE_MODULES / "node-red" / "red.js", "-u", folder, "flows.json"]
        with open(folder / "log", "w") as log, subprocess.Popen(command, stdout=log) as node_red:
            try:
                await until(is_served, "Node-RED")
                await board.page.goto(url)
                yield board
            finally:
                node_red.kill()
    assert "[error]" not in (folder / "log").read_text()


async def test_it_shows_what_the_daemon_publishes_and_when_that_is_stale(dashboard, tmp_path):
    shows, crossing = dashboard.shows, "A-B/<b>PL#1"
    plant = edit(SHORT, "PL: ", "'<b>PL#1': ")
    await shows("Daemons", "MQTT broker", "NOT CONNECTED")
    with (
        mosquitto(tmp_path, dashboard.broker),
        railway(tmp_path, plant, "--mqtt", dashboard.broker) as line,
    ):
        await shows("Daemons", "short", "online", "0")
        await shows("Crossings", crossing, "Open")
        await shows("Blocks", "A-B/1", "clear", "None")
        assert (await shows("Signals", "A/S1", "R"))[-1] != ""
        async with Scada(line.url) as scada:
            await scada.accepted("A/Routes/S1-toB/SetRoute")
        await shows("Events", "A/Routes/S1-toB", "SetRoute accepted", "operator")
        await shows("Events", "Login from 127.0.0.1 accepted", "operator")
        await shows("Blocks", "A-B/1", "Up")
        _, _, reason, *figures = await shows("Crossings", crossing, "Closed")
        assert reason
        assert all(float(figure) >= 0 for figure in figures)
        await shows("Alarms", crossing, "ProlongedClosure", "active", "no")
        await shows("Events", "ProlongedClosure raised")
        await dashboard.page.screenshot(path=tmp_path / "dashboard.png", full_page=True)

        await line.instruct(fault="lights_out", on="B/S")
        await shows("Signals", "B/S", "Dark, BUT COMMANDED R")
        await line.instruct(fault="silent", on="B/io")
        await shows("Signals", "B/H", "NOT LIVE")
        await shows("Crossings", crossing, "Closed")
        line.daemon.terminate()
        await shows("Daemons", "short", "NOT LIVE")
        await shows("Crossings", crossing, "NOT LIVE")
        await shows("Alarms", crossing, "ProlongedClosure", "active, when last heard")


async def test_it_passes_over_foreign_payloads_and_misses_its_broker(dashboard, tmp_path):
    with contextlib.ExitStack() as broker:
        broker.enter_context(mosquitto(tmp_path, dashboard.broker))
        await dashboard.shows("Daemons", "MQTT broker", "connected")
        async with aiomqtt.Client(*dashboard.broker) as client:
            for index, payload in enumerate(("{", "null", '{"schema": 2}', '{"schema": 1}')):
                await client.publish(f"consenso/short/A/signals/X{index}", payload, 1, True)
        unseen = edit(
            SHORT,
            *("  A-B:\n", "  A-B:\n    block: manual\n"),
            *("L1: 150, L2: 150]", "L1: 120, L2: 30, L3: 150], no_track_circuit: L2"),
            *("    crossings:\n      PL: {at: 100}\n", ""),
        )
        with railway(tmp_path, unseen, "--mqtt", dashboard.broker):
            await dashboard.shows("Blocks", "A-B/1", "clear where detected")
            await dashboard.shows("Signals", "A/S1", "R")
            assert not [row for row in await dashboard.rows("Signals") if row[0].startswith("A/X")]
            broker.close()
            await dashboard.shows("Daemons", "MQTT broker", "NOT CONNECTED")
            await dashboard.shows("Signals", "A/S1", "NOT LIVE")
