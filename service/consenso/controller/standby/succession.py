"""Who may drive the field. Every decision of the pair's protocol is here, and no I/O or clock.

etcd holds one roster: the epoch, the active daemon, and the standby if that is in step. It changes
only by compare-and-swap, so of two daemons that act on the same roster just one succeeds. A daemon
that is not active is a `Candidate`. It becomes active by swapping in the next epoch, and then has a
`Tenure`. Only the two daemons that the roster names may try, since only they are sure to have all
that was ever let out to the field or to a user.

Winning the swap is not enough, because the old active daemon may not have heard of it. So the two
keep a bargain about time. The active daemon stamps what it sends with its own clock. The standby
promises, by echoing a stamp, not to claim until `patience` has passed since it heard it. The active
daemon then writes only until `hold` after that stamp, which is a sixth less. Each measures on its
own clock, so the two clocks need not agree, and a delay or a freeze can only shorten the hold.

If the promises stop, the active daemon renews at etcd instead, by swapping in a roster with a new
stamp. A candidate must have known the revision that it replaces for `patience` too, so that is as
good as a promise. Either source will do, and so losing etcd or the link alone stops nothing. While
all is well, nothing is written to etcd at all.

If the standby stays silent or falls behind, the active daemon swaps in a roster that names none.
Until that has succeeded, outputs and answers go on waiting for the standby. After it, nobody else
may claim, so the active daemon is alone: it waits for no one, and needs no renewal. Taking a
standby on goes the other way round. First outputs begin to wait for it, then it catches up, and
only then is it named.

A swap that was sent may take effect at any later time, even if it timed out, until the revision has
moved on. So a candidate that has claimed promises nothing more, and an active daemon that has named
a standby is not alone, until each has seen another revision.
"""

from __future__ import annotations

from msgspec.structs import replace

from consenso.base.addresses import Address
from consenso.controller.standby.progress import Progress
from consenso.controller.standby.roster import Member, PairRoster, Proposal, Sighting

HOLD = 5 / 6
"""Of the patience. The rest allows for the clocks' rates, and for a write that is on its way."""
FORCED_WAIT_NS = 2_000_000_000
"""After a forced claim. A daemon that was wrongly declared off reads the roster in this time."""


class _Knowledge:
    """What one daemon knows of etcd. Its members answer separately, and so out of order."""

    def __init__(self) -> None:
        self.roster: PairRoster | None = None
        self.revision: int | None = None
        """None until etcd has answered."""
        self.since_ns = self.answered_ns = self.asked_ns = 0
        self.highest_epoch = 0

    def take(self, sighting: Sighting, now_ns: int) -> None:
        self.answered_ns, self.asked_ns = now_ns, max(self.asked_ns, sighting.asked_ns)
        # A revision falls only if the key was deleted, or etcd was set up anew.
        is_later = sighting.revision > (self.revision or 0) or sighting.asked_ns > self.since_ns
        if self.revision is None or (is_later and sighting.revision != self.revision):
            self.roster, self.revision, self.since_ns = sighting.roster, sighting.revision, now_ns
            self.highest_epoch = max(self.highest_epoch, self.roster.epoch if self.roster else 0)

    def is_recent(self, now_ns: int, within_ns: float) -> bool:
        return self.revision is not None and now_ns - self.answered_ns < within_ns


