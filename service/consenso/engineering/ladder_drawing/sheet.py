"""Lays rungs out between two rails, with the coils of IEC 61131-3."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from consenso.engineering.ladder_drawing.networks import LABEL_WIDTH, fit
from consenso.engineering.ladder_drawing.shapes import (
    Labeller,
    Load,
    RungCaption,
    Shape,
    Wire,
    cells,
    fold_label,
)
from consenso.kernel.ladder.expr import FALSE, TRUE, Expr
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Rung, Timer

DEFAULT_WIDTH = 140


@dataclass(frozen=True)
class LadderSheet:
    title: str
    width: int
    """The rails are its first column and its last."""
    height: int
    shapes: tuple[Shape, ...]


@dataclass(frozen=True)
class _Circuit:
    """A network and what it feeds."""

    network: Expr
    mark: str
    active: Expr
    boxed: bool = False


def written_name(rung: Rung) -> str:
    return rung.counter.name if isinstance(rung, Count) else rung.coil.name


def lay_out(
    program: Program,
    positions: Iterable[int],
    title: str,
    labeller: Labeller = lambda name: [name],
    width: int = DEFAULT_WIDTH,
) -> LadderSheet:
    """Draws the rungs at those positions. It is wider than asked only if a contact cannot fit."""
    rungs = {position: program.rungs[position] for position in positions}
    labels = {
        position: fold_label(labeller(written_name(rung)), min(LABEL_WIDTH, max(width // 5, 12)))
        for position, rung in rungs.items()
    }
    circuits = {position: list(_circuits(rung)) for position, rung in rungs.items()}
    texts = [line for label in labels.values() for line in label]
    texts += [f"[{circuit.mark}]" for some in circuits.values() for circuit in some]
    loads_width = max(map(cells, texts), default=0) + 4
    boxes = {
        position: [fit(circuit.network, width - loads_width - 2, labeller) for circuit in some]
        for position, some in circuits.items()
    }
    widest = max((box.width for some in boxes.values() for box in some), default=0)
    rail = 1 + widest + loads_width
    centre = rail - loads_width // 2

    shapes: list[Shape] = []
    y = 0
    for position, rung in rungs.items():
        label = labels[position]
        shapes.append(RungCaption(2, y, position + 1, rung.rule))
        for circuit, box in zip(circuits[position], boxes[position], strict=True):
            y += 1 + max(box.above, len(label) - box.drop)
            out = y + box.drop
            load = Load(
                centre, out, written_name(rung), circuit.mark, circuit.boxed, label, circuit.active
            )
            shapes += [
                Wire(0, y, 1, y, TRUE),
                *box.shapes(1, y, TRUE),
                Wire(1 + box.width, out, centre - load.reach, out, circuit.network),
                load,
                Wire(centre + load.reach, out, rail, out, FALSE),
            ]
            y += box.below
        y += 2
    height = max(y, 2)
    rails = (Wire(0, 0, 0, height - 1, TRUE), Wire(rail, 0, rail, height - 1, FALSE))
    return LadderSheet(title, rail + 1, height, (*rails, *shapes))


def _circuits(rung: Rung) -> Iterator[_Circuit]:
    match rung:
        case Coil():
            yield _Circuit(rung.condition, " ", rung.coil)
        case Latch():
            yield _Circuit(rung.condition, "S", rung.coil)
            yield _Circuit(rung.reset, "R", rung.reset)
        case Edge():
            yield _Circuit(rung.condition, "P" if rung.rising else "N", rung.coil)
        case Timer():
            yield _Circuit(rung.condition, _odd(f"TON {rung.preset_ns / 1e9:g}s"), rung.coil, True)
        case Count():
            yield _Circuit(rung.condition, "ADD 1", rung.condition, True)


def _odd(mark: str) -> str:
    """Pads the mark to an odd length, so that it has a middle cell to be centred on."""
    return mark if len(mark) % 2 else mark.replace(" ", "  ", 1)
