"""A route's tests of the crossings that its signal waits for."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.base.names import Ref
from consenso.engineering.sheets.setting import RouteSetting, regime_of, tv_key
from consenso.engineering.sheets.trials import (
    SheetTrial,
    StepEntry,
    fault,
    keeper,
    trial,
)
from consenso.plant.crossings.schema import Regime, Working


def crossing_trials(own: RouteSetting) -> Iterator[SheetTrial]:
    sides = {side.crossing.ref: side for side in own.sides}
    for crossing in own.crossings:
        ref, side = crossing.ref, sides.get(crossing.ref)
        automatic = crossing.working is Working.AUTOMATIC
        rule = "PRO-3" if side is None else "PLA-2" if automatic else "ATT-2"
        if side and regime_of(side) is Regime.INTESO:
            rule = "ATT-3"
        else:
            lost = fault("no_detection", ref)
            yield own.drops(f"Crossing {ref.id} is no longer detected closed", rule, lost)
        # With the barriers up, a TV consent cannot be given. Those of other crossings can.
        others = [step for step in own.ask() if not _is_tv_step(step, ref)]
        if not side or automatic:
            failure = [keeper("open", ref)] if not automatic else [fault("jammed", ref)]
            condition = f"Crossing {ref.id} does not close"
        else:
            failure = [fault("keeper_forgets", ref)]
            condition = f"The keeper of {ref.id} does not turn his key"
            back = keeper("return_key", ref) | {
                "track": side.heading.track.id,
                "direction": side.heading.direction,
            }
            yield own.drops(f"The keeper of {ref.id} puts his key back", "ATT-4", back)
        yield trial(condition, rule, *failure, *own.consents(), *others, own.never())
        if automatic and crossing.lights_hold_signal:
            yield own.drops(f"The road lights of {ref.id} fail", "PLA-7", fault("lights_out", ref))
        if side and tv_key(own.plant, side):
            condition = f"The TV consent for {ref.id} is not given"
            yield trial(condition, "PLA-16", *own.consents(), *others, own.never())
        if side and crossing.options.emergency_button:
            pressed = keeper("emergency", ref)
            yield own.drops(f"The keeper of {ref.id} presses his button", "ATT-9", pressed)


def _is_tv_step(step: StepEntry, crossing: Ref) -> bool:
    is_key = step.get("command") == "CsTV" and step["on"].id.endswith(f"-{crossing.id}")
    return is_key or crossing in step.get("expect", ())