class Candidate:
    def __init__(self, claim: PairRoster, known: _Knowledge, now_ns: int, may_found: bool) -> None:
        """`may_found` is whether our state may start a pair of which etcd knows nothing."""
        self.claim = claim
        self.is_forced = False
        """Somebody has declared that the active daemon is switched off."""
        self.has_resigned = False
        self._may_found = may_found
        self._known = known
        self._heard_ns = now_ns
        self._offered_term = ""
        self._claimed_on: int | None = None

    @property
    def is_named(self) -> bool:
        roster = self._known.roster
        return self.claim.active in (roster.active, roster.standby) if roster else self._may_found

    def silence_ns(self, now_ns: int) -> int:
        return now_ns - self._heard_ns

    def is_doubting(self, now_ns: int) -> bool:
        """Whether a claim may soon be due, so that a new revision should be seen at once."""
        return self.is_named and self.silence_ns(now_ns) > self.claim.patience_ns / 3

    def hear(self, term: str, now_ns: int) -> bool:
        """The active daemon of that term has spoken. Returns whether we may echo its stamp."""
        self._heard_ns, self.is_forced, self._may_found = now_ns, False, False
        roster = self._known.roster
        is_current = roster is None or roster.term == term
        return is_current and self._claimed_on is None

    def note_revision(self) -> None:
        """A claim on an earlier one can no longer succeed."""
        if self._claimed_on != self._known.revision:
            self._claimed_on = None

    def take_offer(self, term: str) -> None:
        """The active daemon of that term has stopped writing for good, so we need not wait."""
        self._offered_term = term

    def decide(self, now_ns: int) -> Proposal | None:
        known = self._known
        if known.revision is None:
            return None
        if self._claimed_on is None:
            # A claim into an etcd that is down would end our promises, and gain nothing.
            if not known.is_recent(now_ns, self.claim.patience_ns) or not self._is_due(now_ns):
                return None
            self._claimed_on, epoch = known.revision, known.highest_epoch + 1
            self.claim = replace(self.claim, epoch=epoch, state_epoch=self._state_epoch(epoch))
        return Proposal(known.revision, replace(self.claim, stamp_ns=now_ns))

    def _state_epoch(self, epoch: int) -> int:
        """In the roster, so that it still holds if we die before our first scan."""
        roster = self._known.roster
        if not self.is_named:
            return epoch
        if roster is None:
            return 0
        return roster.epoch if roster.standby == self.claim.active else roster.state_epoch

    def _is_due(self, now_ns: int) -> bool:
        roster, me = self._known.roster, self.claim.active
        if not (self.is_named or self.is_forced):
            return False
        quiet_ns = now_ns - max(self._heard_ns, self._known.since_ns)
        if roster is None:
            # If the roster was lost, a daemon that is active has the time to write it again.
            return quiet_ns >= 2 * self.claim.patience_ns
        if roster.standby == me and roster.term == self._offered_term:
            return True
        # A daemon that has restarted lets its standby go first, since that one drops no signal.
        # So does one that has resigned, in case its offer was lost, but inside the watchdogs' time.
        if roster.active == me and roster.standby:
            return quiet_ns >= roster.patience_ns * (2 if self.has_resigned else 3)
        return quiet_ns >= roster.patience_ns


