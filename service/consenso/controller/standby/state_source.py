"""Whose state a daemon holds. It is kept with the state, and so is copied to the standby too."""

from __future__ import annotations

import secrets

import msgspec

from consenso.controller.journal.recorder import Recorder
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.roster import Member, PairRoster
from consenso.controller.standby.succession import Succession
from consenso.protocol.pair import PAIR_PART
from consenso.protocol.pair_settings import PairSettings


class StateSource(msgspec.Struct, frozen=True):
    pair: str
    active: Member
    epoch: int


def source_of(recorder: Recorder, pair: str, member: Member) -> StateSource:
    """A state that no pair has had is this daemon's own, from before any epoch."""
    part = recorder.kept.get(PAIR_PART)
    return msgspec.convert(part, StateSource) if part else StateSource(pair, member, 0)


def first_succession(
    recorder: Recorder, pair: str, member: Member, settings: PairSettings
) -> Succession:
    """With no roster in etcd, one that last followed another cannot know that it is in step."""
    source = source_of(recorder, pair, member)
    claim = PairRoster(
        epoch=source.epoch,
        active=member,
        term=secrets.token_hex(8),
        link=settings.pair_link,
        key="" if settings.link_key else secrets.token_hex(32),
        patience_ns=round(settings.takeover_after * 1e9),
    )
    return Succession(claim, fence_clock_ns(), (source.pair, source.active) == (pair, member))
