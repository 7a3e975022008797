"""Where each polled module is reached, once the settings have moved some."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence

from consenso.base.addresses import Address
from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.kernel.wiring.channels import Cell, Channel
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.modules import Module, SerialLine, line_name, spelled_plainly


def reached_at(module: Module, moved: Mapping[str, Address]) -> Address | SerialLine | None:
    """A module with several names is moved by any of them."""
    given = {name: moved[name] for name in map(str, module.names) if name in moved}
    if len({spelled_plainly(address) for address in given.values()}) > 1:
        raise UsageError(
            f"modules: {' and '.join(given)} are one module, and cannot be at two addresses. "
            "Give one of them, or part them in the plant file."
        )
    return next(iter(given.values()), module.address)


def require_apart(wirings: Sequence[ModuleWiring], moved: Mapping[str, Address]) -> None:
    """Modules that are moved to one address and unit would read and write each other's wires."""
    users: dict[tuple[str, int, Cell], list[tuple[Ref, Channel]]] = defaultdict(list)
    for wiring in wirings:
        if address := reached_at(wiring.module, moved):
            place = line_name(address), wiring.module.unit
            for channel in wiring.channels:
                users[*place, channel.cell].append((wiring.module.device, channel))
    for (line, unit, (table, at)), here in users.items():
        for (first, ours), (second, theirs) in itertools.combinations(here, 2):
            if first != second and _clash(ours, theirs):
                raise UsageError(
                    f"modules: {first} and {second} would both be unit {unit} at {line}, and both "
                    f"use {table} {at}. If they are one module, give them one address in the "
                    "plant file."
                )


def _clash(first: Channel, second: Channel) -> bool:
    """Only inputs can share a register, since one is written whole."""
    has_own_bits = None not in (first.bit, second.bit) and first.bit != second.bit
    return not has_own_bits or any(first.use) or any(second.use)
