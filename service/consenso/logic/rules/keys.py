"""Sealed keys (GEN-6): unseal, operate, reseal."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.kernel.declarations import Argument, Duty, Guard
from consenso.kernel.ladder import Expr, Relay
from consenso.logic.circuit import About, Circuit


class Seal:
    def __init__(self, key: Circuit, edition: int = 1) -> None:
        self._key, self._edition = key, edition
        self.unsealed = unsealed = key.relay("Unsealed")
        unseal = key.command(
            "Unseal",
            "about-unseal",
            [key.guard(~unsealed, "key-already-unsealed", rule="GEN-6")],
            rule="GEN-6",
            duty=Duty.SEALED,
        )
        reseal = key.command(
            "Reseal",
            "about-reseal",
            [key.guard(unsealed, "key-already-sealed", rule="GEN-6")],
            rule="GEN-6",
            duty=Duty.SEALED,
        )
        key.latch(unsealed, unseal, reset=reseal, rule="GEN-6")
        key.alarm("Unsealed", unsealed, "alarm-unsealed", rule="GEN-6", edition=edition)
        self._broken = key.guard(unsealed, "key-sealed", rule="GEN-6")

    def command(
        self,
        circuit: Circuit,
        name: str,
        about: About,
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
        reason = circuit.text("Reason", "about-key-reason")
        declared = circuit.declared(declarations, rule=rule)
        explained = circuit.guard(reason.relay, "needs-reason", rule="GEN-6")
        return circuit.command(
            name,
            about,
            [self._broken, *declared, explained, *guards],
            rule=rule,
            arguments=(*declarations, *optional, reason, *references),
            aliases=aliases,
            duty=Duty.SEALED,
        )

    def count(self, used: Expr) -> None:
        self._key.show_count("Uses", used, "about-key-uses", rule="GEN-6", edition=self._edition)


def authorisation(key: Circuit) -> Argument:
    return key.text("Authorisation", "about-authorisation")


def authorised_if(key: Circuit, switched_out: Expr, written: Argument, *, rule: str) -> Guard:
    return key.guard(
        ~switched_out | written.relay,
        "key-needs-reference-when-switched-out",
        rule=rule,
        reference=written.name,
    )


def on_sight_order(key: Circuit) -> Argument:
    return key.declaration("OnSightOrder", "about-on-sight-order")


def no_train_on_track(key: Circuit) -> Argument:
    return key.declaration("NoTrainOnTrack", "about-no-train-on-track")
