"""Several daemons' addresses, in flags and in the variable."""

import pytest

from consenso.cli.common import target_from
from consenso.cli.main import build_parser
from support.plants import LINE_FILE
from support.running import free_address, run_cli

BOTH = "127.0.0.1:1, opc.tcp://127.0.0.1:2"


@pytest.mark.parametrize(
    ("flags", "variable"),
    [
        (["--opcua=127.0.0.1:1", "--opcua=127.0.0.1:2", "--opcua=127.0.0.1:2"], "127.0.0.1:3"),
        ([f"--opcua={BOTH}"], ""),
        ([], BOTH),
    ],
)
def test_each_form_gives_both(flags, variable, monkeypatch):
    monkeypatch.setenv("CONSENSO_OPCUA", variable)
    target = target_from(build_parser().parse_args(["status", *flags]))
    assert [one.address.port for one in target.each()] == [1, 2]


def test_one_address_off_loopback_makes_both_strict():
    flags = ["status", "--opcua=192.0.2.1:4840", "--opcua=127.0.0.1:4840"]
    assert target_from(build_parser().parse_args(flags)).concessions == frozenset()


def test_only_a_daemon_minds_a_list_in_the_variable():
    assert run_cli("user", "list", CONSENSO_OPCUA=BOTH).returncode == 0
    refused = run_cli("run", LINE_FILE, CONSENSO_OPCUA=BOTH)
    assert (refused.returncode, "CONSENSO_OPCUA" in refused.stderr) == (2, True)


def test_if_neither_answers_both_are_named():
    addresses = [str(free_address()) for _ in range(2)]
    done = run_cli("status", "--opcua", ",".join(addresses))
    assert done.returncode == 2
    assert all(address in done.stderr for address in addresses)
