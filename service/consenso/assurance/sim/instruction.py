"""What every instruction to the simulator has in common."""

from __future__ import annotations

from collections.abc import Callable, Collection

from consenso.assurance.sim.world import World
from consenso.base.files.validation import Entry
from consenso.base.names import Ref
from consenso.base.problems import Mistake, suggest

Action = Callable[[], None]


class Instruction(Entry):
    def prepare(self, world: World) -> Action:
        """Checks the names against the layout. Both this and the action may raise Mistake."""
        raise NotImplementedError


def find(name: str, known: Collection[Ref], what: str) -> Ref:
    for ref in known:
        if ref.is_named(name):
            return ref
    raise Mistake(f"there is no {what} '{name}'", suggest(name, map(str, known)))
