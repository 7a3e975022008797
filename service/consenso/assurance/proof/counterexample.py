"""Writes failed properties as a scenario file, which `consenso test` replays."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence

from consenso.assurance.proof.prover import Result
from consenso.assurance.proof.trace import Trace, forceable_inputs
from consenso.kernel.declarations import Logic, ValueType, spell
from consenso.kernel.ladder import Relay


def to_scenario_file(
    logic: Logic, plant_path: str, failures: Sequence[Result], *, areas: bool
) -> str:
    lines = ["format: 1", f"plant: {_quoted(plant_path)}", "scenarios:"]
    for failure in failures:
        lines += [
            f"  - name: {_quoted(failure.property.id)}",
            f"    rules: [{failure.property.rule}]",
            "    steps:",
            f"      - holds: {_quoted(failure.property.id)}",
            *(["        areas: yes"] if areas else []),
            "        force:",
            *(f"          {line}" for line in _scans(logic, failure.trace)),
        ]
    return "\n".join(lines) + "\n"


def _scans(logic: Logic, trace: Trace) -> Iterator[str]:
    inputs = forceable_inputs(logic)
    was: frozenset[Relay] = frozenset()
    time_ms = 0
    for moment in trace:
        pause_ms = moment.time_ms - time_ms
        yield f"- after: {pause_ms}ms" if pause_ms % 1000 else f"- after: {pause_ms // 1000}s"
        if logic.restart in moment.up:
            yield "  restart: yes"
        changed = was ^ moment.up
        changes = [
            f"    {_quoted(name)}: {spell(relay in moment.up)}"
            for name, relay in inputs.items()
            if relay in changed
        ]
        if changes:
            yield from ("  inputs:", *changes)
        if commands := list(_commands(logic, moment.up)):
            yield from ("  commands:", *commands)
        was, time_ms = moment.up, moment.time_ms


def _commands(logic: Logic, up: frozenset[Relay]) -> Iterator[str]:
    for command in logic.commands().values():
        if command.request in up:
            given = ", ".join(
                f"{argument.name}: {'yes' if argument.type is ValueType.BOOLEAN else 'given'}"
                for argument in command.arguments
                if argument.relay in up
            )
            arguments = f", with: {{{given}}}" if given else ""
            on = _quoted(command.element.path)
            yield f"    - {{command: {command.name}, on: {on}{arguments}}}"


def _quoted(text: str) -> str:
    """A JSON string is a YAML string, whatever a user's name holds."""
    return json.dumps(text, ensure_ascii=False)
