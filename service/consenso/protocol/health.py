"""How the controller is doing, as plain facts. The gateway makes statistics and words of them."""

from __future__ import annotations

from consenso.base.chores import ChoreReport
from consenso.kernel.scan import Disagreement
from consenso.protocol.fields import Strict, Tagged


class ModuleHealth(Strict, frozen=True):
    live: bool
    age_ns: int | None
    """Of its newest inputs. None if it has never answered."""


class LinkHealth(Strict, frozen=True):
    trouble: str
    """As the log has it. Empty while the link is live."""
    age_ns: int | None


class HealthReport(Tagged, frozen=True):
    modules: dict[str, ModuleHealth] = {}
    links: dict[str, LinkHealth] = {}
    """By the neighbour."""
    rejected_frames: dict[str, int] = {}
    """By the fault. Empty if there are no links."""
    gateway_restarts: int = 0
    dropped_events: int = 0
    second_channel_trouble: str = ""
    """Why the logic runs on one channel. Empty if it runs on two."""
    disagreement: Disagreement | None = None
    """The latest between the channels, if there has been one since the daemon started."""
    disagreed_at: float = 0.0
    """When, in seconds since the epoch."""
    disagreements: int = 0

    @property
    def channels(self) -> int:
        return 1 if self.second_channel_trouble else 2


class ChoresReport(Tagged, frozen=True):
    """Apart from the health report, since making that is itself a chore that can fail."""

    chores: dict[str, ChoreReport]


class ScanTimes(Tagged, frozen=True):
    """When each tick's scan since the last report woke and ended, by the monotonic clock."""

    times_ns: tuple[tuple[int, int], ...]
    follows_on: bool
    """False if scans before these were left out, because no gateway took them."""
