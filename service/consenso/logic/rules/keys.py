"""Sealed keys (GEN-6): unseal, operate, reseal."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.kernel.declarations import Argument, Duty, Guard
from consenso.kernel.ladder import Expr, Relay
from consenso.logic.circuit import Circuit


class Seal:
    def __init__(self, key: Circuit) -> None:
        self._key = key
        self.unsealed = unsealed = key.relay("Unsealed")
        unseal = key.command(
            "Unseal",
            "Breaks the seal, so that the key can be operated",
            [key.guard(~unsealed, "is already unsealed", rule="GEN-6")],
            rule="GEN-6",
            duty=Duty.SEALED,
        )
        reseal = key.command(
            "Reseal",
            "Seals the key again",
            [key.guard(unsealed, "is already sealed", rule="GEN-6")],
            rule="GEN-6",
            duty=Duty.SEALED,
        )
        key.latch(unsealed, unseal, reset=reseal, rule="GEN-6")
        key.alarm("Unsealed", unsealed, "The key's seal is broken", rule="GEN-6")
        self._broken = key.guard(unsealed, "is sealed: unseal it first", rule="GEN-6")

    def command(
        self,
        circuit: Circuit,
        name: str,
        description: str,
        guards: Iterable[Guard],
        *,
        rule: str,
        declarations: tuple[Argument, ...] = (),
        optional: tuple[Argument, ...] = (),
        references: tuple[Argument, ...] = (),
        aliases: tuple[str, ...] = (),
    ) -> Relay:
        """A use of the key. It needs the seal broken, every declaration, and a reason.

        Only the guards may insist on the `optional` declarations, and on the `references`.
        """
        reason = circuit.text("Reason", "Why the key is used")
        declared = circuit.declared(declarations, rule=rule)
        explained = circuit.guard(reason.relay, "needs a Reason", rule="GEN-6")
        return circuit.command(
            name,
            description,
            [self._broken, *declared, explained, *guards],
            rule=rule,
            arguments=(*declarations, *optional, reason, *references),
            aliases=aliases,
            duty=Duty.SEALED,
        )

    def count(self, used: Expr) -> None:
        self._key.show_count("Uses", used, "How often the key was operated", rule="GEN-6")


def authorisation(key: Circuit) -> Argument:
    return key.text("Authorisation", "The reference of a written authorisation, if there is one")


def authorised_if(key: Circuit, switched_out: Expr, written: Argument, *, rule: str) -> Guard:
    complaint = f"is at a switched-out station, so it needs the {written.name}"
    return key.guard(~switched_out | written.relay, complaint, rule=rule)


def on_sight_order(key: Circuit) -> Argument:
    return key.declaration("OnSightOrder", "The train has its order to cross on sight")


def no_train_on_track(key: Circuit) -> Argument:
    return key.declaration("NoTrainOnTrack", "No train is on this track, up to the next station")
