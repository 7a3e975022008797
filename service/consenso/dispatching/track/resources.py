"""Numbers for all that one train can keep from another."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.base.names import Ref
from consenso.plant.layout import Heading

Resource = Ref | Heading | None
"""A section, a route, or a line track in one direction. None is a resource that nobody holds."""


class Resources(dict[Resource, int]):
    def __missing__(self, resource: Resource) -> int:
        self[resource] = number = len(self)
        return number

    def mask(self, resources: Iterable[Resource]) -> int:
        return sum({1 << self[resource] for resource in resources if resource is not None})
