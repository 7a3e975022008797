"""A route's tests of what its signal needs: with each thing broken, it must be at stop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from consenso.base.names import Ref
from consenso.engineering.sheets.route_crossings import crossing_trials
from consenso.engineering.sheets.setting import RouteSetting, is_track_circuit
from consenso.engineering.sheets.trials import (
    SheetTrial,
    StepEntry,
    at_stop,
    command,
    expect,
    fault,
    holds,
    mend,
    refused,
    trial,
)
from consenso.plant.layout import STARTING_KINDS
from consenso.plant.schema import Lie
from consenso.plant.swings import OverlapWay

_OVERLAPS = ("First", "Second", "Third", "Fourth")


def condition_trials(own: RouteSetting) -> Iterator[SheetTrial]:
    route = own.route
    yield from _sections(own)
    yield from _points(own, route.all_points)
    yield from _flank_signals(own, route.flank_signals)
    yield from _own_signals(own)
    yield from _overlaps(own)
    yield from crossing_trials(own)
    yield from _consents(own)
    yield own.drops("The operator stops the signal", "RTE-4", command("Stop", own.signal))


def unproved(own: RouteSetting) -> Iterator[str]:
    """The entries of the control table that no test can break."""
    layout, route = own.plant.layout, own.route
    for ref in own.plant.sections_needed(route):
        if ref in layout.undetected:
            yield f"Section {ref.id} has no track circuit."
    for ref in route.all_points:
        if not layout.points[ref].detected:
            yield f"Points {ref.id} have no detection."
    for ref in route.flank_signals:
        if not layout.signals[ref].proved:
            yield f"Flank signal {ref.id} has no proving."
    for way, name in zip(own.plant.swings.get(route.ref, ()), _OVERLAPS, strict=False):
        if _swings_to(own, way) is None:
            yield f"No throw of facing points leads to the {name.lower()} overlap."


def _lost(own: RouteSetting, condition: str, rule: str, name: str, on: Ref) -> SheetTrial:
    """The signal drops, and does not clear by itself when the fault is gone (RTE-4)."""
    stays = holds(at_stop(own.signal), 2 * own.practice.settling)
    steps = fault(name, on), expect(at_stop(own.signal)), mend(name, on), stays
    return trial(condition, rule, *steps, from_set=True)


def _sections(own: RouteSetting) -> Iterator[SheetTrial]:
    route = own.route
    lies = route.with_each_overlap[0].all_points
    for ref in own.detected(own.plant.sections_needed(route)):
        if ref in route.sections:
            what, rule = "Section", "ACE-10" if route.is_train else "RTE-1"
        elif ref in route.overlap.sections:
            what, rule = "Overlap section", "ACE-3"
        else:
            yield _lost(own, f"Block section {ref.id} becomes occupied", "RTE-1", "occupied", ref)
            continue
        yield _lost(own, f"{what} {ref.id} becomes occupied", rule, "occupied", ref)
        if route.line and ref in own.plant.blocks[route.line.track].sections:
            continue
        # The test above could pass merely because the route took that for its train.
        occupied = [*own.throw(lies), *own.consents(), fault("occupied", ref)]
        cleared, settling = mend("occupied", ref), own.practice.settling
        steps = (
            *occupied,
            *own.ask(),
            own.never(),
            cleared,
            holds(at_stop(own.signal), 2 * settling),
        )
        yield trial(f"{what} {ref.id} is occupied already", rule, *steps)
        # Barriers take longer than the section does to settle, and would hide the wait.
        if not own.crossings and is_track_circuit(own.plant, ref):
            waits = holds(at_stop(own.signal), settling / 2)
            steps = *occupied, cleared, own.set_route(), waits, own.clears()
            yield trial(f"{what} {ref.id} has only just cleared", rule, *steps)


def _role(own: RouteSetting, points: Ref) -> tuple[str, str]:
    if points in own.route.points:
        return "Points", "RTE-1"
    in_overlap = any(points in each.overlap.points for each in own.route.with_each_overlap)
    return ("Overlap points", "ACE-2") if in_overlap else ("Flank points", "RTE-3")


def _points(own: RouteSetting, lies: Mapping[Ref, Lie]) -> Iterator[SheetTrial]:
    for ref, lie in lies.items():
        machine, (what, rule) = own.plant.layout.points[ref], _role(own, ref)
        if not machine.detected:
            continue
        loss = "key no longer shows" if machine.by_hand else "detection is lost"
        yield _lost(own, f"{what} {ref.id}: the {loss}", rule, "no_detection", ref)
        if ref in own.route.points and not machine.by_hand:
            both = fault("contradictory", ref)
            yield own.drops(f"{what} {ref.id} are detected both ways", "GEN-1", both)
        if not machine.by_hand:
            yield trial(
                f"{what} {ref.id} do not go {lie}",
                rule,
                *own.throw({ref: lie.opposite}),
                fault("jammed", ref),
                *own.consents(),
                *own.ask(),
                own.never(),
                expect({ref: {"ThrowFailed": True}}, own.practice.points_throw),
            )


def _flank_signals(own: RouteSetting, signals: Iterable[Ref]) -> Iterator[SheetTrial]:
    for ref in signals:
        if own.plant.layout.signals[ref].proved:
            condition = f"Flank signal {ref.id} is not proved at stop"
            yield _lost(own, condition, "RTE-3", "no_detection", ref)


def _own_signals(own: RouteSetting) -> Iterator[SheetTrial]:
    route, signals = own.route, own.plant.layout.signals
    layout = own.plant.layout
    facing_back = (
        signal
        for run in route.path.runs
        for signal in layout.signals_facing(run.heading.reversed, STARTING_KINDS)
        if layout.berth(signal) in route.sections
    )
    for signal in (signals[route.destination], *facing_back) if route.run_out else ():
        if signal.proved:
            condition = f"Starting signal {signal.ref.id} is not proved at stop"
            yield _lost(own, condition, "ACE-6", "no_detection", signal.ref)
    if signals[own.signal].bracket and route.speed is not None:
        yield _lost(own, "The upper head is out", "ACE-6", "upper_head_out", own.signal)
    if signals[own.signal].proved and not signals[own.signal].lamps:
        alarm = expect({own.signal: {"AspectFailed": True}}, own.practice.aspect_proving + 1)
        dark = fault("lights_out", own.signal)
        yield trial("The signal goes dark", "RTE-7", dark, alarm, from_set=True)


def _overlaps(own: RouteSetting) -> Iterator[SheetTrial]:
    """The route takes its first overlap, and a throw of facing points swings it (EQP-9)."""
    layout = own.plant.layout
    for way, name in zip(own.plant.swings.get(own.route.ref, ()), _OVERLAPS, strict=False):
        if (swings := _swings_to(own, way)) is None:
            continue
        locked: dict[Ref, dict[str, object]] = {
            ref: {"Position": lie.title(), "Locked": True} for ref, lie in way.points.items()
        }
        taken = holds({own.route.ref: {"Overlap": name}, **locked, **at_stop(own.signal, False)})
        breaks = {
            "becomes occupied": [fault("occupied", ref) for ref in own.detected(way.sections)],
            "lose detection": [
                fault("no_detection", ref) for ref in way.points if layout.points[ref].detected
            ],
            "is not proved at stop": [
                fault("no_detection", ref)
                for ref in way.flank_signals
                if layout.signals[ref].proved
            ],
        }
        for words, steps in breaks.items():
            for step in steps:
                condition = f"{name} overlap: {step['on'].id} {words}"
                yield own.drops(condition, "EQP-9", *swings, taken, step)


def _swings_to(own: RouteSetting, wanted: OverlapWay) -> list[StepEntry] | None:
    """None if no throws lead there. Each swings to the first overlap that has the points so."""
    ways = own.plant.swings[own.route.ref]
    taken, steps = ways[0], list[StepEntry]()
    for _ in ways:
        if taken is wanted:
            return steps
        lies = wanted.points
        thrown = next((p for p in wanted.facing if taken.points.get(p) is lies[p].opposite), None)
        if thrown is None:
            break
        taken = next(way for way in ways if way.points.get(thrown) is lies[thrown])
        name = _OVERLAPS[ways.index(taken)]
        steps += [
            command(f"Throw{lies[thrown].title()}", thrown),
            expect({own.route.ref: {"Overlap": name}}, own.practice.points_throw + 1),
        ]
    return None


def _consents(own: RouteSetting) -> Iterator[SheetTrial]:
    route, cabins = own.route, own.cabin_consents()
    for given in cabins:
        ref, others = given["on"], [step for step in cabins if step is not given]
        barred = refused("SetRoute", route.ref, "ACE-13", ref)
        yield trial(
            f"Consent {ref.id} is not given", "ACE-13", *others, *own.block_consent(), barred
        )
        yield own.drops(f"Consent {ref.id} is withdrawn", "ACE-13", command("Withdraw", ref))
    if asking := own.block_consent()[:1]:
        steps = *cabins, *asking, *own.announcement(), own.set_route(), own.never()
        yield trial("The block consent is not given", "BLK-3", *steps)
    for ref, siding in own.plant.layout.sidings.items():
        if route.line and siding.heading.track == route.line.track:
            yield _lost(
                own, f"The key of siding {ref.id} no longer shows", "EQP-3", "no_detection", ref
            )
