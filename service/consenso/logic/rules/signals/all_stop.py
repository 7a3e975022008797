"""DEG-8: one key puts every signal of a station, or of a line, to stop.

It is one more condition of each signal, which the call-on needs too, so it touches no lock. A
line's key also holds the signals that lead onto the line, which may have none of its own.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.layout import SELF_CLEARING_KINDS


def offer_all_stop(frame: Frame, signalling: Signalling, linked: bool) -> None:
    room, plant = frame.room, frame.plant
    lifted: dict[str, Guard] = {}
    for area in (*plant.stations, *plant.layout.lines):
        keys = [room.circuit(Ref(area, Kind.KEYS, "AllStop"))]
        # With a daemon at each station, a line's own key is at only one of its ends.
        keys += [
            room.circuit(Ref(station, Kind.KEYS, f"AllStop-{area}"), acts_on=area)
            for station in (_far_stations(frame, area) if linked else ())
        ]
        lifted[area] = _take_commands(keys)
    for route in frame.routes.values():
        onto = [route.route.line.track.area] if route.route.line else []
        for area in (route.route.origin.area, *onto):
            route.conditions.append(Condition(lifted[area]))
            route.signal_guards.append(lifted[area])
    for ref, head in signalling.heads.items():
        if head.signal.kind in SELF_CLEARING_KINDS:
            signalling.line_guards[ref].append(lifted[ref.area])


def _far_stations(frame: Frame, line: str) -> list[str]:
    blocks = (block for track, block in frame.plant.blocks.items() if track.area == line)
    ends = dict.fromkeys(end.station for block in blocks for end in block.ends.values())
    return [station for station in ends if station != frame.plant.host(line)]


def _take_commands(keys: Sequence[Circuit]) -> Guard:
    """The first key holds the relay. Gives the guard that holds while it is lifted."""
    own = keys[0]
    active = own.relay("Active")
    stopped = any_of(
        key.command("StopAll", "about-stop-all", rule="DEG-8", restricts=True) for key in keys
    )
    guards = [
        own.guard(active, "all-stop-not-in-force", rule="DEG-8"),
        own.guard(~stopped, "all-stop-being-given", rule="DEG-8"),
    ]
    lift = any_of(key.command("Lift", "about-lift-all-stop", guards, rule="DEG-8") for key in keys)
    own.latch(active, stopped, reset=lift, rule="DEG-8")
    for key in keys:
        key.alarm("AllStopped", active, "alarm-all-stopped", rule="DEG-8", edition=Edition.THIRD)
    return own.guard(~active, "all-stop-in-force", rule="DEG-8")
