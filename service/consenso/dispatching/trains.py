"""What the CTC knows of one train: its timetable, its orders, its legs, and where it shows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import msgspec

from consenso.base.names import Ref
from consenso.base.reasons import Reason
from consenso.dispatching.timetable.booked import BookedTrain, RollingStock
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.track.running import Hop
from consenso.dispatching.track.stands import Stand
from consenso.dispatching.views import TrainState

FINISHED = (TrainState.GONE, TrainState.CANCELLED)
LONGEST_LAYOVER_S = 24 * 3600.0


class GrantProgress(msgspec.Struct, omit_defaults=True):
    """What has become of a leg since it was given to a train."""

    given_at: float
    was_set: bool = False
    cleared_at: float | None = None
    faulted: bool = False
    """A fault was seen that explains why its signal is at stop."""
    stopped: bool = False
    """A person put its signal to stop, or may have. A fault that comes later changes nothing."""
    entered_at: float | None = None
    speed: int | None = None
    pin: tuple[int, float] | None = None
    """The piece in which the train was last seen to move, and when it must have begun that."""


@dataclass(eq=False)
class Grant:
    """A leg that is a train's own. No other train is sent over it until that one has passed."""

    hop: Hop
    made: int
    """How many calls the train has made before it."""
    before: Stand
    after: Stand
    progress: GrantProgress
    ask_at: float = 0.0
    """When its next command may be given."""
    refusals: int = 0


class PathSection(NamedTuple):
    section: Ref
    grant: Grant
    number: int
    """Among the sections of that leg."""


class Passing(msgspec.Struct, omit_defaults=True):
    """A train at a station or a halt, whether it stops or not."""

    place: str
    track: str
    call: int | None
    arrival: float
    departure: float | None = None
    came_by: str = ""
    leaves_by: str = ""
    """Each is a line, or the track that leads to the plant's boundary."""
    passed: bool = False


class Standing(msgspec.Struct, omit_defaults=True):
    """The orders and the news that stand for a train."""

    automatic: bool = True
    holds: set[str] = set()
    """The stations. An empty name stands for any signal."""
    tracks: dict[str, str] = {}
    cancelled_at: set[str] = set()
    """The berths from which a person cancelled its route."""
    late: tuple[int, float] | None = None
    """A call that it is known to leave late, and by how much."""
    offered_at: float | None = None
    ready_at: float | None = None
    """When it will have turned round, if another train has formed it."""
    entry: str = ""
    """The berth to which a train with no timetable is offered."""
    by: tuple[str, ...] = ()
    goes_after: set[str] | None = None
    """Once it has waited too long, the only trains that may still go before it."""


@dataclass(eq=False, repr=False)
class TrainRecord:
    number: str
    stock: RollingStock
    booked: BookedTrain | None = None
    placeholder: bool = False
    state: TrainState = TrainState.EXPECTED
    standing: Standing = field(default_factory=Standing)
    forms: TrainRecord | None = None
    formed_from: TrainRecord | None = None
    grants: list[Grant] = field(default_factory=list)
    path: list[PathSection] = field(default_factory=list)
    """The sections of those legs, in order."""
    tail: int = 0
    head: int = -1
    """Both are places in `path`. The head is at -1 until the train has been seen."""
    made: int = 0
    """How many calls it will have made at the end of its last leg."""
    seen_at: float = 0.0
    unseen_since: float | None = None
    stuck_since: float | None = None
    """Since when it has been its turn, with something other than a train in its way."""
    history: list[Passing] = field(default_factory=list)
    gates: set[str] = field(default_factory=set)
    """Those of the legs that it has left behind."""
    waits: Reason | None = None
    arrivals: list[float] = field(default_factory=list)
    departures: list[float] = field(default_factory=list)
    """As booked, but for a delay of which word has come."""

    def __post_init__(self) -> None:
        self.reckon_times()

    def __repr__(self) -> str:
        return self.number

    def reckon_times(self) -> None:
        calls = self.booked.calls if self.booked else ()
        self.arrivals = [call.arrival for call in calls]
        self.departures = [call.departure for call in calls]
        if self.standing.late and (call := self.standing.late[0]) < len(calls):
            self.departures[call] += self.standing.late[1]

    @property
    def berth(self) -> Berth | None:
        """Where its number is."""
        if not self.grants:
            return None
        return (self.path[self.head].grant if self.head >= 0 else self.grants[0]).hop.leg.target

    @property
    def limit(self) -> Berth | None:
        """Where it will stop if nothing more is done for it."""
        return self.grants[-1].hop.leg.target if self.grants else None

    @property
    def ahead(self) -> list[Grant]:
        """The legs whose signals it has yet to pass."""
        entered = self.grants.index(self.path[self.head].grant) if self.head >= 0 else 0
        return self.grants[entered + 1 :]

    @property
    def is_inside_its_berth(self) -> bool:
        """The last that it has been given."""
        berth = self.limit
        return (
            berth is not None and not self.ahead and self.path[self.tail].section in berth.sections
        )

    def try_to_form(self, later: TrainRecord) -> None:
        ours, theirs = self.booked, later.booked
        is_next = ours and theirs and theirs.departure - ours.arrival < LONGEST_LAYOVER_S
        if ours and theirs and is_next and ours.could_form(theirs) and not later.formed_from:
            self.forms, later.formed_from = later, self

    def with_those_it_forms(self) -> Iterator[TrainRecord]:
        train: TrainRecord | None = self
        while train:
            yield train
            train = train.forms

    def is_held_at(self, berth: Berth | None, leg: TrackLeg) -> bool:
        holds = self.standing.holds
        if not holds or berth is None or leg.route is None:
            return False
        return "" in holds or (berth.area in holds and leg.leaves(berth.area))

    def has_passed(self, gate: str) -> bool:
        return gate in self.gates or any(grant.hop.leg.gate == gate for grant in self.grants)

    def grant(self, hop: Hop, progress: GrantProgress) -> Grant:
        stands = hop.network.stands
        before = self.grants[-1].after if self.grants else stands.nowhere
        after, _ = stands.after(before, hop.leg, self.stock.length)
        self.grants.append(grant := Grant(hop, self.made, before, after, progress))
        self.path += (PathSection(section, grant, n) for n, section in enumerate(hop.leg.sections))
        self.made, self.stuck_since, self.standing.goes_after = hop.made, None, None
        return grant

    def withdraw(self, grant: Grant) -> None:
        """Takes back that leg, and all that follow it."""
        del self.grants[self.grants.index(grant) :]
        self.path = [spot for spot in self.path if spot.grant in self.grants]
        self.made = grant.made

    def leave_berths(self, state: TrainState) -> None:
        self.grants, self.path, self.tail, self.head = [], [], 0, -1
        self.state, self.unseen_since, self.stuck_since, self.waits = state, None, None, None

    def holds(self) -> int:
        """All that it stands on or has been given, as resources."""
        if not self.grants:
            return 0
        numbers, mask = self.grants[0].hop.network.resources, self.grants[-1].after.mask
        for section, grant, _ in self.path[self.tail :]:
            mask |= 1 << numbers[section]
            if line := grant.hop.leg.line:
                mask |= 1 << numbers[line]
        return mask
