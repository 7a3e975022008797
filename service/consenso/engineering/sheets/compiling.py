"""Gathers the tests into sheets, and keeps those that a change needs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.engineering.sheets.crossing_alarms import equipment_trials
from consenso.engineering.sheets.crossing_passage import Passages
from consenso.engineering.sheets.route_conditions import condition_trials, unproved
from consenso.engineering.sheets.route_locking import (
    locking_trials,
    release_trials,
    setting_trial,
    starts_with_a_clear_approach,
    takes_a_train,
)
from consenso.engineering.sheets.setting import RouteSetting
from consenso.engineering.sheets.trials import CheckSheet, SheetTrial, elements_in
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant
from consenso.plant.route import Route


@collector_paused()
def sheets_of(plant: Plant) -> list[CheckSheet]:
    routes, crossings = plant.offered_routes.values(), plant.layout.crossings.values()
    return [
        *(_route_sheet(plant, route) for route in routes),
        *(_crossing_sheet(plant, crossing) for crossing in crossings),
    ]


def _route_sheet(plant: Plant, route: Route) -> CheckSheet:
    own = RouteSetting(plant, route)
    untested = list(unproved(own))
    if not starts_with_a_clear_approach(own):
        untested.append("Cancelling at once: its approach is not proved clear from the start.")
    if not takes_a_train(own):
        untested.append("Release behind a train: there is no room to stand one at both ends.")
    return CheckSheet(
        route.ref,
        f"Route {route.ref}: {route.kind} route from {route.origin.id} to {route.destination.id}",
        own.clear(),
        [setting_trial(own), *condition_trials(own), *locking_trials(own), *release_trials(own)],
        untested,
        frozenset([plant.blocks[route.line.track].ref] if route.line else []),
    )


def _crossing_sheet(plant: Plant, crossing: Crossing) -> CheckSheet:
    passages = Passages(plant, crossing)
    return CheckSheet(
        crossing.ref,
        f"Crossing {crossing.ref}: {crossing.working.replace('_', ' ')}",
        [],
        [*equipment_trials(plant, crossing), *passages.trials],
        passages.untested,
    )


def needed_after(
    old: Iterable[CheckSheet], new: Iterable[CheckSheet], altered: Set[Ref]
) -> list[CheckSheet]:
    """The tests that are new or differ, and those that work an `altered` element."""
    before = {sheet.subject: sheet for sheet in old}
    kept = (
        replace(sheet, trials=list(_needed(before.get(sheet.subject), sheet, altered)))
        for sheet in new
    )
    return [sheet for sheet in kept if sheet.trials]


def _needed(old: CheckSheet | None, new: CheckSheet, altered: Set[Ref]) -> Iterator[SheetTrial]:
    if old is None or not altered.isdisjoint({new.subject, *new.relies_on}):
        yield from new.trials
        return
    passed = {
        (row.condition, _unordered(old.steps(replace(trial, rows=[row]))))
        for trial in old.trials
        for row in trial.rows
    }
    for trial in new.trials:
        rows = [
            row
            for row in trial.rows
            if (row.condition, _unordered(new.steps(replace(trial, rows=[row])))) not in passed
            or not altered.isdisjoint(elements_in(row.steps))
        ]
        if rows:
            yield replace(trial, rows=rows)


def _unordered(value: object) -> object:
    """The order of some steps follows the plant file's, and that is no change."""
    if isinstance(value, dict):
        return frozenset((key, _unordered(item)) for key, item in value.items())
    return frozenset(map(_unordered, value)) if isinstance(value, list) else value
