"""A daemon's part in its pair, and why there is no redundancy, as its clients are told."""

from __future__ import annotations

from consenso.base.reasons import Reason, reason
from consenso.controller.standby.following import StandbyEnd
from consenso.controller.standby.leading import ActiveEnd
from consenso.controller.standby.parts import PairParts
from consenso.controller.standby.succession import Candidate, Tenure
from consenso.protocol.pair import PAIR_RULE, PairStatus, Part

SILENCE_NS = 2_000_000_000
STRANDED = "pair-stranded"


def status_of(parts: PairParts, end: ActiveEnd | StandbyEnd | None, now_ns: int) -> PairStatus:
    """`end` is None for a moment, while the daemon changes from one to the other."""
    state, roster = parts.succession.state, parts.succession.known.roster
    if isinstance(state, Tenure):
        part = Part.ACTIVE if state.may_write(now_ns) else Part.FENCED
        lack = _lack_of_active(parts, state, end if isinstance(end, ActiveEnd) else None)
    else:
        follower = end if isinstance(end, StandbyEnd) else None
        is_named = roster is not None and roster.standby == parts.member
        part = Part.STANDBY if is_named and parts.has_recent_scan else Part.OUT_OF_STEP
        lack = _lack_of_other(parts, state, follower, part, now_ns)
    epoch, has_etcd = parts.succession.known.highest_epoch, not parts.etcd_trouble()
    return PairStatus(parts.member.node, part, epoch, has_etcd, lack, parts.partner)


def _lack_of_active(parts: PairParts, tenure: Tenure, leader: ActiveEnd | None) -> Reason | None:
    if cause := parts.etcd_trouble():
        return reason("pair-no-etcd", PAIR_RULE, node=parts.member.node, cause=cause)
    receipt = leader.receipt if leader else None
    if receipt is None:
        if leader and leader.refused:
            return reason("pair-stranger", PAIR_RULE, cause=leader.refused)
        return reason("pair-no-standby", PAIR_RULE)
    node = receipt.partner.node
    if receipt.disk_trouble:
        return reason("pair-standby-disk", PAIR_RULE, node=node, cause=receipt.disk_trouble)
    if tenure.roster.standby is None or tenure.awaited is not tenure.follower:
        return reason("pair-standby-behind", PAIR_RULE, node=node)
    if receipt.etcd_trouble:
        return reason("pair-no-etcd", PAIR_RULE, node=node, cause=receipt.etcd_trouble)
    return None


def _lack_of_other(
    parts: PairParts, candidate: Candidate, follower: StandbyEnd | None, part: Part, now_ns: int
) -> Reason | None:
    roster, node = parts.succession.known.roster, parts.member.node
    if cause := parts.etcd_trouble():
        return reason("pair-no-etcd", PAIR_RULE, node=node, cause=cause)
    if roster is None:
        return reason("pair-no-roster", PAIR_RULE)
    is_silent = candidate.silence_ns(now_ns) > SILENCE_NS
    if follower is None or follower.trouble or is_silent:
        cause = (follower and follower.trouble) or "nothing comes from it"
        if is_silent and not candidate.is_named:
            return reason(STRANDED, PAIR_RULE, node=roster.active.node, cause=cause)
        return reason("pair-no-active", PAIR_RULE, node=roster.active.node, cause=cause)
    if part is Part.OUT_OF_STEP or follower.pulse is None:
        return reason("pair-standby-behind", PAIR_RULE, node=node)
    return follower.pulse.lack
