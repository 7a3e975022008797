"""Commands on their way into a scan, and out of it.

A command is an input that is up for one scan (GEN-5), and its rung is a series of guards. If the
rung does not pick up, the first guard that was open when it was evaluated is the refusal. So the
explanation cannot differ from the decision.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from consenso.base.reasons import reason
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Command, Value
from consenso.kernel.ladder.expr import conducts


def request_slots(requests: Sequence[Request]) -> list[int]:
    """The inputs to raise. A command has one set of argument relays, so its first asking counts."""
    first: dict[int, Request] = {}
    for request in requests:
        first.setdefault(request.command.request.slot, request)
    return [*first] + [
        argument.relay.slot
        for request in first.values()
        for argument in request.command.arguments
        if _is_given(request.arguments.get(argument.name))
    ]


def verdicts_of(
    requests: Sequence[Request],
    relays: Sequence[int],
    moved: Container[int],
    writers: Sequence[int],
) -> Iterator[Verdict]:
    """`relays` are as the scan left them, and `moved` are the coils that it changed."""
    asked: set[int] = set()
    for request in requests:
        command = request.command
        if command.request.slot in asked:
            yield Verdict.refused(
                reason("command-twice-in-scan", "GEN-5", command.element, command=command.name)
            )
        elif relays[command.accepted.slot]:
            yield Verdict.granted()
        else:
            yield _refusal(command, relays, moved, writers)
        asked.add(command.request.slot)


def _refusal(
    command: Command, relays: Sequence[int], moved: Container[int], writers: Sequence[int]
) -> Verdict:
    position = writers[command.accepted.slot]

    def as_its_rung_saw(slot: int) -> int:
        return relays[slot] ^ (slot in moved and writers[slot] >= position)

    guard = next(guard for guard in command.guards if not conducts(guard.holds, as_its_rung_saw))
    return Verdict.refused(guard.reason)


def _is_given(value: Value | None) -> bool:
    return value is True or (isinstance(value, str) and bool(value.strip()))
