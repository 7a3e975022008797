"""Whether a command would be accepted now, and what it would need for that."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Ref
from consenso.gateway.why.steps import SEPARATOR, WhyStep, step
from consenso.kernel.declarations import Command, Guard, ValueType
from consenso.kernel.ladder.expr import conducts

_SEALED = "key-sealed"


def objections(command: Command, relays: Sequence[int], leaving_out: str = "") -> list[Guard]:
    """The guards that would refuse it, with its seal broken and its arguments given."""
    given = {argument.relay.slot for argument in command.arguments if argument.name != leaving_out}

    def level(slot: int) -> int:
        return slot in given or relays[slot]

    guards = (guard for guard in command.guards if guard.reason.code != _SEALED)
    return [guard for guard in guards if not conducts(guard.holds, level)]


def procedure(
    code: str, rule: str, about: Ref, command: Command | None, relays: Sequence[int]
) -> list[WhyStep]:
    """The advice to give that command, if it exists and nothing would refuse it."""
    if command is None or objections(command, relays):
        return []
    needed = [given for given in command.arguments if objections(command, relays, given.name)]
    seal = next((guard.element for guard in command.guards if guard.reason.code == _SEALED), None)
    advice = step(
        about,
        code,
        rule,
        command=command.name,
        on=command.element.path,
        key=seal.path if seal else "",
        declare=SEPARATOR.join(given.name for given in needed if given.type is ValueType.BOOLEAN),
        write=SEPARATOR.join(given.name for given in needed if given.type is ValueType.TEXT),
    )
    return [advice]
