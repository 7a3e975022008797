"""Debian's etcd on free loopback ports. Import the fixture that you need."""

import pytest

from consenso.assurance.local_etcd import local_etcd
from support.running import free_address


def etcd_of(members, folder):
    """A list of members, each with `address`, `kill`, `start`, `freeze` and `thaw`."""
    return local_etcd(folder / "etcd", [free_address() for _ in range(2 * members)])


@pytest.fixture
def etcd(tmp_path):
    with etcd_of(1, tmp_path) as cluster:
        yield cluster


@pytest.fixture
def etcd_trio(tmp_path):
    with etcd_of(3, tmp_path) as cluster:
        yield cluster
