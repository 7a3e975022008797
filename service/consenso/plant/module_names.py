"""Finds the entries that name one and the same I/O module.

A small station and its line are wired to one module. Each area keeps its own name for it, so that
its alarms and NodeIds are the same however it is wired.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping

from consenso.base.names import Ref
from consenso.kernel.wiring.modules import spelled_plainly
from consenso.plant.module_schema import ModuleEntry
from consenso.plant.source import Source

_PLACE_KEYS = {"address", "serial"}
"""These agree already, though their spelling may not."""


def takes_its_owner_s_address(entry: ModuleEntry, ref: Ref, owner: Ref | None) -> bool:
    has_own = entry.address or entry.serial or entry.pushed
    return not has_own and owner is not None and owner.area != ref.area


def names_of_each(
    source: Source,
    entries: Mapping[Ref, ModuleEntry],
    owners: Mapping[Ref, Ref],
    implied: Collection[Ref],
) -> dict[Ref, tuple[Ref, ...]]:
    """For each entry, all that name its module, in the plant's order.

    `implied` are those of areas that list no module.
    """
    at_place: dict[object, list[Ref]] = defaultdict(list)
    for ref, entry in entries.items():
        if takes_its_owner_s_address(entry, ref, owners.get(ref)):
            entry = entries[owners[ref]]
        where = entry.serial or entry.address
        at_place[(spelled_plainly(where), entry.unit) if where else ref].append(ref)
    names: dict[Ref, tuple[Ref, ...]] = {}
    for refs in at_place.values():
        is_sound = _report_accidents(source, refs, owners, implied)
        names |= {ref: tuple(refs) if is_sound else (ref,) for ref in refs}
    return names


def with_shared_keys(
    source: Source, entries: Mapping[Ref, ModuleEntry], names: tuple[Ref, ...]
) -> dict[Ref, ModuleEntry]:
    """The entries of one module, each with what any of them says of it."""
    stated: dict[str, Ref] = {}
    for ref in names:
        for key in sorted(entries[ref].model_fields_set - {"serves", "part_of"}):
            first = stated.setdefault(key, ref)
            differs = getattr(entries[first], key) != getattr(entries[ref], key)
            if differs and key not in _PLACE_KEYS:
                message = f"it is the same module as {first}, which has another '{key}'"
                source.report(ref, message, "State it once, or use another address or unit.", key)
    shared = {key: getattr(entries[ref], key) for key, ref in stated.items()}
    # One watchdog needs one heartbeat. It goes by the name that asked for it.
    beating = next((ref for ref in names if entries[ref].heartbeat), None)
    return {
        ref: entries[ref].model_copy(update=shared | {"heartbeat": ref == beating}) for ref in names
    }


def _report_accidents(
    source: Source, refs: list[Ref], owners: Mapping[Ref, Ref], implied: Collection[Ref]
) -> bool:
    """Whether the user can have meant these entries for one module."""
    problems_before = len(source.document.problems)
    first_in: dict[str, Ref] = {}
    default = next((ref for ref in refs if ref in implied), None)
    for ref in refs:
        if first_in.setdefault(ref.area, ref) != ref:
            message = f"module {first_in[ref.area]} has the same address and unit"
            mend = "Give each its own address or unit. An area names a module once."
            source.report(ref, message, mend, "address")
        elif default not in (None, ref, owners.get(ref)):
            message = f"module {default} has the same address and unit, by default"
            mend = "Choose another port. To share the module, list it in that area too."
            source.report(ref, message, mend, "address")
    return len(source.document.problems) == problems_before
