"""Gives each crossing its regime."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from consenso.base.names import Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.logic.rules.crossings.attended import attended_crossing
from consenso.logic.rules.crossings.automatic_line import automatic_crossings
from consenso.logic.rules.crossings.barriers import Gate
from consenso.logic.rules.crossings.calling import Calls
from consenso.logic.rules.crossings.line_works import LineWorks
from consenso.logic.rules.crossings.release import treadle_release
from consenso.logic.rules.crossings.station import station_crossing
from consenso.logic.rules.crossings.train_announced import announces_itself, half_barriers
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.crossings.schema import Link, Working
from consenso.plant.layout import Crossing


def work_crossings(frame: Frame, signalling: Signalling) -> None:
    layout = frame.plant.layout
    by_line: dict[str, list[Crossing]] = defaultdict(list)
    for ref, crossing in layout.crossings.items():
        unlinked = ref.area not in layout.lines and crossing.options.link is not Link.SAFETY
        if unlinked or crossing.working in (Working.TIMETABLE, Working.ON_SIGHT):
            gate = Gate(frame.room.circuit(ref, Working=crossing.working))
            gate.watch(rule="PRO-4" if unlinked else "ATT-14")
        elif ref.area in layout.lines:
            by_line[ref.area].append(crossing)
        else:
            station_crossing(frame, crossing)
    for crossings in by_line.values():
        line = LineWorks(frame, signalling, Calls(frame))
        automatic_crossings(
            line, [crossing for crossing in crossings if crossing.working is Working.AUTOMATIC]
        )
        _others(
            line, [crossing for crossing in crossings if crossing.working is not Working.AUTOMATIC]
        )
        line.requests.write()


def _others(line: LineWorks, crossings: Sequence[Crossing]) -> None:
    frame = line.frame
    self_announced = [
        crossing
        for crossing in crossings
        if any(announces_itself(frame.plant, s) for s in line.sides(crossing))
    ]
    tracks = dict.fromkeys(track for crossing in self_announced for track in crossing.offsets)
    in_alarm = {track: frame.blocks[track].circuit.relay("CrossingInAlarm") for track in tracks}
    released = {track: treadle_release(frame, track, in_alarm[track]) for track in tracks}
    alarms: dict[Ref, list[Expr]] = defaultdict(list)
    for crossing in crossings:
        regime = half_barriers if crossing.working is Working.HALF_BARRIERS else attended_crossing
        alarm = regime(line, crossing, released)
        for track in crossing.offsets:
            alarms[track].append(alarm)
    for track, relay in in_alarm.items():
        frame.blocks[track].circuit.rung(relay, any_of(alarms[track]), rule="ATT-14")
