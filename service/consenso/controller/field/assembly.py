"""From the wiring to the modules that there really are, and the buses that they share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from consenso.base.addresses import Address
from consenso.base.names import Ref
from consenso.controller.field.bus import Bus
from consenso.controller.field.modules import FieldModule, InputListener, PushingPlc
from consenso.controller.field.moving import reached_at, require_apart
from consenso.controller.field.polled import PolledModule
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring.module_wiring import ModuleWiring, by_device
from consenso.kernel.wiring.modules import Framing, SerialLine, line_name


def assemble(
    logic: Logic,
    wirings: Sequence[ModuleWiring],
    moved: Mapping[str, Address],
    report: InputListener,
    on_progress: Callable[[Bus], None],
) -> tuple[dict[Ref, FieldModule], list[Bus]]:
    """Gives each module under its first name."""
    require_apart(wirings, moved)
    slots = {
        terminal.wire: terminal.relay.slot
        for wiring in wirings
        for terminal in (*wiring.inputs, *wiring.outputs)
    }
    devices: dict[Ref, FieldModule] = {}
    sharing: dict[tuple[str, Ref | None], tuple[Address | SerialLine, list[PolledModule]]] = {}
    wired = by_device(wirings)
    for number, wiring in enumerate(wired):
        module, ref = wiring.module, wiring.module.ref
        live_slot = logic.module_live[ref].slot
        if (address := reached_at(module, moved)) is None:
            pushed = [terminal.relay.slot for terminal in wiring.inputs]
            devices[ref] = PushingPlc(module, live_slot, pushed, report)
        else:
            alone = ref if module.framing is Framing.TCP else None
            # So that they are not all written in one scan. Those on a line take turns anyway.
            phase = number / len(wired) if alone else None
            devices[ref] = polled = PolledModule(wiring, live_slot, slots, report, phase)
            sharing.setdefault((line_name(address), alone), (address, []))[1].append(polled)
    return devices, [Bus(address, modules, on_progress) for address, modules in sharing.values()]
