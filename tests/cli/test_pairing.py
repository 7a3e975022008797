"""The settings of a hot-standby pair. Nothing is started, and no address is called."""

import pytest

from consenso.base.addresses import Address
from consenso.base.problems import UsageError
from consenso.cli import pairing
from consenso.cli.launching import launch_for
from consenso.gateway.settings import decode_settings, load_settings
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.plants import SHORT

KEY, FAR = "a key for this test", "192.0.2.1:2379"


@pytest.fixture(scope="module")
def image():
    return build_image(parse_plant(SHORT))


@pytest.fixture
def launch(image, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setattr(pairing, "_is_free", lambda _: True)
    monkeypatch.setattr(
        pairing,
        "_own_address_towards",
        lambda members: "127.0.0.1" if members[0].is_loopback else "192.0.2.9",
    )
    usual = {"etcd": ["127.0.0.1:2379"], "node": "a"}
    return lambda **flags: launch_for(image, load_settings(None, usual | flags))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"node": None}, "needs both --etcd"),
        ({"etcd": None}, "needs both --etcd"),
        ({"node": "a/../b"}, "cannot be a node's name"),
        ({"etcd": ["localhost"]}, "not a host and port"),
        ({"etcd": [FAR]}, "only with TLS and credentials"),
        ({"etcd": [f"https://{FAR}"]}, "only with TLS and credentials"),
        ({"pair_link": "0.0.0.0:5023"}, "only with TLS and credentials"),
        ({"link_key": "short"}, "at least 16 characters"),
        ({"etcd_user": "pair"}, "Set both"),
        ({"etcd_key": "key.pem"}, "Set both"),
        ({"etcd": [FAR], "link_key": KEY, "etcd_user": "u", "etcd_password": "p"}, "in clear"),
        ({"etcd_ca": "missing.pem"}, "missing.pem for etcd: No such file"),
        ({"etcd_ca": __file__}, "PEM form"),
        ({"advertise": "host:4840"}, "with no port"),
        ({"takeover_after": "300ms", "period": "200ms"}, "under 3 scan periods"),
        ({"takeover_after": "3s"}, "every takeover would drop"),
    ],
)
def test_settings_that_cannot_work_or_are_unsafe_are_refused(launch, flags, cause):
    with pytest.raises(UsageError, match=cause):
        launch(**flags)


def test_members_may_be_listed_repeated_or_written_as_urls(launch):
    members = [f"https://{FAR},https://192.0.2.2:2379", FAR]
    made = launch(etcd=members, etcd_user="pair", etcd_password="not for the gateway")
    assert made.pair.etcd.members == (Address("192.0.2.1", 2379), Address("192.0.2.2", 2379))
    assert (made.pair.etcd.uses_tls, made.pair.pair_link) == (True, Address("192.0.2.9", 0))
    assert b"not for the gateway" not in made.gateway_settings


def test_two_nodes_on_one_machine_keep_their_own_folders_and_ports(launch):
    alone = launch(etcd=None, node=None)
    a, b, a_again, b_again = (launch(node=node) for node in "abab")
    assert (a.state_dir, b.state_dir) == (alone.state_dir, f"{alone.state_dir}+b")
    assert (a_again.pair, b_again.pair) == (a.pair, b.pair)
    assert a.pair.folder_id != b.pair.folder_id
    ports = [(decode_settings(one.gateway_settings).opcua.port, one.modbus.port) for one in (a, b)]
    assert ports == [(4840, 5020), (4841, 5030)]
    assert launch(node="b", modbus="127.0.0.1:5020").modbus.port == 5020


def test_a_damaged_identity_is_named(launch, tmp_path):
    (tmp_path / "node").write_text("[]")
    with pytest.raises(UsageError, match="node is damaged"):
        launch(state_dir=str(tmp_path))
