"""A module, with the terminals that it serves and the channels that it has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from consenso.base.names import Ref
from consenso.kernel.declarations import Terminal
from consenso.kernel.wiring.channels import Channel
from consenso.kernel.wiring.modules import Module


@dataclass(frozen=True)
class ModuleWiring:
    module: Module
    inputs: tuple[Terminal, ...]
    """Those of the elements that it serves, even if a part of it carries them."""
    outputs: tuple[Terminal, ...]
    channels: tuple[Channel, ...]
    """What is on the module itself. A pushing PLC's are on the daemon's own server."""


def by_device(wirings: Iterable[ModuleWiring]) -> list[ModuleWiring]:
    """One for each real module, under its first name, with all that its names have."""
    named: dict[Ref, list[ModuleWiring]] = defaultdict(list)
    for wiring in wirings:
        named[wiring.module.device].append(wiring)
    return [
        ModuleWiring(
            own[0].module,
            tuple(terminal for wiring in own for terminal in wiring.inputs),
            tuple(terminal for wiring in own for terminal in wiring.outputs),
            tuple(channel for wiring in own for channel in wiring.channels),
        )
        for own in named.values()
    ]
