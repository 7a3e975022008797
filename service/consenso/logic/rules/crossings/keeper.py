"""A keeper's key, and the consent or inteso that it gives for one train (ATT-2 to ATT-6).

It counts only in this order: the train is announced, the key is seen normal, the key is turned.
In wiring SPL8 each post has its own pair, and the two states are the line's two polarities, CA and
CB. In SPL9 the posts share a request line, relay F picks up if the key is normal, and the post's
own line carries the grant.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.crossings.triggers import terminal
from consenso.logic.rules.frame import Frame
from consenso.logic.sealing import Gathered
from consenso.plant.crossings.distances import INTESO_DELAY_S, Timing
from consenso.plant.crossings.schema import Wiring
from consenso.plant.crossings.sides import Side, waiver_sections
from consenso.plant.layout import Heading

KEY_SEEN_NORMAL_S = 5.0


def side_element(frame: Frame, side: Side) -> Circuit:
    """What the station sees of one way over a crossing."""
    ref, (track, way) = side.crossing.ref, side.heading
    own = Ref(ref.area, Kind.CONSENTS, f"{ref.id}-{track.id}-{way}")
    return frame.room.circuit(own, Crossing=ref)


class RequestLines:
    """The outputs that carry announcements to the posts."""

    def __init__(self) -> None:
        self._lines: dict[tuple[Heading, Ref | None], tuple[Circuit, Relay, Gathered[Expr]]] = {}

    def send(self, circuit: Circuit, side: Side, called: Expr) -> None:
        shared = side.crossing.options.wiring is Wiring.SPL9
        key = side.heading, None if shared else circuit.ref
        if key not in self._lines:
            name = "CommonRequest" if shared else "Request"
            about = "about-common-request" if shared else "about-post-request"
            output = circuit.output(terminal(name, side.heading), about, permits=False)
            self._lines[key] = circuit, output, Gathered("calls", output.name)
        self._lines[key][2].append(called)

    def write(self) -> None:
        for circuit, output, calls in self._lines.values():
            circuit.rung(output, any_of(calls), rule="ATT-5")


@dataclass(frozen=True)
class Key:
    protector: Protector
    called: Expr
    normal: Expr
    turned: Expr


def read_key(circuit: Circuit, protector: Protector, called: Expr) -> Key:
    side = protector.side

    def contact(name: str, about: str) -> Relay:
        return circuit.input(terminal(name, side.heading), about)

    if side.crossing.options.wiring is Wiring.SPL8:
        ca = contact("CA", "about-spl8-key-normal")
        cb = contact("CB", "about-spl8-key-turned")
        return Key(protector, called, ca & ~cb, cb & ~ca)
    cycle = contact("F", "about-spl9-cycle")
    grant = contact("Grant", "about-spl9-key-turned")
    return Key(protector, called, cycle & ~grant, cycle & grant)


def keeper_keys(
    frame: Frame, circuit: Circuit, keys: Sequence[Key], closed: Sequence[Sequence[Guard]]
) -> list[Guard]:
    """For each key, that it has given. `closed` is what each needs of the barriers."""
    given, ringing = [], []
    for key, needs in zip(keys, closed, strict=True):
        heading, shown = key.protector.side.heading, side_element(frame, key.protector.side)
        ready = circuit.relay(terminal("Ready", heading))
        unused = key.called & ~key.protector.passed & circuit.live
        circuit.rung(ready, unused & (ready | key.normal), rule="ATT-4")
        other = any_of(k.turned for k in keys if k.protector.side.heading == heading.reversed)
        turned = ready & key.turned & ~other & all_of(guard.holds for guard in needs)
        relay = circuit.rung(terminal("Given", heading), turned, rule="ATT-2" if needs else "ATT-3")
        if needs:
            given.append(circuit.guard(relay, "crossing-no-consent", rule="ATT-2"))
        else:
            given.append(circuit.guard(relay, "crossing-no-inteso", rule="ATT-3"))
        stale = key.called & ~ready & ~key.normal & circuit.live & ~key.protector.passed
        stuck = circuit.timer(
            terminal("KeyNotBack", heading), stale, KEY_SEEN_NORMAL_S, rule="ATT-4"
        )
        shown.alarm("KeyNotNormal", stuck, "alarm-keeper-key-not-normal", rule="ATT-4")

        cancelled = (
            key.protector.shows_proceed
            if key.protector.side.crossing.options.train_triggered
            else FALSE
        )
        announced = key.called & ~cancelled
        light = circuit.output(
            terminal("KeeperLight", heading), "about-keeper-light", permits=False
        )
        ringing.append(circuit.rung(light, announced & ~key.turned, rule="ATT-1"))
        shown.show("Announced", announced, "about-train-announced-this-way")
        shown.show("KeeperLight", light, "about-keeper-light-lit")
        shown.show("Given", relay, "about-keeper-consent-stands")
    bell = circuit.output("KeeperBell", "about-keeper-bell", permits=False)
    circuit.show(
        "KeeperBell", circuit.rung(bell, any_of(ringing), rule="ATT-1"), "about-keeper-bell-rings"
    )
    return given


def delay_after_inteso(frame: Frame, circuit: Circuit, protector: Protector, given: Expr) -> None:
    """ATT-6: 20 s where the distance is short, unless no train is near the signal as it comes."""
    side, layout = protector.side, frame.plant.layout
    short = {
        ref: distance
        for ref, distance in side.distances.items()
        if distance.timing is not Timing.INTESO
    }
    if not short:
        return
    waited = circuit.timer(terminal("Waited", side.heading), given, INTESO_DELAY_S, rule="ATT-6")
    arrives = circuit.rising(terminal("IntesoArrives", side.heading), given, rule="ATT-6")
    for ref, measured in short.items():
        signal = layout.signals[frame.plant.routes[ref].origin if ref in frame.routes else ref]
        sections = waiver_sections(layout, signal, measured.waiver)
        waived: Expr = FALSE
        if sections and measured.by_points is Timing.INTESO:
            clear = all_of(frame.sections[section].settled for section in sections)
            clear &= all_of(guard.holds for guard in frame.unseen.none_near(sections))
            waived = circuit.latch(f"Waived.{ref}", arrives & clear, reset=~given, rule="ATT-6")
        protector.require_of(
            ref,
            circuit.guard(
                waited | waived | ~given,
                "crossing-inteso-too-recent",
                rule="ATT-6",
                seconds=f"{INTESO_DELAY_S:g}",
            ),
        )
