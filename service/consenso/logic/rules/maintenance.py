"""Form M45: equipment is handed to the maintainer, and nothing may rely on it."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.kernel.declarations import Duty, Guard
from consenso.kernel.ladder import Relay
from consenso.logic.circuit import Circuit


def under_maintenance(circuit: Circuit, guards: Iterable[Guard], *, rule: str) -> Relay:
    open_ = circuit.relay("M45")
    form = circuit.text("Form", "about-m45-form")
    start = circuit.command(
        "StartM45",
        "about-start-m45",
        [
            circuit.guard(form.relay, "needs-form-number", rule=rule),
            circuit.guard(~open_, "under-m45-already", rule=rule),
            *guards,
        ],
        rule=rule,
        arguments=(form,),
        duty=Duty.MAINTENANCE,
    )
    end = circuit.command(
        "EndM45",
        "about-end-m45",
        [circuit.guard(open_, "not-under-m45", rule=rule)],
        rule=rule,
        duty=Duty.MAINTENANCE,
    )
    circuit.latch(open_, start, reset=end, rule=rule)
    circuit.show("M45", open_, "about-under-m45")
    return open_
