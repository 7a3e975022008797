"""`demo --standby` as a newcomer sees it: in a browser, while the active daemon is killed."""

import os
import signal

from playwright.sync_api import expect

from support.deployed import tool
from support.panel_browser import demo, is_
from support.running import CONSENSO, is_running, run_cli


def test_the_panel_and_the_ctc_follow_a_takeover(page, tmp_path):
    with demo(page, tmp_path, "--standby", "--no-browser") as running:

        def wait_for(words, after="node one is active"):
            while words not in running.log().partition(after)[2]:
                page.wait_for_timeout(100)

        ready = running.ready
        both = ",".join(node["opcua"] for node in ready["nodes"].values())
        expect(page.locator("#pairs")).to_contain_text("Node one, with a standby")
        wait_for("CTC: SetRoute")
        os.kill(ready["pids"]["vital"], signal.SIGKILL)
        expect(page.locator("#pairs")).to_contain_text("Node two, ⚠ no standby")
        is_(page, "live")
        expect(page.locator("#pairs")).to_contain_text("Node two, with a standby")
        assert "node two is active" in run_cli("status", "modules", "--opcua", both).stdout
        wait_for("CTC: SetRoute", after="pair-took-over")
        log = running.log()
    assert not any(word in log for word in ("HAZARD", ": has bad quality", "the watchdog"))
    assert not any(map(is_running, ready["pids"].values()))


def test_it_says_what_to_install_if_etcd_is_missing(tmp_path):
    status, said = tool(*CONSENSO, "demo", "--standby", PATH=str(tmp_path))
    assert (status, "apt-get install etcd-server" in said) == (2, True)
