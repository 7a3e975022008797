"""EQP-5: whichever lamps fail, those that are fed never say more than the aspect selected."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of

FLASH_GAP_S = 1.0
# As terminals spell an aspect.
_LETTERS = {"Red": "R", "Yellow": "G", "Green": "V", "White": "Shunt"}


def state(watch: Witness, ref: Ref, can_clear: bool) -> None:
    element, selected = watch.logic.elements[ref], watch.selected(ref)
    outputs: dict[str, Expr] = {x.name: x.relay for x in element.outputs if x.name != "CallOn"}
    lit = {x.name.removesuffix("Lit"): x.relay for x in element.inputs if x.name[-3:] == "Lit"}
    fed = {c: outputs[f"{c}On"] if f"{c}On" in outputs else ~outputs[f"{c}Off"] for c in lit}
    seen = {colour: _seen(watch, ref, colour, relay) for colour, relay in lit.items()}
    proceed_lamps = any_of(on for colour, on in fed.items() if f"{colour}On" in outputs)

    def asked(chosen: Callable[[str], bool]) -> Expr:
        return any_of(on for name, on in selected.items() if chosen(name))

    holds = [implies(any_of(outputs.values()), watch.proceeds(ref))]
    if selected:
        green, with_yellow = fed["Green"], asked(lambda name: "G" in name)
        holds += [
            implies(green, asked(lambda name: "V" in name)),
            implies(green & with_yellow, seen["Yellow"]),
            implies(outputs.get("FlashTogether", FALSE), asked(lambda name: name[-2:] == "60")),
            implies(outputs.get("FlashInTurn", FALSE), asked(lambda name: name[-3:] == "100")),
        ]
        if "Red" in lit:
            diverging = asked(lambda name: name[0] == "R")
            holds.append(implies(diverging & proceed_lamps, fed["Red"], lit["Red"]))
    holds += _detection(watch, ref, lit, seen)
    watch.always(
        "lamps-restrict",
        [ref],
        "EQP-5",
        "A lamp is fed only for the aspect selected, and while those that restrict it are proved "
        "lit. An aspect counts as detected only by its own lamps",
        *holds,
    )
    if can_clear and (selected or "Yellow" not in lit):
        watch.sometimes("can-light", ref, "EQP-5", "A proceed lamp can be lit", proceed_lamps)


def _seen(watch: Witness, ref: Ref, colour: str, lit: Expr) -> Expr:
    """Lit, or dark only between two flashes."""
    flashing = watch.before(watch.inner(ref, "Flashing", required=False))
    if flashing is FALSE or colour == "Red":
        return lit
    gone = watch.timed(ref, f"{colour}Gone", flashing & ~lit, FLASH_GAP_S)
    seen = watch.since(f"watch {ref}/{colour}Seen", lit, until=gone | ~flashing)
    watch.suppose(watch.hint(ref, f"{colour}Seen"), seen)
    return seen


def _detection(
    watch: Witness, ref: Ref, lit: Mapping[str, Expr], seen: Mapping[str, Expr]
) -> Iterator[Expr]:
    for name, detected in watch.lamps(ref).items():
        own = (seen[c] if _LETTERS[c] in name else ~lit[c] for c in lit)
        yield implies(detected, all_of(own))
