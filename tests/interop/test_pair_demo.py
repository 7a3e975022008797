"""`demo --standby` as a newcomer sees it: in a browser, while the active daemon is killed."""

import os
import signal

from playwright.sync_api import expect

from support.panel_browser import demo, is_
from support.running import is_running, run_cli


def test_the_panel_and_the_ctc_follow_a_takeover_and_the_signal_stays_clear(page, tmp_path):
    with demo(page, tmp_path, "--standby", "--no-browser") as running:
        ready = running.ready
        both = ",".join(node["opcua"] for node in ready["nodes"].values())
        expect(page.locator("#pairs")).to_contain_text("Node one, with a standby")
        while "signal Alba/S1: showing" not in running.log():
            page.wait_for_timeout(100)
        os.kill(ready["pids"]["vital"], signal.SIGKILL)
        expect(page.locator("#pairs")).to_contain_text("Node two, ⚠ no standby")
        is_(page, "live")
        before = running.log().count("CTC: SetRoute")
        expect(page.locator("#pairs")).to_contain_text("Node two, with a standby")
        assert "node two is active" in run_cli("status", "modules", "--opcua", both).stdout
        while running.log().count("CTC: SetRoute") == before:
            page.wait_for_timeout(100)
        log = running.log()
    assert log.index("R1 passed Alba/S1") < log.index("signal Alba/S1: at stop")
    assert not any(word in log for word in ("HAZARD", "has bad quality", "watchdog"))
    assert not any(map(is_running, ready["pids"].values()))


def test_it_says_what_to_install_if_etcd_is_missing(tmp_path):
    done = run_cli("demo", "--standby", PATH=str(tmp_path))
    assert (done.returncode, "apt-get install etcd-server" in done.stderr) == (2, True)
