"""The settings of a hot-standby pair, as the launcher hands them to the controller."""

from __future__ import annotations

import msgspec

from consenso.base.addresses import Address


class EtcdAccess(msgspec.Struct, frozen=True, kw_only=True):
    """Files go by their paths. Whatever is not set is empty."""

    members: tuple[Address, ...]
    uses_tls: bool = False
    ca: str = ""
    certificate: str = ""
    key: str = ""
    user: str = ""
    password: str = ""

    def __repr__(self) -> str:
        return "EtcdAccess(...)"


class PairSettings(msgspec.Struct, frozen=True, kw_only=True):
    """A field means what the setting of the same name does."""

    node: str
    folder_id: str
    """Made when the state folder was first used in a pair, and kept in it."""
    etcd: EtcdAccess
    etcd_prefix: str
    pair_link: Address
    partner: Address | None
    advertise: str
    """Stands for an address that listens on every interface."""
    link_key: bytes
    """Empty if the pair makes its own, and shares it through etcd."""
    takeover_after: float
    takeover_limit: float

    def __repr__(self) -> str:
        return "PairSettings(...)"
