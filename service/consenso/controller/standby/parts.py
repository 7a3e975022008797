"""What the two ends of the stream, and the daemon that switches between them, all work with."""

from __future__ import annotations

from dataclasses import dataclass, field

from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.cluster import Cluster
from consenso.controller.standby.inheritance import Inheritance
from consenso.controller.standby.mirrored import MirroredMachine
from consenso.controller.standby.roster import Member, PairRoster
from consenso.controller.standby.succession import Succession
from consenso.controller.standby.wire import WireRefused
from consenso.protocol.pair import Partner
from consenso.protocol.pair_settings import PairSettings

ETCD_SILENCE_NS = 2_000_000_000
"""Shorter silences are those of etcd choosing a leader of its own."""


@dataclass
class PairParts:
    name: str
    """The roster's key in etcd."""
    settings: PairSettings
    member: Member
    succession: Succession
    cluster: Cluster
    engine: MirroredMachine
    io: PlantIo
    neighbours: Neighbourhood
    control: Control
    feed: Feed
    own: Partner
    partner: Partner | None = None
    inheritance: Inheritance = field(default_factory=Inheritance)

    @property
    def has_recent_scan(self) -> bool:
        """Whether the active daemon's last scan that reached us is new enough to carry on from."""
        return self.inheritance.gap_s() < self.settings.takeover_limit

    def key_for(self, roster: PairRoster) -> bytes:
        if bool(self.settings.link_key) == bool(roster.key):
            raise WireRefused("only one of the two daemons has a link key")
        return self.settings.link_key or roster.key.encode()

    def etcd_trouble(self) -> str:
        """Empty while etcd answers."""
        is_fine = self.succession.known.is_recent(fence_clock_ns(), ETCD_SILENCE_NS)
        return "" if is_fine else self.cluster.trouble
