"""Commands on their way into a scan, and out of it.

A command is an input that is up for one scan (GEN-5), and its rung is a series of guards. If the
rung does not pick up, the first guard that was open when it was evaluated is the refusal. So the
explanation cannot differ from the decision.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from consenso.base.reasons import Reason, reason
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Command, Guard, Value
from consenso.kernel.ladder.expr import conducts
from consenso.kernel.numbered import Conditional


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
    requests: Sequence[Request], relays: bytearray, moved: Iterable[int], writers: Sequence[int]
) -> list[Verdict]:
    """`relays` are as the scan left them, and `moved` are the coils that it changed."""
    commands = {request.command.request.slot: request.command for request in requests}
    refusals = dict(_refusals(commands.values(), relays, moved, writers))
    verdicts = []
    for command in (request.command for request in requests):
        why = refusals.get(command.accepted.slot)
        if not commands.pop(command.request.slot, None):
            why = reason("command-twice-in-scan", "GEN-5", command.element, command=command.name)
        verdicts.append(Verdict.refused(why) if why else Verdict.granted())
    return verdicts


def _refusals(
    commands: Iterable[Command], relays: bytearray, moved: Iterable[int], writers: Sequence[int]
) -> Iterator[tuple[int, Reason]]:
    """Winds the scan back, rung by rung, so that each command's guards are read as it saw them."""
    refused = [command for command in commands if not relays[command.accepted.slot]]
    refused.sort(key=lambda command: writers[command.accepted.slot], reverse=True)
    seen, to_undo = relays.copy(), sorted(moved, key=writers.__getitem__)
    for command in refused:
        while to_undo and writers[to_undo[-1]] >= writers[command.accepted.slot]:
            seen[to_undo.pop()] ^= 1
        # Guards only explain. If a damaged program has none that is open, the refusal stands.
        why = _first_open(command.guards, seen) or reason(
            "command-refused", "GEN-5", command.element
        )
        yield command.accepted.slot, why


def _first_open(guards: Sequence[Guard], relays: bytearray) -> Reason | None:
    if isinstance(guards, Conditional):
        # Those of an image, which need not become objects.
        why: Reason | None = guards.first(0, relays)
        return why
    open_guards = (guard for guard in guards if not conducts(guard.holds, relays.__getitem__))
    return next((guard.reason for guard in open_guards), None)


def _is_given(value: Value | None) -> bool:
    return value is True or (isinstance(value, str) and bool(value.strip()))
