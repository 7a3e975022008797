"""Real pairs with real etcd. The simulator says what was written, and whether two ever wrote."""

# Fixtures are imported, and then named as arguments.
# ruff: noqa: F811

import asyncio
import json
import subprocess
from signal import SIGCONT, SIGSTOP, SIGTERM

import pytest

from consenso.base.files.values import parse_address
from consenso.controller.field.connection import connect
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table
from support.etcd import etcd, etcd_trio  # noqa: F401
from support.pairs import paired_railway
from support.plants import ROOT, SHORT
from support.running import free_address, run_cli, until

ROUTE, PROCEED = "B/Routes/H-I", "B/Signals/H/Proceed"
ALARM = "A/Controllers/interlocking/NoRedundancy"
THREE = (ROOT / "tests" / "controller" / "neighbours" / "three.yaml").read_text(encoding="utf-8")


async def clear_the_signal(railway, node):
    async with railway.scada(node) as scada:
        await scada.wait("B/Sections/I/Occupied", False)
        await until(lambda: accepts(scada, f"{ROUTE}/SetRoute"))
    await until(lambda: railway.written(PROCEED)[-1:] == [True])


async def accepts(scada, *command):
    return (await scada.command(*command))[0]


async def test_a_signal_stays_clear_through_each_kind_of_takeover(tmp_path, etcd_trio):
    async with paired_railway(tmp_path, SHORT, etcd_trio.endpoints) as railway:
        a = await railway.start("a")
        await clear_the_signal(railway, "a")
        async with railway.scada("a") as scada:
            await scada.wait(ALARM, True)
            b = await railway.start("b")
            await scada.wait(ALARM, False)
        assert [(one.ready["node"], one.ready["role"]) for one in (a, b)] == [
            ("a", "active"),
            ("b", "standby"),
        ]
        assert b.ready["state"] == f"{a.ready['state']}+b"
        twin = await railway.start("a", f"--state-dir={tmp_path / 'twin'}")
        assert (twin.wait(30), "is running already" in twin.ready["error"]) == (2, True)
        railway.daemons["a"] = a

        etcd_trio[0].kill()
        a.send_signal(SIGSTOP)
        await railway.wait("b", role="active", epoch=2, redundant=False)
        a.send_signal(SIGCONT)
        await railway.wait("a", role="standby", redundant=True)

        assert (await railway.cli("a", "switchover"))[1]["code"] == "not-active"
        assert (await railway.cli("b", "switchover"))[0] == 0
        await railway.wait("b", role="standby", epoch=3, redundant=True)

        await railway.end("a")
        await railway.wait("b", role="active", epoch=4)
        await railway.start("a")
        await railway.wait("b", redundant=True)

        assert await railway.end("b", SIGTERM) == 0
        await railway.wait("a", role="active", epoch=5)
        await until(lambda: railway.notes("a").count("pair-took-over") == 2)
        assert railway.written(PROCEED) == [True]

        await railway.end("a", SIGTERM)
        await until(lambda: railway.written(PROCEED) == [True, False])


async def test_etcd_may_be_lost_or_the_standby_but_both_at_once_stop_the_writes(tmp_path, etcd):
    async with paired_railway(tmp_path, SHORT, etcd.endpoints) as railway:
        _, b = await railway.start("a"), await railway.start("b")
        etcd[0].kill()
        lack = (await railway.wait("a", role="active", has_etcd=False))["lack"]
        assert "cannot use etcd" in lack
        await clear_the_signal(railway, "a")
        assert (await railway.cli("a", "switchover"))[0] == 1

        b.send_signal(SIGSTOP)
        await railway.wait("a", role="fenced")
        writes = railway.record.read_text()
        async with railway.scada("a") as scada:
            await scada.wait("B/Signals/H/AtStop", None)
        assert railway.record.read_text() == writes, "not even the zeros that the logic now wants"

        etcd[0].start()
        await railway.wait("a", role="active", has_etcd=True, epoch=1)
        await until(lambda: railway.written(PROCEED) == [True, False])
        etcd[0].kill()
        await railway.wait("a", role="active", has_etcd=False)
        await clear_the_signal(railway, "a")


async def test_a_standby_that_is_out_of_step_becomes_active_only_by_order(tmp_path, etcd):
    async with paired_railway(tmp_path, SHORT, etcd.endpoints) as railway:
        _, b = await railway.start("a"), await railway.start("b")
        status, answer = await railway.cli("b", "switchover", "--other-is-off")
        assert (status, answer["code"]) == (1, "switchover-other-is-on")

        b.send_signal(SIGSTOP)
        await clear_the_signal(railway, "a")
        shown = subprocess.check_output(
            ["etcdctl", f"--endpoints={etcd.endpoints}", "get", "/consenso/short"], text=True
        )
        assert json.loads(shown.split()[1])["standby"] is None, "the signal waited for that"
        await railway.end("a")
        b.send_signal(SIGCONT)
        await until(lambda: "--other-is-off" in b.log())
        await railway.wait("b", role="out-of-step", epoch=1)

        assert (await railway.cli("b", "switchover", "--other-is-off"))[0] == 0
        await railway.wait("b", role="active", epoch=2)
        async with railway.scada("b") as scada:
            await scada.wait("B/Controllers/interlocking/StateDamaged", True)
            assert (await scada.command(f"{ROUTE}/SetRoute"))[:2] == [False, "GEN-3"]
        await until(lambda: railway.written(PROCEED) == [True, False])


