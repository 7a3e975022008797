"""Design checks on the wiring."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.base.problems import InvalidFile
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring.channels import Channel, ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring, by_device
from consenso.logic.wiring.terminals import wire, wiring_path
from consenso.plant.checks import Finding, Severity
from consenso.plant.model import Plant


def check_wiring(plant: Plant, logic: Logic) -> list[Finding]:
    try:
        wirings = wire(plant, logic)
    except InvalidFile as invalid:
        return [
            Finding(
                "FILE", Severity.ERROR, p.element, f"{p.message}. {p.mend}".strip(), p.file, p.line
            )
            for p in invalid.problems
        ]
    document = plant.source.document
    findings = []
    for channel, message in _warnings(wirings, pinned=wiring_path(plant) is not None):
        place = str(wiring_path(plant)), channel.line
        if not channel.line:
            place = document.name, document.line(plant.source.place(channel.module))
        findings.append(Finding("GEN-1", Severity.WARNING, str(channel.wire[0]), message, *place))
    return findings


def _warnings(wirings: list[ModuleWiring], pinned: bool) -> Iterator[tuple[Channel, str]]:
    momentary = {
        terminal.wire for wiring in wirings for terminal in wiring.inputs if terminal.momentary
    }
    mend = "Add a counter or latch row for it." if pinned else "Give its module 'counters: yes'."
    for wiring in by_device(wirings):
        caught = {
            channel.wire
            for channel in wiring.channels
            if channel.role in (ChannelRole.COUNTER, ChannelRole.LATCH)
        }
        for channel in wiring.channels:
            name = channel.wire[1]
            if channel.role is not ChannelRole.INPUT or wiring.module.address is None:
                continue
            if channel.wire in momentary and channel.wire not in caught:
                yield (
                    channel,
                    f"{name} is a plain input, so a pulse between two polls is missed. {mend}",
                )
            if channel.inverted:
                yield channel, f"{name} is inverted, so a broken wire may read as permissive."
