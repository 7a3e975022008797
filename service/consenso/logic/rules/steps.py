"""The steps that write a plant's rungs. Their order in `STEPS` is the order of the scan.

Keys and consents come before the routes, so that a route sees this scan's keys, and a key the
locks of the last. Signals come last, and see everything.

A step that adds a guard must come before the step that writes it into a rung. If it does not, the
build stops with an error (`logic/sealing.py`).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.against_direction import against_direction
from consenso.logic.rules.block.manual import manual_block
from consenso.logic.rules.block.out_of_service import out_of_service
from consenso.logic.rules.block.overlaps import keep_overlaps_on_lines
from consenso.logic.rules.block.sidings import SidingCircuit, work_sidings
from consenso.logic.rules.block.works import equip_blocks, work_blocks
from consenso.logic.rules.blocking import offer_blocks
from consenso.logic.rules.cabins import cabin_consents
from consenso.logic.rules.changed_parts import hold_changed_parts
from consenso.logic.rules.controller import supervise_controller
from consenso.logic.rules.crossings.works import work_crossings
from consenso.logic.rules.crossings.wrong_line import bar_departures
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.link import Handshake, link_stations
from consenso.logic.rules.route_setting import add_track_conditions, drive_points, lock_routes
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.all_stop import offer_all_stop
from consenso.logic.rules.signals.signalling import Signalling
from consenso.logic.rules.swinging.works import SwingWorks
from consenso.logic.rules.switch_out import SwitchOut
from consenso.logic.rules.tcl import flank_exclusion
from consenso.logic.rules.traps import guard_traps
from consenso.logic.sealing import Gathered, Late
from consenso.plant.crossings.schema import Working
from consenso.plant.model import Plant
from consenso.plant.schema import SignalKind
from consenso.plant.sighting import ahead_of_signal


class Worksite:
    """A program while it is being written."""

    frame = Late[Frame]()
    signalling = Late[Signalling]()
    sidings = Late[list[SidingCircuit]]()
    swings = Late[SwingWorks]()

    def __init__(self, plant: Plant, edition: Edition, linked: bool) -> None:
        self.plant, self.edition, self.linked = plant, edition, linked
        self.room = RelayRoom()
        self.handshakes = Gathered[Handshake]("handshakes", "the plant")

    def __str__(self) -> str:
        return "the plant"


RuleStep = Callable[[Worksite], None]


def _date_equipment(site: Worksite) -> None:
    layout = site.plant.layout
    by_hand = (ref for ref, points in layout.points.items() if points.by_hand)
    newer = (*by_hand, *layout.derailers, *layout.sidings)
    site.room.editions = dict.fromkeys(newer, Edition.THIRD)


def _watch_modules(site: Worksite) -> None:
    for ref, module in site.plant.all_modules.items():
        live = site.room.module(ref, module.serves)
        site.room.circuit(ref).alarm("Lost", ~live, "alarm-no-fresh-data", rule="GEN-1")


def _supervise_controller(site: Worksite) -> None:
    supervise_controller(site.room, site.plant, site.edition)
    site.room.forgot = any_of(
        condition
        for ref, element in site.room.elements.items()
        if ref.kind is Kind.CONTROLLERS
        for alarm in ("StateDamaged", "PlantChanged")
        for condition, _ in element.indications[alarm].cases
    )


def _lay_track(site: Worksite) -> None:
    site.frame = Frame(site.room, site.plant, site.edition)


def _add_track_conditions(site: Worksite) -> None:
    add_track_conditions(site.frame)


def _put_up_signals(site: Worksite) -> None:
    frame = site.frame
    site.signalling = Signalling(site.room, site.plant, frame.routes, frame.blocks, frame.edition)


def _offer_restrictions(site: Worksite) -> None:
    if site.edition >= Edition.THIRD:
        offer_all_stop(site.frame, site.signalling, site.linked)
        offer_blocks(site.frame, site.signalling)
        hold_changed_parts(site.frame)


def _link_stations(site: Worksite) -> None:
    if site.linked:
        site.handshakes += link_stations(site.frame)


def _keep_overlaps_on_lines(site: Worksite) -> None:
    if site.edition >= Edition.SECOND:
        keep_overlaps_on_lines(site.frame, site.signalling)


def _guard_traps(site: Worksite) -> None:
    if site.edition >= Edition.SECOND:
        guard_traps(site.frame)


def _work_double_lines(site: Worksite) -> None:
    frame = site.frame
    crossings = frame.plant.layout.crossings.values()
    for track, block in frame.blocks.items():
        workings = {crossing.working for crossing in crossings if track in crossing.offsets}
        if block.block.reversible_double:
            out_of_service(frame.room, block)
            if workings:
                against_direction(frame.room, block)
        elif block.block.double and Working.AUTOMATIC in workings:
            bar_departures(block)


def _equip_blocks(site: Worksite) -> None:
    site.sidings = equip_blocks(site.frame)


def _work_sidings(site: Worksite) -> None:
    work_sidings(site.sidings)


def _work_stations(site: Worksite) -> None:
    frame, signalling = site.frame, site.signalling
    for name, station in frame.plant.stations.items():
        key = SwitchOut(frame.room, frame.plant, station) if station.through_runs else None
        if key:
            frame.switched_out[name] = key.out
        routes = [frame.routes[ref] for ref in station.routes]
        levers = cabin_consents(frame.room, station, routes, frame.switched_out[name])
        if key:
            key.take_commands(frame, levers)
            key.carry_trains(frame, signalling)
            for ref, points in frame.points.items():
                if ref.area == name:
                    points.throw_guards.append(key.attended())


def _ask_for_keys(site: Worksite) -> None:
    for wired in site.frame.routes.values():
        keyed = site.plant.tcl_points(wired.route)
        for ref, lie in wired.route.all_points.items():
            if ref not in keyed:
                wired.signal_guards += site.frame.points[ref].for_signal(lie)


def _give_possessions(site: Worksite) -> None:
    for ref, zone in site.frame.zones.items():
        zone.write(site.frame.switched_out[ref.area])


def _work_manual_blocks(site: Worksite) -> None:
    frame, signalling = site.frame, site.signalling
    layout = frame.plant.layout
    distants: dict[Ref | None, list[Ref]] = defaultdict(list)
    for ref, signal in layout.signals.items():
        if signal.kind is SignalKind.DISTANT:
            distants[ahead_of_signal(layout, signal).signal].append(ref)
    for track, block in frame.blocks.items():
        for way in block.instruments:
            home = block.block.homes[way]
            watched = [home, *distants[home]] if layout.lines[track.area].short else []
            heads = [signalling.heads[ref] for ref in watched]
            manual_block(frame.room, block, way, signalling.routes_from[home], heads)


def _guard_swings(site: Worksite) -> None:
    site.swings = SwingWorks(site.frame, site.signalling)


def _exclude_flanks(site: Worksite) -> None:
    frame = site.frame
    flanked: dict[Ref, list[RouteCircuit]] = defaultdict(list)
    run_over: dict[Ref, list[RouteCircuit]] = defaultdict(list)
    for route in frame.routes.values():
        for ref in frame.plant.tcl_points(route.route):
            flanked[ref].append(route)
        for ref in route.route.points:
            run_over[ref].append(route)
    for ref, routes in flanked.items():
        flank_exclusion(frame.room, frame.points[ref], routes, run_over[ref], frame.edition)


def _lock_routes(site: Worksite) -> None:
    lock_routes(site.frame)


def _shake_hands(site: Worksite) -> None:
    for handshake in site.handshakes:
        handshake.write()


def _swing_overlaps(site: Worksite) -> None:
    site.swings.write()


def _drive_points(site: Worksite) -> None:
    drive_points(site.frame)


def _work_blocks(site: Worksite) -> None:
    work_blocks(site.frame)


def _work_crossings(site: Worksite) -> None:
    work_crossings(site.frame, site.signalling)


def _clear_signals(site: Worksite) -> None:
    site.signalling.clear_signals()


def _remember_unseen_trains(site: Worksite) -> None:
    site.frame.unseen.write()


STEPS: tuple[RuleStep, ...] = (
    _date_equipment,
    _watch_modules,
    _supervise_controller,
    _lay_track,
    _add_track_conditions,
    _put_up_signals,
    _work_double_lines,
    _link_stations,
    _equip_blocks,
    _offer_restrictions,
    _work_stations,
    _ask_for_keys,
    _give_possessions,
    _keep_overlaps_on_lines,
    _guard_traps,
    _work_sidings,
    _work_manual_blocks,
    _guard_swings,
    _exclude_flanks,
    _lock_routes,
    _shake_hands,
    _swing_overlaps,
    _drive_points,
    _work_blocks,
    _work_crossings,
    _clear_signals,
    _remember_unseen_trains,
)
