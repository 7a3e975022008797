"""One panel over several daemons."""

import os
import signal

from support.panel_page import page
from support.plants import DOUBLE, LINE
from support.running import free_address, railway, service


async def test_one_daemon_is_away_one_is_lost_and_found_and_one_runs_another_plant(tmp_path):
    (tmp_path / "other").mkdir()
    with railway(tmp_path, LINE) as line, railway(tmp_path / "other", DOUBLE) as other:
        flags = ["--listen", "127.0.0.1:0", "--opcua", free_address(), "--opcua", line.url]
        with service(tmp_path / "two.log", "panel", *flags) as panel:
            async with page(panel.ready["panel"], "operator") as user:
                await user.hears("down", server=0)
                await user.hears("beat", server=1)
                assert (await user.give("Alba/Keys/Release", "Unseal"))["accepted"]
                user.clear()
                os.kill(line.daemon.ready["pids"]["gateway"], signal.SIGKILL)
                await user.hears("down", server=1)
                assert "nothing was sent" in await user.give("Alba/Keys/Release", "Reseal")
                await user.hears("refreshed", server=1)
                await user.hears("alarm", element="Alba/Keys/Release", active=True)
        with service(tmp_path / "three.log", "panel", *flags, "--opcua", other.url) as panel:
            async with page(panel.ready["panel"], "operator") as user:
                await user.hears(
                    "down", reason="it runs another plant file than the other daemons do"
                )
                assert [message["type"] for message in user].count("plant") == 1
