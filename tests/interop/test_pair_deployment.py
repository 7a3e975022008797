"""The pair's files for systemd, Compose and Kubernetes. What they start runs as plain processes."""

import contextlib
import json
import os
import re
import subprocess

import kubernetes_validate
import pytest
import yaml

from support.deployed import DEPLOY, NODE_MODULES, Host, Network, tool
from support.plants import ROOT
from support.running import CONSENSO, PASSWORD, fetch, service, until

MANIFESTS = [
    one
    for file in sorted((DEPLOY / "kubernetes" / "pair").glob("*.yaml"))
    for one in yaml.safe_load_all(file.read_text())
]
KEY = "a key that the two daemons share"


def variables_in(file):
    return dict(re.findall(r"\b((?:ETCD|CONSENSO)_\w+)=(\S+)", file.read_text()))


ETCD_IMAGE = variables_in(DEPLOY / "etcd" / "Dockerfile")
IMAGE = variables_in(ROOT / "Dockerfile") | {"CONSENSO_MODBUS": "127.0.0.1:5020"}


async def see_a_takeover(members, daemons):
    """Each member is a host and its variables. Each daemon has its arguments too."""

    def pair(daemon):
        return json.loads(fetch(f"{daemon.ready['metrics']}/health")[1])["pair"]

    with contextlib.ExitStack() as stack:
        for host, variables in members:
            own = os.environ | host.environment(variables)
            etcd = subprocess.Popen(["etcd"], env=own, stderr=subprocess.DEVNULL)
            stack.callback(stack.enter_context(etcd).kill)
        running = []
        for number, (host, variables, arguments) in enumerate(daemons):
            command, log = [*CONSENSO, *map(host.moved, arguments)], host.root / f"{number}.log"
            starting = service(log, command=command, **host.environment(variables))
            running.append(stack.enter_context(starting))
            assert "metrics" in running[-1].ready, (running[-1].ready, running[-1].log())
        await until(lambda: all(pair(one)["redundant"] for one in running), "redundancy")
        active, standby = sorted(running, key=lambda one: pair(one)["role"])
        active.kill()
        await until(lambda: pair(standby)["role"] == "active", "the takeover")


def test_the_image_of_etcd_is_well_formed():
    linter = NODE_MODULES / ".bin" / "dockerfile-utils"
    assert tool(linter, "lint", DEPLOY / "etcd" / "Dockerfile") == (0, "")


async def test_the_pair_of_compose_takes_over(tmp_path):
    files = ["-f", DEPLOY / "compose.yaml", "-f", DEPLOY / "compose.pair.yaml"]
    status, text = tool("docker-compose", *files, "config", CONSENSO_PASSWORD=PASSWORD, PLANT="")
    assert status == 0, text
    services, network = yaml.safe_load(text)["services"], Network()
    assert all(port.startswith("127.0.0.1:") for port in services["network"]["ports"])
    assert sum(word.startswith("--opcua") for word in services["panel"]["command"]) == 2

    def container(name, image):
        """All share one network, and each has its own volume."""
        host = Host("network", tmp_path / name, network)
        host.write("/etc/consenso/line.yaml", network.plant)
        assert services[name]["network_mode"] == "service:network"
        return host, image | services[name]["environment"]

    members = [container(f"etcd{number}", ETCD_IMAGE) for number in (1, 2, 3)]
    daemons = [
        (*container(name, IMAGE), services[name]["command"]) for name in ("daemon", "partner")
    ]
    await see_a_takeover(members, daemons)


@pytest.mark.parametrize("release", ["1.33", "1.37"])
def test_the_manifests_fit_the_schemas_of_kubernetes(release):
    assert len(MANIFESTS) == 8
    for manifest in MANIFESTS:
        kubernetes_validate.validate(manifest, release, strict=True)


def pods(name, image, folder, network):
    """Each with its host, its variables as Kubernetes would expand them, and its arguments."""
    (spec,) = (
        one["spec"]
        for one in MANIFESTS
        if (one["kind"], one["metadata"]["name"]) == ("StatefulSet", name)
    )
    (container,) = spec["template"]["spec"]["containers"]

    def as_host(text):
        return re.sub(r"(consenso-\w+)-(\d)\.\1\b", lambda at: f"{at[1]}-{'abc'[int(at[2])]}", text)

    for pod in (f"{name}-{number}" for number in range(spec["replicas"])):
        variables = dict(image)
        for one in container["env"]:
            text = re.sub(r"\$\((\w+)\)", lambda used: variables[used[1]], one.get("value", pod))  # noqa: B023
            variables[one["name"]] = as_host(text)
        host = Host(as_host(f"{pod}.{spec['serviceName']}"), folder / pod, network)
        if "CONSENSO_ADVERTISE" in variables:
            assert variables.pop("CONSENSO_ADVERTISE") == host.name
        host.write("/etc/consenso/plant.yaml", network.plant)
        host.write("/run/secrets/consenso/key", KEY)
        yield host, variables, container.get("args")


async def test_the_pair_of_kubernetes_takes_over(tmp_path):
    network = Network()
    members = [pod[:2] for pod in pods("consenso-etcd", ETCD_IMAGE, tmp_path, network)]
    await see_a_takeover(members, list(pods("consenso-pair", IMAGE, tmp_path, network)))


def make_certificates(folder):
    """An authority, and one certificate for loopback that serves everybody."""

    def make(name, *more):
        files = ["-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"]
        new = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}"]
        assert tool(*new, *files, *more)[0] == 0

    make("ca")
    signed = ["-CA", folder / "ca.pem", "-CAkey", folder / "ca.key"]
    make("member", *signed, "-addext", "subjectAltName=IP:127.0.0.1")


async def test_the_pair_of_systemd_takes_over_with_tls(tmp_path):
    folder, network, members, daemons = DEPLOY / "systemd" / "pair", Network(), [], []
    make_certificates(tmp_path)
    unit = (DEPLOY / "systemd" / "consenso@.service").read_text().replace("%i", "alba")
    for name in ("alba-a", "alba-b", "witness"):
        host, variables = Host(name, tmp_path / name, network), variables_in(folder / "etcd.env")
        for key in list(variables)[:3]:
            variables[key] = variables[key].replace("alba-a", name)
        members.append((host, variables | {"ETCD_DATA_DIR": str(host.root / "etcd")}))
        for file in ("ca.pem", "member.pem", "member.key"):
            host.write(f"/etc/consenso/etcd/{file}", text := (tmp_path / file).read_text())
            host.write(f"/etc/consenso/alba/etcd-{file.replace('member', 'client')}", text)
        settings = (folder / "settings.yaml").read_text().replace("node: alba-a", f"node: {name}")
        settings = settings.replace("advertise: alba-a", "advertise: 127.0.0.1")
        host.write("/etc/consenso/alba/settings.yaml", host.moved(settings))
        host.write("/etc/consenso/alba/plant.yaml", network.plant)
        own = dict(re.findall(r"^Environment=(\w+)=(.*)", unit, re.MULTILINE))
        arguments = re.findall(r"^ExecStart=\S+ (.*)", unit, re.MULTILINE)[0].split()
        daemons.append((host, own | {"CONSENSO_LINK_KEY": KEY}, arguments))
    await see_a_takeover(members, daemons[:2])
