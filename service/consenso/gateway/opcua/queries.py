"""The methods that only read: why an element is as it is, and the relays of its rungs."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from asyncua.ua import Variant, VariantType

from consenso.base.names import Ref
from consenso.gateway.view import View
from consenso.gateway.why.explanation import explain
from consenso.kernel.ladder import Relay
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.rungs import Count, Latch, Rung


def _owner(name: str) -> str:
    return "/".join(name.split("/")[:3])


class Queries:
    def __init__(self, view: View) -> None:
        self._view = view

    def why(self, element: Ref) -> list[Variant]:
        found = explain(self._view.logic, element, self._view.relays)
        rows = [(str(cause), cause.element, cause.rule, cause.message) for cause in found]
        return [Variant([row[at] for row in rows], VariantType.String) for at in range(4)]

    def relays(self, element: Ref) -> list[Variant]:
        found = dict.fromkeys(self._own_relays.get(element.path, ()))
        for rung in self._own_rungs.get(element.path, ()):
            networks = (
                (rung.condition, rung.reset) if isinstance(rung, Latch) else (rung.condition,)
            )
            found |= dict.fromkeys(relay for network in networks for relay in contacts(network))
        return [
            Variant([relay.name for relay in found], VariantType.String),
            Variant([bool(self._view.relays[relay.slot]) for relay in found], VariantType.Boolean),
        ]

    @cached_property
    def _own_relays(self) -> dict[str, list[Relay]]:
        found = defaultdict(list)
        for relay in self._view.logic.program.relays:
            found[_owner(relay.name)].append(relay)
        return found

    @cached_property
    def _own_rungs(self) -> dict[str, list[Rung]]:
        found = defaultdict(list)
        for rung in self._view.logic.program.rungs:
            written = rung.counter if isinstance(rung, Count) else rung.coil
            found[_owner(written.name)].append(rung)
        return found
