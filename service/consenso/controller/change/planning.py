"""Boils a comparison down to the numbers that the controller needs."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from msgspec.structs import replace

from consenso.base.collector import collector_paused
from consenso.base.names import Kind, Ref
from consenso.base.reasons import reason
from consenso.controller.change.comparing import compare_named
from consenso.controller.change.forms import NamedProgram
from consenso.controller.change.uses import RENEWED, Uses, locks_of, restrictions_of
from consenso.kernel.declarations import Logic
from consenso.kernel.image import Image, Site
from consenso.kernel.ladder import Expr, Relay, any_of
from consenso.kernel.ladder.expr import Constant, Not, Parallel, Series
from consenso.kernel.ladder.tables import RungKind
from consenso.protocol.change_plan import (
    NEW,
    Alternatives,
    ChangePlan,
    PlannedArea,
    PlannedLoss,
    PlannedUse,
)
from consenso.protocol.holding import PARTS_HELD, RESTRICTION_LOST, UNCHECKED

RULE = "GEN-3"


@collector_paused()
def plan_change(old: Image, new: Image, written_by: tuple[Logic, str] | None = None) -> ChangePlan:
    """`written_by` is the program that the state really comes from, with its fingerprint.

    Give it after an upgrade, with `old` built from the old plant under the new rules. Then only
    what the plant changes counts as changed.
    """
    before = NamedProgram(old.logic)
    after = before if new is old else NamedProgram(new.logic)
    stored = NamedProgram(written_by[0]) if written_by else before
    old_timers = _timers(stored)
    plan = ChangePlan(
        old_fingerprint=written_by[1] if written_by else old.fingerprint,
        new_fingerprint=new.fingerprint,
        slots=tuple(stored.slots.get(name, NEW) for name in after.names),
        timers=tuple(old_timers.get(name, NEW) for name in _timers(after)),
    )
    return plan if new is old else _Planner(old, new, before, after, stored).complete(plan)


def _timers(program: NamedProgram) -> dict[str, int]:
    """In the order of their indexes."""
    tables = program.tables
    rungs = zip(tables.operands, tables.targets, tables.kinds, strict=True)
    timers = sorted((index, coil) for index, coil, kind in rungs if kind == RungKind.TIMER)
    return {program.names[coil]: index for index, coil in timers}


class _Planner:
    def __init__(
        self,
        old: Image,
        new: Image,
        before: NamedProgram,
        after: NamedProgram,
        stored: NamedProgram,
    ) -> None:
        self._old, self._new = old, new
        self._before, self._after, self._stored = before, after, stored
        self._change = compare_named(old, new, before, after)
        self._uses = Uses(before, old.site)

    def complete(self, plan: ChangePlan) -> ChangePlan:
        change, old, new = self._change, self._old.site, self._new.site
        uses, losses = tuple(self._planned_uses()), tuple(self._planned_losses())
        touched = {each.area for group in (uses, losses, change.added) for each in group}
        areas = {area: self._planned_area(area) for area in sorted(touched)}
        held = {slot for use in uses for slot in use.holds or ()}
        held.update(*(loss.holds for loss in losses), *(area.holds for area in areas.values()))
        hosts_differ = any(
            old.host(name) != new.host(name) for name in old.lines.keys() & new.lines
        )
        return replace(
            plan,
            added=_paths(change.added),
            removed=_paths(change.removed),
            changed=_paths(sorted((*change.changed, *change.rewired))),
            uses=uses,
            losses=losses,
            areas=areas,
            held_alarms={
                slot: self._alarms(self._after.names[slot].partition("/")[0], PARTS_HELD)
                for slot in sorted(held)
            },
            new_restrictions={
                name: slot
                for name, slot in self._after.slots.items()
                if name.endswith(RENEWED) and name not in self._before.slots
            },
            is_reshared=old.area != new.area or (new.area is not None and hosts_differ),
        )

    def _planned_uses(self) -> Iterator[PlannedUse]:
        change, before = self._change, self._before
        dropped: dict[Ref | None, list[Expr]] = defaultdict(list)
        for name in sorted(change.dropped & before.slots.keys()):
            dropped[before.owner(name)].append(before.logic.program.relays[before.slots[name]])
        touched = {*change.must_be_idle, *change.added}
        rewired, elements = set(change.rewired), self._new.logic.elements | before.logic.elements
        for ref in sorted(touched.union(filter(None, dropped))):
            uses = list(self._uses.of(ref, elements[ref].properties)) if ref in touched else []
            # A daemon that starts has dropped every output, so moved wires can mislead nobody.
            holds = None if ref in rewired else self._holds_for(ref)
            for code, condition in (*uses, ("in-use", any_of(dropped[ref]))):
                if when := self._alternatives(condition):
                    yield PlannedUse(when, reason(code, RULE, ref), ref.area, holds)

    def _planned_losses(self) -> Iterator[PlannedLoss]:
        change = self._change
        for ref in (*change.removed, *change.relays):
            kept = self._new.logic.elements.get(ref)
            for name in restrictions_of(ref):
                is_lost = kept is None or name not in kept.indications
                if is_lost and (when := self._alternatives(self._uses.shows(ref, name))):
                    freed = self._no_longer_reading.get(ref, ())
                    holds = self._holding((*freed, *self._added_around(ref.area)))
                    yield PlannedLoss(when, ref.path, name, ref.area, holds)

    def _planned_area(self, area: str) -> PlannedArea:
        changed = (ref for ref in self._change.changed if ref.area == area)
        tracks = (ref for ref in self._new.logic.elements if ref[:2] == (area, Kind.BLOCKS))
        added = self._added_around(area)
        standing = any_of(
            self._uses.shows(controller, alarm)
            for controller in _controllers(self._old.site, area)
            for alarm in (PARTS_HELD, RESTRICTION_LOST)
        )
        return PlannedArea(
            holds=self._holding((*added, *changed, *tracks)),
            lost_alarms=self._alarms(area, RESTRICTION_LOST),
            unresumed=self._alternatives(standing),
            new_holds=self._holding(added),
        )

    def _added_around(self, area: str) -> list[Ref]:
        """Those of the area. If it is gone, it may have been renamed, so then all."""
        site = self._new.site
        is_gone = area not in site.stations and area not in site.lines
        return [ref for ref in self._change.added if is_gone or ref.area == area]

    def _holds_for(self, ref: Ref) -> tuple[int, ...]:
        """What a start picks up, so that nothing that this element protected is left open."""
        if ref.kind is Kind.SIGNALS:
            return self._holding(self._uses.routes_from(ref))
        held = self._holding(self._no_longer_reading.get(ref, ()))
        locks = locks_of(self._after, ref)
        if locks != locks_of(self._before, ref):
            # Where its train is in the new route cannot be known, so all of that is locked.
            held += tuple(sorted(self._after.slots[name] for name in locks))
        return held

    @cached_property
    def _no_longer_reading(self) -> dict[Ref | None, set[Ref]]:
        """For each element, those that had a contact of it which they have no longer."""
        found: dict[Ref | None, set[Ref]] = defaultdict(set)
        for reader in self._change.relays:
            had, has = (
                {program.names[slot] for slot in program.contacts(program.members[reader])}
                for program in (self._before, self._after)
            )
            for name in had - has:
                # Routes pass their key's use on to each other, which protects nothing.
                if not name.endswith("/KeyUsed"):
                    found[self._before.owner(name)].add(reader)
        return found

    def _holding(self, elements: Iterable[Ref]) -> tuple[int, ...]:
        return self._new_slots(ref.member(UNCHECKED) for ref in elements)

    def _alarms(self, area: str, name: str) -> tuple[int, ...]:
        return self._new_slots(ref.member(name) for ref in _controllers(self._new.site, area))

    def _new_slots(self, names: Iterable[str]) -> tuple[int, ...]:
        slots = self._after.slots
        return tuple(sorted({slots[name] for name in names if name in slots}))

    def _alternatives(self, network: Expr, is_inverted: bool = False) -> Alternatives:
        """Over the stored relays. One that their program lacked is dropped."""
        match network:
            case Not(term):
                return self._alternatives(term, not is_inverted)
            case Relay() if network.name in self._stored.slots:
                return ((2 * self._stored.slots[network.name] + is_inverted,),)
            case Series(terms) | Parallel(terms):
                parts = [self._alternatives(term, is_inverted) for term in terms]
                if isinstance(network, Parallel) != is_inverted:
                    return tuple(itertools.chain(*parts))
                return tuple(sum(choice, ()) for choice in itertools.product(*parts))
        conducts = isinstance(network, Constant) and network.value
        return ((),) if conducts != is_inverted else ()


def _controllers(site: Site, area: str) -> list[Ref]:
    """That of the station which answers for the area, or else those of every station."""
    stations = [site.host(area)] if site.host(area) in site.own_stations else site.own_stations
    return [Ref(str(station), Kind.CONTROLLERS, "interlocking") for station in stations]


def _paths(elements: Iterable[Ref]) -> tuple[str, ...]:
    return tuple(ref.path for ref in elements)
