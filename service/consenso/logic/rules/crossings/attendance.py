"""The attendance panel (PLA-14): an attendant closes a failed crossing, and confirms it.

The confirmation stands in for the barriers' detection. It serves every train until the release
indication, so reopening without that takes the station's written authorisation.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.barriers import Gate
from consenso.logic.rules.keys import authorisation

_WAYS = {
    "Indications": "about-attend-by-indications",
    "Timetable": "about-attend-by-timetable",
    "TrainByTrain": "about-attend-by-train",
}


class Attendance:
    def __init__(self, gate: Gate, line_empty: Sequence[Guard]) -> None:
        self._gate = gate
        circuit: Circuit = gate.circuit
        self._modes = modes = {name: circuit.relay(f"AttendedBy{name}") for name in _WAYS}
        was_attended = circuit.rung("WasAttended", any_of(modes.values()), rule="PLA-14")
        is_attended = circuit.guard(was_attended, "crossing-no-attendant", rule="PLA-14")
        begun: dict[str, Expr] = {}

        def alone() -> Guard:
            """Two commands in one scan would undo each other, and leave it unattended."""
            return circuit.guard(~any_of(begun.values()), "crossing-changing-hands", rule="PLA-14")

        for name, about in _WAYS.items():
            begun[name] = circuit.command(
                f"AttendBy{name}",
                about,
                [circuit.guard(~modes[name], "crossing-attended-already", rule="PLA-14"), alone()],
                rule="PLA-14",
            )
        ended = circuit.command(
            "EndAttendance", "about-end-attendance", [is_attended, alone()], rule="PLA-14"
        )
        for name, relay in modes.items():
            others = any_of(on for other, on in begun.items() if other != name)
            circuit.latch(relay, begun[name], reset=ended | others, rule="PLA-14")
        self.attended = any_of(modes.values())
        self.by_timetable = modes["Timetable"] | modes["TrainByTrain"]
        written = authorisation(circuit)
        declared = (circuit.declaration("NoTrainOnLine", "about-no-train-on-line"),)
        self.reopens = circuit.command(
            "AuthoriseReopening",
            "about-authorise-reopening",
            [
                is_attended,
                *circuit.declared(declared, rule="PLA-14"),
                circuit.guard(written.relay, "needs-authorisation", rule="PLA-14"),
                *line_empty,
            ],
            rule="PLA-14",
            arguments=(*declared, written),
        )
        arrives = self.attended & ~was_attended & ~gate.open
        self._found_closed = circuit.latch(
            "FoundClosed", arrives, reset=self.reopens | ~self.attended, rule="PLA-14"
        )
        self.confirmed = circuit.relay("Confirmed")
        circuit.show_choice("Attendance", dict(modes), "None", "about-attendance")

    def work(self, needed: Expr, void: Expr, may_rise: Expr) -> list[Guard]:
        """`needed` is the trains' call for closure. Gives what else holds the barriers down."""
        circuit, by_panel = self._gate.circuit, self._modes["Indications"]
        key = circuit.input("ConfirmClosed", "about-confirm-closed-key")
        # A key left turned, or one that comes back with its module, confirms nothing.
        was_normal = circuit.relay("ConfirmKeyNormal")
        turned = circuit.rung("ConfirmKeyTurned", key & was_normal, rule="PLA-14")
        circuit.rung(was_normal, ~key & circuit.live, rule="PLA-14")
        wanted = needed | self._found_closed
        stands = key & ((by_panel & wanted) | self.by_timetable) & ~void & ~self.reopens
        confirmed = circuit.rung(self.confirmed, (turned | self.confirmed) & stands, rule="PLA-14")

        announced = by_panel & needed
        was_wanted = circuit.relay("WasWanted")
        done = self._gate.open & ~key
        circuit.rung(was_wanted, by_panel & (wanted | (was_wanted & ~done)), rule="PLA-14")
        released = was_wanted & ~wanted
        for name, condition, about in (
            ("AnnounceLight", announced, "about-announce-light"),
            ("AnnounceBell", announced & ~confirmed, "about-announce-bell"),
            ("ReleaseLight", released, "about-release-light"),
            ("ReleaseBell", released & key, "about-release-bell"),
            ("ConfirmLamp", confirmed, "about-confirm-lamp"),
        ):
            output = circuit.output(name, about, permits=not name.startswith("Announce"))
            lamp = circuit.rung(output, condition, rule="PLA-14")
            circuit.show(name, lamp, about)
        return [
            circuit.guard(~confirmed, "crossing-confirmed-closed", rule="PLA-14"),
            circuit.guard(~self._found_closed, "crossing-found-closed", rule="PLA-14"),
            circuit.guard(~self.attended | may_rise, "crossing-worked-by-attendant", rule="PLA-14"),
        ]
