"""A pair under the rules that hold off loopback, through the commands and the panel's server."""

import asyncio
import json

import aiohttp

from support.etcd import etcd_of
from support.pairs import paired_railway
from support.plants import SHORT, edit
from support.running import PASSWORD, PATIENCE_S, run_cli, service


async def test_commands_and_the_panel_take_both_addresses_with_encryption(tmp_path):
    with etcd_of(1, tmp_path) as etcd:
        async with paired_railway(tmp_path, SHORT, etcd.endpoints, "--secure-opcua") as line:
            nodes = [await line.start(name) for name in "ab"]
            both = ["--secure-opcua", *(f"--opcua={node.ready['opcua']}" for node in nodes)]
            await line.wait("a", redundant=True)

            async def cli(*words):
                done = await asyncio.to_thread(run_cli, *words, "--json", **line.variables)
                assert done.returncode == 0, done
                return json.loads(done.stdout)

            listed = (await cli("cert", "list"))["certificates"]
            assert len({one["application_uri"] for one in listed if one["status"] == "server"}) == 2
            line.file.write_text(edit(SHORT, "PL: {at: 100}", "PL: {at: 100}  # a remark"))
            assert (await cli("reload", *both))["accepted"]
            flags = [*both, "--listen=127.0.0.1:0"]
            with service(tmp_path / "panel.log", "panel", *flags, **line.variables) as panel:
                await follow_in_the_panel(panel.ready["panel"], lambda: line.end("a"))
            assert (await cli("ctl", "Unseal", "A/Keys/Release", *both))["accepted"]
            assert (await cli("status", *both))["pair"]["node"] == "b"


async def follow_in_the_panel(url, kill):
    """The page is told of one server, which is never down, and is then the other node."""
    heard, has_killed = [], False
    async with aiohttp.ClientSession() as browser:
        page = await browser.ws_connect(f"{url}/socket", origin=url)
        await page.send_json({"user": "operator", "password": PASSWORD})
        while "b" not in (nodes := [one["pair"]["node"] for one in heard if one.get("pair")]):
            if nodes and not has_killed:
                has_killed = await kill()
            heard += await page.receive_json(timeout=PATIENCE_S)
    assert [len(one["urls"]) for one in heard if one["type"] == "servers"] == [1]
    assert (nodes[0], [one for one in heard if one["type"] == "down"]) == ("a", [])
