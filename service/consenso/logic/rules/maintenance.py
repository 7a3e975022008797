"""Form M45: equipment is handed to the maintainer, and nothing may rely on it."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.kernel.declarations import Duty, Guard
from consenso.kernel.ladder import Relay
from consenso.logic.circuit import Circuit


def under_maintenance(circuit: Circuit, guards: Iterable[Guard], *, rule: str) -> Relay:
    open_ = circuit.relay("M45")
    form = circuit.text("Form", "The number of form M45")
    start = circuit.command(
        "StartM45",
        "Hands it to the maintainer",
        [
            circuit.guard(form.relay, "needs the number of the Form", rule=rule),
            circuit.guard(~open_, "is already under form M45", rule=rule),
            *guards,
        ],
        rule=rule,
        arguments=(form,),
        duty=Duty.MAINTENANCE,
    )
    end = circuit.command(
        "EndM45",
        "Hands it back",
        [circuit.guard(open_, "is not under form M45", rule=rule)],
        rule=rule,
        duty=Duty.MAINTENANCE,
    )
    circuit.latch(open_, start, reset=end, rule=rule)
    circuit.show("M45", open_, "It is under maintenance")
    return open_