class Tenure:
    def __init__(self, roster: PairRoster, known: _Knowledge, now_ns: int) -> None:
        self.roster = roster
        """Ours, as etcd last showed it."""
        self.follower: Progress | None = None
        """The daemon that is connected to us, if any."""
        self.awaited: Progress | None = None
        """The one that outputs and answers wait for. No other is named in any roster of ours."""
        self._known = known
        self._hold_ns = round(roster.patience_ns * HOLD)
        self._renewed_ns = roster.stamp_ns
        self._named_on: int | None = None
        self._must_have = 0
        is_forced = roster.state_epoch == roster.epoch
        self._not_before_ns = now_ns + FORCED_WAIT_NS * is_forced
        self._decided_ns = now_ns
        self._woke_ns = self._slept_ns = 0

    @property
    def is_alone(self) -> bool:
        return self.roster.standby is None and self._named_on is None

    @property
    def mirrored(self) -> int | None:
        """The last scan whose effects the standby lets out. None if nothing waits for one."""
        return self.awaited.has if self.awaited else None

    def may_write(self, now_ns: int) -> bool:
        """The fence. It is asked just before each write, and needs no other call to close."""
        if not self.is_alone:
            return now_ns < self._held_until_ns()
        # Only a forced claim can depose us. After a long freeze, etcd has a moment to tell of one.
        has_slept = now_ns - self._decided_ns > FORCED_WAIT_NS
        is_asking = (
            self._slept_ns > FORCED_WAIT_NS
            and self._known.asked_ns < self._woke_ns
            and now_ns - self._woke_ns < FORCED_WAIT_NS
        )
        return now_ns >= self._not_before_ns and not has_slept and not is_asking

    def confirm(self, roster: PairRoster) -> None:
        self.roster, self._renewed_ns = roster, max(self._renewed_ns, roster.stamp_ns)
        if self._named_on != self._known.revision:
            self._named_on = None

    def decide(self, now_ns: int) -> Proposal | None:
        known, patience_ns = self._known, self.roster.patience_ns
        if now_ns - self._decided_ns > patience_ns / 2:
            self._woke_ns, self._slept_ns = now_ns, now_ns - self._decided_ns
        self._decided_ns = now_ns
        standby = self._standby_to_name(now_ns)
        is_settled = self.is_alone or self._held_until_ns() - now_ns > self._hold_ns / 2
        is_stored = known.roster == self.roster and self._named_on is None
        if known.revision is None or (standby == self.roster.standby and is_settled and is_stored):
            return None
        if standby and self.roster.standby is None:
            self._named_on = known.revision
        return Proposal(known.revision, replace(self.roster, standby=standby, stamp_ns=now_ns))

    def _standby_to_name(self, now_ns: int) -> Member | None:
        follower, patience_ns = self.follower, self.roster.patience_ns
        # After a pause of our own, the standby's answers may still be waiting to be read.
        is_excused = now_ns - self._woke_ns < patience_ns / 2
        keeps_up = (
            follower is not None
            and follower is self.awaited
            and (is_excused or follower.keeps_up(now_ns, patience_ns))
        )
        if self.is_alone and not keeps_up:
            self.awaited = None
            if follower and follower.has_caught_up(now_ns, patience_ns):
                self.awaited, self._must_have = follower, follower.last_sent
            return None
        if not keeps_up or follower is None or follower.has < self._must_have:
            return None
        # Naming one into an etcd that is down would end our being alone, and gain nothing.
        if self.is_alone and not self._known.is_recent(now_ns, patience_ns):
            return None
        return follower.member

    def _held_until_ns(self) -> int:
        promised_ns = self.awaited.promised_ns if self.awaited else 0
        return max(self._renewed_ns, promised_ns) + self._hold_ns


class Succession:
    """One daemon's part. Call `decide` every few milliseconds, and send etcd what it returns."""

    def __init__(self, claim: PairRoster, now_ns: int, may_found: bool) -> None:
        """`claim` has a term that no other process has, and the last epoch that we know of."""
        self.known = _Knowledge()
        self.known.highest_epoch = claim.epoch
        self.state: Candidate | Tenure = Candidate(claim, self.known, now_ns, may_found)
        self._claim = claim
        self._terms = 0

    def may_write(self, now_ns: int) -> bool:
        return isinstance(self.state, Tenure) and self.state.may_write(now_ns)

    def listens_at(self, link: Address) -> None:
        """Call it before the first `decide`."""
        assert isinstance(self.state, Candidate)
        self._claim = self.state.claim = replace(self._claim, link=link)

    def is_ours(self, roster: PairRoster) -> bool:
        """Whether this very process wrote it."""
        return roster.term.partition(".")[0] == self._claim.term

    def decide(self, now_ns: int) -> Proposal | None:
        return self.state.decide(now_ns)

    def see(self, sighting: Sighting, now_ns: int) -> None:
        self.known.take(sighting, now_ns)
        state, roster = self.state, self.known.roster
        if isinstance(state, Candidate):
            state.note_revision()
            if roster and roster.term == state.claim.term:
                self.state = Tenure(roster, self.known, now_ns)
        elif roster and roster.term == state.roster.term:
            state.confirm(roster)
        elif roster and roster.epoch >= state.roster.epoch:
            self._stand_down(now_ns)

    def resign(self, now_ns: int) -> None:
        """Closes the fence for good. If the standby does not take over, we claim again."""
        self._stand_down(now_ns).has_resigned = True

    def _stand_down(self, now_ns: int) -> Candidate:
        self._terms += 1
        claim = replace(self._claim, term=f"{self._claim.term}.{self._terms}")
        self.state = candidate = Candidate(claim, self.known, now_ns, may_found=False)
        return candidate
