"""The alert rules, by promtool and in a real Prometheus that scrapes a real daemon."""

import contextlib
import json
import re
import shutil
import subprocess

import yaml

from support.deployed import DEPLOY, tool
from support.etcd import etcd_of
from support.plants import SHORT
from support.running import fetch, free_address, railway, until

FOLDER = DEPLOY / "prometheus"
RULES = yaml.safe_load((FOLDER / "alerts.yaml").read_text())["groups"][0]["rules"]


def test_promtool_passes_the_rules_and_their_tests():
    for arguments in (
        ("check", "config", "prometheus.yaml"),
        ("test", "rules", "alerts.test.yaml"),
    ):
        status, report = tool("promtool", *arguments[:2], FOLDER / arguments[2])
        assert status == 0, report
    tested = re.findall(r'alertname="(\w+)"', (FOLDER / "alerts.test.yaml").read_text())
    assert set(tested) == {rule["alert"] for rule in RULES}


@contextlib.contextmanager
def prometheus(folder, target):
    shutil.copy(FOLDER / "alerts.yaml", folder)
    config, address = folder / "prometheus.yaml", free_address()
    config.write_text((FOLDER / config.name).read_text().replace("127.0.0.1:9840", str(target)))
    flags = [f"--config.file={config}", f"--web.listen-address={address}"]
    flags.append(f"--storage.tsdb.path={folder / 'samples'}")

    def ask(path):
        with contextlib.suppress(OSError):
            status, body = fetch(f"http://{address}/api/v1/{path}")
            return json.loads(body)["data"] if status == 200 else None

    with subprocess.Popen(["prometheus", *flags], stderr=subprocess.DEVNULL) as server:
        try:
            yield ask
        finally:
            server.kill()


async def test_the_rules_read_real_metrics_and_see_a_module_lost(tmp_path):
    metrics = free_address()
    flags = ["--metrics", metrics, "--mqtt", free_address(), "--link", "127.0.0.1:0"]
    flags += ["--area", "A", "--neighbour", f"B={free_address()}"]
    with (
        etcd_of(1, tmp_path) as etcd,
        railway(
            tmp_path,
            SHORT,
            *flags,
            "--etcd",
            etcd.endpoints,
            "--node=one",
            CONSENSO_LINK_KEY="a key for this test",
        ) as line,
        prometheus(tmp_path, metrics) as ask,
    ):

        def firing():
            alerts = [one["labels"] for one in ask("alerts")["alerts"] if one["state"] == "firing"]
            return [(labels["alertname"], labels.get("module")) for labels in alerts]

        await until(lambda: "consenso_scan_up" in (ask("label/__name__/values") or []), "a scrape")
        wanted = {name for rule in RULES for name in re.findall(r"consenso_\w+", rule["expr"])}
        assert wanted - set(ask("label/__name__/values")) == set()
        await line.instruct(fault="silent", on="A/io")
        await until(lambda: ("ConsensoModuleLost", "A/io") in firing(), "the alert")
        assert ("ConsensoLinkLost", None) in firing()
