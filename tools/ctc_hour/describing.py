"""Holds the CTC's numbers against the simulator's trains."""

from __future__ import annotations

import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from consenso.assurance.sim.reports import TrainReport
from consenso.base.names import Kind, Ref
from consenso.dispatching.track.legs import Berth, TrackLeg

GRACE_S = 10.0
"""The two are read at different moments, and a berth learns of a train only once it has settled."""


@dataclass
class NumberCheck:
    berths: Mapping[str, Berth]
    seen: set[str] = field(default_factory=set)
    comparisons: int = 0
    longest_wrong_s: float = 0.0
    lost: dict[str, str] = field(default_factory=dict)
    """By number, how it was wrong when that had lasted too long."""
    _wrong_since: dict[str, float] = field(default_factory=dict)

    def compare(
        self, now: float, trains: Sequence[TrainReport], shown: Mapping[str, Sequence[str]]
    ) -> None:
        places = {number: berth for berth, numbers in shown.items() for number in numbers}
        real = {train.id: train for train in trains if train.sections}
        self.seen |= real.keys()
        self.comparisons += len(real)
        wrong = {
            number: f"is shown in {places[number]}, and is not on the plant"
            for number in places.keys() - real.keys()
        }
        for number, train in real.items():
            if number not in places or not self._is_in(train, self.berths[places[number]]):
                berth = places.get(number, "no berth")
                wrong[number] = f"is on {', '.join(train.sections)}, and is shown in {berth}"
        self._wrong_since = {number: self._wrong_since.get(number, now) for number in wrong}
        for number, since in self._wrong_since.items():
            self.longest_wrong_s = max(self.longest_wrong_s, now - since)
            if now - since > GRACE_S and number not in self.lost:
                self.lost[number] = wrong[number]
                print(f"{time.strftime('%T')} {number} {wrong[number]}", file=sys.stderr)

    def pause(self) -> None:
        """The CTC is dead, and shows nothing."""
        self._wrong_since.clear()

    def _is_in(self, train: TrainReport, berth: Berth) -> bool:
        """A number steps to the next berth as its train passes a signal."""
        if train.next_signal == berth.signal.path:
            return True
        # A berth with no signal, and a train that has just changed ends, go by their sections.
        ways_in = () if berth.signal.kind is Kind.SIGNALS else self._legs_to(berth)
        sections = {*berth.sections, *(section for leg in ways_in for section in leg.sections)}
        is_unsignalled = train.next_signal is None or train.speed_kmh == 0
        return is_unsignalled and not sections.isdisjoint(map(Ref.from_path, train.sections))

    def _legs_to(self, berth: Berth) -> list[TrackLeg]:
        return [
            leg for origin in self.berths.values() for leg in origin.legs if leg.target is berth
        ]
