"""Turns a plant into its program. The order of the steps here is the order of the scan.

Keys and consents come before the routes, so that a route sees this scan's keys, and a key the
locks of the last. Signals come last, and see everything.
"""

from __future__ import annotations

from collections import defaultdict

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.kernel.declarations import Logic
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.against_direction import against_direction
from consenso.logic.rules.block.entries import note_entries
from consenso.logic.rules.block.imbalance import disconnect_receivers
from consenso.logic.rules.block.line_ends import LineEnds
from consenso.logic.rules.block.manual import manual_block
from consenso.logic.rules.block.out_of_service import out_of_service
from consenso.logic.rules.block.overlaps import keep_overlaps_on_lines
from consenso.logic.rules.block.train_memory import remember_train
from consenso.logic.rules.cabins import cabin_consents
from consenso.logic.rules.controller import supervise_controller
from consenso.logic.rules.crossings.works import work_crossings
from consenso.logic.rules.crossings.wrong_line import bar_departures
from consenso.logic.rules.editions import LATEST, Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.link import link_stations
from consenso.logic.rules.route_setting import add_track_conditions, drive_points, lock_routes
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.signalling import Signalling
from consenso.logic.rules.switch_out import SwitchOut
from consenso.logic.rules.tcl import flank_exclusion
from consenso.logic.rules.traps import guard_traps
from consenso.logic.split.joined import Joined, joined
from consenso.logic.split.share import share_of
from consenso.plant.areas import hosts
from consenso.plant.crossings.schema import Working
from consenso.plant.model import Plant
from consenso.plant.schema import SignalKind
from consenso.plant.sighting import ahead_of_signal


def build_logic(plant: Plant, edition: Edition = LATEST) -> Logic:
    """The plant's rungs, with every terminal, indication, alarm and command."""
    if plant.area is None:
        return _build(plant, edition, linked=False).logic()
    return share_of(_build(plant, edition, linked=True), hosts(plant), plant.area)


def build_linked(plant: Plant, stages: int = 2) -> Joined:
    """Every station's share in one program, with the links between them modelled as rungs."""
    return joined(_build(plant, LATEST, linked=True), hosts(plant), stages)


@collector_paused()
def _build(plant: Plant, edition: Edition, linked: bool) -> RelayRoom:
    room = RelayRoom()
    for ref, module in plant.all_modules.items():
        live = room.module(ref, module.serves)
        room.circuit(ref).alarm("Lost", ~live, "alarm-no-fresh-data", rule="GEN-1")
    supervise_controller(room, plant)
    frame = Frame(room, plant, edition)
    for route in frame.routes.values():
        add_track_conditions(frame, route)
    signalling = Signalling(room, plant, frame.routes, frame.blocks, edition)
    _work_double_lines(frame)
    handshakes = link_stations(frame) if linked else []
    _work_stations(frame, signalling)
    if edition >= Edition.SECOND:
        keep_overlaps_on_lines(frame, signalling)
        guard_traps(frame)
    _work_manual_blocks(frame, signalling)
    _exclude_flanks(frame)
    lock_routes(frame)
    for handshake in handshakes:
        handshake.write()
    drive_points(frame)
    for track, block in frame.blocks.items():
        block.turn()
        note_entries(block)
        remember_train(room, block, LineEnds(block, frame), edition)
        disconnect_receivers(block, plant.layout.tracks[track])
        for way, departures in block.departures.items():
            for route in departures:
                route.conditions += block.consents(way)
    work_crossings(frame, signalling)
    signalling.clear_signals()
    frame.unseen.write()
    return room


def _work_double_lines(frame: Frame) -> None:
    crossings = frame.plant.layout.crossings.values()
    for track, block in frame.blocks.items():
        workings = {one.working for one in crossings if track in one.offsets}
        if block.block.reversible_double:
            out_of_service(frame.room, block)
            if workings:
                against_direction(frame.room, block)
        elif block.block.double and Working.AUTOMATIC in workings:
            bar_departures(block)


def _work_stations(frame: Frame, signalling: Signalling) -> None:
    for name, station in frame.plant.stations.items():
        key = SwitchOut(frame.room, frame.plant, station) if station.through_runs else None
        if key:
            frame.switched_out[name] = key.out
        routes = [frame.routes[ref] for ref in station.routes]
        levers = cabin_consents(frame.room, station, routes, frame.switched_out[name])
        if key:
            key.take_commands(frame.routes, frame.sections, levers)
            key.carry_trains(frame, signalling)
            for ref, points in frame.points.items():
                if ref.area == name:
                    points.throw_guards.append(key.attended())


def _work_manual_blocks(frame: Frame, signalling: Signalling) -> None:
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


def _exclude_flanks(frame: Frame) -> None:
    flanked: dict[Ref, list[RouteCircuit]] = defaultdict(list)
    run_over: dict[Ref, list[RouteCircuit]] = defaultdict(list)
    for one in frame.routes.values():
        for ref in frame.plant.tcl_points(one.route):
            flanked[ref].append(one)
        for ref in one.route.points:
            run_over[ref].append(one)
    for ref, routes in flanked.items():
        flank_exclusion(frame.room, frame.points[ref], routes, run_over[ref], frame.edition)
