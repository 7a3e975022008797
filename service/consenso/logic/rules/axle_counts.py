"""EQP-4: the arithmetic on two raw counts, in rungs.

Each bit of a register is an ordinary input. So both channels work out the sums, the journal holds
the counts, and the proof covers the result. All sums wrap as the registers do.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.reasons import phrase
from consenso.kernel.ladder import FALSE, Expr, Relay, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.registers import REGISTER_BITS, bit_terminal
from consenso.logic.rules.editions import Edition

RULE = "EQP-4"
STEP_BITS = 8
"""A count may rise by 255 between two polls. Any other change is a jump."""

Word = Sequence[Expr]
"""The least significant bit first."""


class RawCounts:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._counts = {
            name: [
                circuit.input(
                    bit_terminal(name, bit), phrase(about, bit=bit), edition=Edition.THIRD
                )
                for bit in range(REGISTER_BITS)
            ]
            for name, about in (("AxlesIn", "about-axles-in"), ("AxlesOut", "about-axles-out"))
        }

    def compare(self, reset: Expr) -> tuple[Expr, Expr]:
        """Since the last reset: as many axles have left as entered, and more have."""
        difference = self._minus("Difference", *self._counts.values())
        offset = self._word("Offset")
        self._store(offset, difference, reset)
        inside = self._minus("Inside", difference, offset)
        return self._circuit.rung("Agree", ~any_of(inside), rule=RULE), inside[-1]

    def broken(self, restart: Relay) -> Relay:
        """These counts do not follow from the last ones read, so some may have been missed."""
        circuit = self._circuit
        last = {name: self._word(f"Last{name}") for name in self._counts}
        steps = [self._minus(f"{name}Step", now, last[name]) for name, now in self._counts.items()]
        moved = any_of(bit for step in steps for bit in step)
        jumped = any_of(bit for step in steps for bit in step[STEP_BITS:])
        # A module that restarts counts from zero. Near the wrap, that could pass for a small step.
        zero = ~any_of(bit for count in self._counts.values() for bit in count)
        watched = circuit.relay("Watched")
        after_gap = ~watched | restart
        broken = circuit.rung(
            "CountsBroken", jumped | moved & zero | after_gap & (moved | zero), rule=RULE
        )
        circuit.rung(watched, circuit.live, rule=RULE)
        for name, now in self._counts.items():
            self._store(last[name], now, circuit.live)
        return broken

    def _word(self, name: str) -> list[Relay]:
        return [self._circuit.relay(f"{name}.{bit}") for bit in range(REGISTER_BITS)]

    def _store(self, word: Sequence[Relay], value: Word, when: Expr) -> None:
        for kept, bit in zip(word, value, strict=True):
            self._circuit.rung(kept, when & bit | ~when & kept, rule=RULE)

    def _minus(self, name: str, left: Word, right: Word) -> Word:
        rung, result = self._circuit.rung, self._word(name)
        borrow: Expr = FALSE
        for bit, (ours, taken) in enumerate(zip(left, right, strict=True)):
            differs = _either(ours, taken)
            rung(result[bit], _either(differs, borrow), rule=RULE)
            if bit < REGISTER_BITS - 1:
                borrow = rung(f"{name}.Borrow{bit}", ~ours & taken | ~differs & borrow, rule=RULE)
        return result


def _either(first: Expr, second: Expr) -> Expr:
    """But not both."""
    return first & ~second | ~first & second
