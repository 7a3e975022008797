"""The one value that a pair keeps in etcd. It is JSON, so `etcdctl get` shows it."""

from __future__ import annotations

from typing import Literal, NamedTuple

import msgspec

from consenso.base.addresses import Address


class Member(msgspec.Struct, frozen=True):
    """A daemon is known by its state folder too. One with an emptied folder is a stranger."""

    node: str
    folder: str
    """A random id, which is kept in the folder."""


class PairRoster(msgspec.Struct, frozen=True, kw_only=True):
    format: Literal[1] = 1
    epoch: int = 0
    active: Member
    standby: Member | None = None
    """Named only while it has all that the active daemon has let out."""
    state_epoch: int = 0
    """If the active daemon's state is from an earlier epoch, its start must be restrictive."""
    term: str
    """Different for every claim, so that a daemon knows its own however the answer reaches it."""
    link: Address
    """Where a standby connects."""
    key: str = ""
    """For that link, if the settings give none."""
    patience_ns: int
    """How long the active daemon must have been silent before another may claim."""
    stamp_ns: int = 0
    """The active daemon's own clock, just before it sent this to etcd."""


class Proposal(NamedTuple):
    """A compare-and-swap: write this roster, if the one in etcd is still of that revision."""

    revision: int
    roster: PairRoster


class Sighting(NamedTuple):
    """What etcd held at some moment after `asked_ns`. Every read and every swap gives one."""

    roster: PairRoster | None
    revision: int
    """0 if there is no roster."""
    asked_ns: int