async def test_an_output_that_fell_unknown_to_the_standby_is_not_raised_again(tmp_path, etcd):
    async with paired_railway(tmp_path, SHORT, etcd.endpoints) as railway:
        await railway.start("a", alone=True)
        await clear_the_signal(railway, "a")
        await railway.end("a", SIGTERM)
        await railway.start("a", "--takeover-after=2s")
        await railway.start("b")
        async with railway.scada("b") as scada:
            assert await scada.value(f"{ROUTE}/State") != "Free", "the lone daemon's state is kept"
        await clear_the_signal(railway, "a")
        await asyncio.sleep(0.3)  # For a scan that says the output has been written.

        await railway.end("a")
        rows = json.loads(run_cli("io", railway.file, "--json").stdout)["io"]
        (row,) = (one for one in rows if f"{one['element']}/{one['terminal']}" == PROCEED)
        async with connect(parse_address(railway.sim.ready["modules"]["B/io"]), 5) as module:
            await module.write(1, CellRange(Table.COIL, row["address"], 1), [0])
        await until(lambda: "pair-output-fell" in railway.notes("b"))
        async with railway.scada("b") as scada:
            await scada.wait("B/Signals/H/Reason", "B/H-I needs a new SetRoute [RTE-4]")
        assert railway.written(PROCEED) == [True, False, True, False]


async def test_a_neighbours_link_and_its_grant_outlive_a_takeover(tmp_path, etcd):
    links = {node: free_address() for node in ("b1", "b2", "c")}
    flags = ["--link-timeout=5s"]
    async with paired_railway(tmp_path, THREE, etcd.endpoints, *flags) as railway:
        railway.variables["CONSENSO_LINK_KEY"] = "a key for this test"
        for node in ("b1", "b2"):
            neighbours = f"--neighbour=C={links['c']}", f"--neighbour=A={free_address()}"
            await railway.start(node, "--area=B", f"--link={links[node]}", *neighbours)
        both = f"--neighbour=B={links['b1']},{links['b2']}"
        c = await railway.start("c", "--area=C", f"--link={links['c']}", both, alone=True)
        async with railway.scada("c") as far:
            await far.wait("C/Links/B/Lost", False)
            await until(lambda: accepts(far, "C/Routes/S-I/SetRoute"))
            await far.wait("C/Keys/CsTV-I-PL2/Lamp", "FlashingWhite")
            await until(lambda: accepts(far, "C/Keys/CsTV-I-PL2/CsTV", True, False))
            await far.wait("C/Signals/S/AtStop", False)
            logged = len(c.log())
            await railway.end("b1")
            await railway.wait("b2", role="active")
            # Past the link timeout, so the new daemon has been heard.
            await asyncio.sleep(5.5)
            assert await far.value("C/Signals/S/AtStop") is False
            assert "link is lost" not in c.log()[logged:]
        assert railway.written("C/Signals/S/Proceed") == [True]


@pytest.fixture
def guarded_etcd(tmp_path):
    """It speaks only TLS, to a client with a certificate, and has a user for the pair's keys."""
    key, certificate, address, peer = (
        tmp_path / "key",
        tmp_path / "ca",
        *(free_address() for _ in "12"),
    )
    # etcd's JSON gateway turns away a client whose certificate has a common name.
    subject = ["-subj", "/O=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject]
    subprocess.run([*making, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    flags = [f"--{use}-client-urls=https://{address}" for use in ("listen", "advertise")]
    flags += [f"--{use}-peer-urls=http://{peer}" for use in ("listen", "initial-advertise")]
    flags += [f"--initial-cluster=default=http://{peer}", f"--data-dir={tmp_path / 'etcd'}"]
    flags += [f"--cert-file={certificate}", f"--key-file={key}", f"--trusted-ca-file={certificate}"]
    control = ["etcdctl", f"--endpoints=https://{address}", "--dial-timeout=30s", f"--key={key}"]
    control += [f"--cacert={certificate}", f"--cert={certificate}", "--command-timeout=30s"]
    with subprocess.Popen(["etcd", *flags, "--client-cert-auth"], stderr=subprocess.DEVNULL) as one:
        try:
            for words in (
                "user add root:root",
                "user add pair:secret",
                "role add pair",
                "role grant-permission pair --prefix readwrite /consenso/",
                "user grant-role pair pair",
                "auth enable",
            ):
                subprocess.run([*control, *words.split()], check=True, capture_output=True)
            yield address, certificate, key
        finally:
            one.kill()


async def test_tls_and_a_login_are_used_and_what_is_wrong_with_them_is_named(
    tmp_path, guarded_etcd
):
    address, certificate, key = guarded_etcd
    flags = f"--etcd-certificate={certificate}", f"--etcd-key={key}", "--etcd-user=pair"
    trusting = f"--etcd-ca={certificate}"
    async with paired_railway(tmp_path, SHORT, f"https://{address}", *flags) as railway:
        for more, password, cause in (
            ([], "secret", "its certificate is refused"),
            ([trusting], "wrong", "invalid user ID or password"),
            ([trusting, "--etcd-prefix=/other/"], "secret", "permission denied"),
        ):
            refused = await railway.start("a", *more, CONSENSO_ETCD_PASSWORD=password)
            assert (refused.wait(30), cause in refused.ready["error"]) == (2, True), refused.ready
        a = await railway.start("a", trusting, CONSENSO_ETCD_PASSWORD="secret")
        assert a.ready["role"] == "active"
