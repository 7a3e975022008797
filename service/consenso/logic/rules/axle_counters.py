"""EQP-4: a section that counts axles, and its sealed resets.

A counter never sees what stands between its heads. Once it has lost count, only a person can say
that the section is empty.
"""

from __future__ import annotations

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, Relay
from consenso.logic.circuit import Circuit
from consenso.logic.rules.axle_counts import RawCounts
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal

RULE = "EQP-4"
RESET_PULSE_S = 1.0


def by_evaluator(circuit: Circuit, forgot: Expr) -> Relay:
    """The section is clear. Its evaluator goes on counting while the module is lost."""
    agree = circuit.input("Clear", "about-axle-counts-agree")
    section = _CountedSection(circuit, forgot)
    pulse = circuit.output("Reset", "about-reset-evaluator", edition=Edition.THIRD)
    ended = circuit.timer("ResetSent", pulse, RESET_PULSE_S, rule=RULE)
    # The evaluator acts on an edge, so it would miss a second reset within the pulse.
    reset = section.take_resets(circuit.guard(~pulse, "axle-counter-being-reset", rule=RULE))
    circuit.rung(pulse, (reset | pulse & ~ended) & section.sound, rule=RULE)
    disturbed = circuit.relay("Disturbed")
    circuit.rung(disturbed, forgot | circuit.live & ~section.sound | disturbed & ~reset, rule=RULE)
    return section.judge(agree, disturbed)


def by_raw_counts(circuit: Circuit, restart: Relay, forgot: Expr) -> Relay:
    """The section is clear. It starts disturbed, since nothing yet says which counts mean empty."""
    section = _CountedSection(circuit, forgot)
    counts = RawCounts(circuit)
    reset = section.take_resets()
    agree, overdrawn = counts.compare(reset)
    lost_count = circuit.live & (~section.sound | overdrawn | counts.broken(restart))
    vouched = circuit.latch("Vouched", reset, reset=lost_count | forgot, rule=RULE)
    return section.judge(agree, ~vouched)


class _CountedSection:
    def __init__(self, circuit: Circuit, forgot: Expr) -> None:
        self._circuit, self._forgot = circuit, forgot
        self.sound = circuit.input("Sound", "about-heads-sound", edition=Edition.THIRD)
        self._clear = circuit.relay("Clear")
        self._awaiting = circuit.relay("AwaitingTrain")

    def take_resets(self, *more: Guard) -> Relay:
        """Up for the scan in which either reset is accepted."""
        circuit = self._circuit
        seal = Seal(circuit, Edition.THIRD)
        guards = [
            circuit.guard(~self._forgot, "controller-state-lost", rule="GEN-3"),
            circuit.guard(circuit.live, "axle-counter-module-lost", rule="GEN-1"),
            circuit.guard(self.sound, "axle-counter-not-sound", rule=RULE),
            circuit.guard(~self._clear, "axle-counter-already-clear", rule=RULE),
            *more,
        ]

        def offer(name: str, about: str, *own: Guard) -> Relay:
            empty = circuit.declaration("SectionEmpty", "about-section-empty")
            every = [*guards, *own]
            return seal.command(circuit, name, about, every, rule=RULE, declarations=(empty,))

        self._prepared = offer("PreparatoryReset", "about-preparatory-reset")
        alone = circuit.guard(~self._prepared, "axle-counter-being-reset", rule=RULE)
        self._direct = offer("Reset", "about-reset-section", alone)
        self._reset = circuit.rung("Resetting", self._prepared | self._direct, rule=RULE)
        seal.count(self._reset)
        return self._reset

    def judge(self, agree: Expr, disturbed: Expr) -> Relay:
        circuit, awaiting = self._circuit, self._awaiting
        counting = self.sound & ~disturbed
        # The train must be watched throughout: a lost module also reads as counts that differ.
        watching = awaiting & counting & ~self._reset
        zeroed, entered = circuit.relay("Zeroed"), circuit.relay("CountedIn")
        circuit.rung(entered, watching & zeroed & (entered | ~agree), rule=RULE)
        circuit.rung(zeroed, watching & (zeroed | agree), rule=RULE)
        circuit.latch(awaiting, self._prepared, reset=self._direct | entered & agree, rule=RULE)
        circuit.alarm(
            "Disturbed", disturbed, "alarm-count-disturbed", rule=RULE, edition=Edition.THIRD
        )
        circuit.show("AwaitingTrain", awaiting, "about-awaiting-train", edition=Edition.THIRD)
        return circuit.rung(self._clear, agree & counting & ~awaiting, rule=RULE)
