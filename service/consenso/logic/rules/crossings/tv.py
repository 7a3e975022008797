"""The TV consent (PLA-16), and its keys for when the TV has failed (PLA-17)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Argument, Duty, Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.announcement import Announcement
from consenso.logic.rules.crossings.barriers import Barriers
from consenso.logic.rules.crossings.exclusion import for_one_train
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import Seal, authorisation, authorised_if
from consenso.plant.blocks import BlockEnd
from consenso.plant.layout import Heading


@dataclass(frozen=True)
class _Post:
    """A station that has the monitor."""

    given: Expr
    removed: Expr
    limited: Expr


def tv_consent(
    frame: Frame,
    barriers: Barriers,
    protectors: Sequence[Protector],
    tracks: Sequence[Announcement],
    attended: Expr,
    excluded: Mapping[Ref, Expr],
) -> None:
    """`excluded` is Ecs PLL, by departure."""
    crossing = protectors[0].side.crossing
    ends = frame.plant.blocks[next(iter(crossing.offsets))].ends
    monitors = {way: end for way, end in ends.items() if end.station in crossing.options.tv}
    posts = {}
    for way, end in monitors.items():
        starts = any(
            protector.routes for protector in protectors if protector.side.heading.direction is way
        )
        given = _cs_tv(frame, barriers, end, tracks)
        removed = _tex_tv(frame, _key(frame, end, "TexTV", crossing.ref), end, attended)
        limited: Expr = FALSE
        if starts and len(monitors) == 1:
            limited = _g_tv(_key(frame, end, "GTV", crossing.ref))
        posts[way] = _Post(given, removed, limited)
    for protector in protectors if posts else ():
        way = protector.side.heading.direction
        post = posts.get(way) or posts[way.opposite]
        given = post.given if way in posts else post.given & ~post.limited
        waived = dict(excluded)
        if way not in posts:
            _indicate(frame, protector.side.heading, crossing.ref, given)
            for ref, on in _e_tv(frame, protector).items():
                waived[ref] = waived.get(ref, FALSE) | on
        guard = barriers.circuit.guard(
            given | post.removed, "crossing-no-tv-consent", rule="PLA-16"
        )
        protector.require([guard], waived)


def _key(frame: Frame, end: BlockEnd, name: str, crossing: Ref) -> Circuit:
    return frame.room.circuit(end.key(name, crossing), crossing.area, Crossing=crossing)


def _speed_order(key: Circuit) -> Argument:
    return key.declaration("SpeedOrder", "about-speed-order")


def _cs_tv(frame: Frame, barriers: Barriers, end: BlockEnd, tracks: Sequence[Announcement]) -> Expr:
    circuit = barriers.circuit
    key = _key(frame, end, "CsTV", circuit.ref)
    picture = circuit.input(f"PictureGood.{end.station}", "about-picture-good")
    given = key.relay("Given")
    seen = key.declaration("CrossingClear", "about-crossing-clear")
    order = _speed_order(key)
    granted = key.command(
        "CsTV",
        "about-cs-tv",
        [
            key.guard(barriers.closure & ~given, "key-no-request-waiting", rule="PLA-16"),
            *(g.under("PLA-16") for g in barriers.secured()[:2]),
            key.guard(picture | order.relay, "key-no-picture", rule="PLA-17"),
            key.guard(
                seen.relay | order.relay, "needs-declaration", rule="PLA-16", declaration=seen.name
            ),
        ],
        rule="PLA-16",
        arguments=(seen, order),
    )
    key.latch(given, granted, reset=~barriers.closure, rule="PLA-16")
    asked = barriers.closure & ~given
    monitor = circuit.output(f"MonitorOn.{end.station}", "about-turn-monitor-on")
    circuit.rung(monitor, asked, rule="PLA-16")
    first_trains = [
        key.latch(
            f"FirstTrain.{number}",
            granted & order.relay,
            reset=~given | any_of(track.detectors.passage.values()),
            rule="PLA-17",
        )
        for number, track in enumerate(tracks, 1)
    ]
    key.show_choice("Lamp", {"White": given, "FlashingWhite": asked}, "Off", "about-key-lamp")
    key.show("Bell", asked, "about-tv-bell")
    key.show("Monitor", monitor, "about-monitor-on")
    key.show("SpeedOrder", any_of(first_trains), "about-first-train-speed-order")
    key.alarm("PictureLost", ~picture, "alarm-picture-lost", rule="PLA-17")
    return given


def _standing(key: Circuit, active: Relay, operated: Expr, name: str) -> Expr:
    restored = key.command(
        f"Restore{name}",
        "about-restore-key",
        [key.guard(active, "key-not-operated", rule="PLA-17")],
        rule="PLA-17",
        duty=Duty.SEALED if name == "TexTV" else Duty.ORDINARY,
        restricts=name == "TexTV",
    )
    key.latch(active, operated, reset=restored, rule="PLA-17")
    key.show("Active", active, "about-key-operated")
    return active


def _g_tv(key: Circuit) -> Expr:
    active = key.relay("Active")
    operated = key.command(
        "GTV",
        "about-g-tv",
        [key.guard(~active, "key-already-operated", rule="PLA-17")],
        rule="PLA-17",
        restricts=True,
    )
    return _standing(key, active, operated, "GTV")


def _tex_tv(frame: Frame, key: Circuit, end: BlockEnd, attended: Expr) -> Expr:
    active = key.relay("Active")
    seal, order, written = Seal(key), _speed_order(key), authorisation(key)
    operated = seal.command(
        key,
        "TexTV",
        "about-tex-tv",
        [
            key.guard(
                order.relay | attended, "needs-declaration", rule="PLA-17", declaration=order.name
            ),
            authorised_if(key, frame.switched_out[end.station], written, rule="PLA-17"),
            key.guard(~active, "key-already-operated", rule="PLA-17"),
        ],
        rule="PLA-17",
        optional=(order,),
        references=(written,),
    )
    seal.count(operated)
    key.show("CalledFor", attended & ~active, "about-key-called-for")
    key.show("SpeedOrder", active & ~attended, "about-every-train-speed-order")
    return _standing(key, active, operated, "TexTV")


def _indicate(frame: Frame, heading: Heading, crossing: Ref, given: Expr) -> None:
    if end := frame.plant.blocks[heading.track].ends.get(heading.direction):
        ref = Ref(end.station, Kind.CONSENTS, f"TV-{end.side.id}-{crossing.id}")
        shown = frame.room.circuit(ref, crossing.area, Crossing=crossing)
        shown.show("Given", given, "about-tv-consent-stands")


def _e_tv(frame: Frame, protector: Protector) -> dict[Ref, Expr]:
    if not protector.routes:
        return {}
    crossing = protector.side.crossing.ref
    end = protector.block.block.ends[protector.side.heading.direction]
    key = frame.room.circuit(end.key("ETV", crossing), Crossing=crossing)
    seal = Seal(key)

    def command(guards: list[Guard]) -> Expr:
        operated = seal.command(
            key,
            "ETV",
            "about-e-tv",
            guards,
            rule="PLA-17",
            declarations=(_speed_order(key),),
        )
        seal.count(operated)
        return operated

    name = f"TVExcluded.{crossing.id}"
    excluded = for_one_train(key, name, protector.routes, command, rule="PLA-17")
    key.show("Active", any_of(excluded.values()), "about-operated-for-departure")
    return excluded
