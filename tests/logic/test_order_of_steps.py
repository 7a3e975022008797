"""In whatever order the rules are taken, they give the same guards or an error."""

import random
from collections import Counter

import pytest

from consenso.kernel.ladder import LadderError
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.rungs import Count
from consenso.logic.rules.build import wire_up
from consenso.logic.rules.editions import LATEST
from consenso.logic.rules.steps import STEPS
from consenso.logic.sealing import Gathered, Late, LateTable, OutOfOrder
from consenso.plant.model import load_plant
from support.plants import ROOT

pytestmark = pytest.mark.computes

PLANTS = ROOT / "config" / "scenarios" / "plants"
NAMED = {step.__name__.removeprefix("_"): step for step in STEPS}


def names(network):
    return frozenset(relay.name for relay in contacts(network))


def substance(plant, steps):
    """Every guard, cause and rung with its contacts, whatever their order."""
    logic = wire_up(plant, LATEST, True, steps).logic()
    found = Counter(
        (path, guard.reason, names(guard.holds))
        for path, command in logic.commands().items()
        for guard in command.guards
    )
    for ref, element in logic.elements.items():
        found.update((ref, cause.reason, names(cause.applies)) for cause in element.causes)
    rungs = (rung for rung in logic.program.rungs if not isinstance(rung, Count))
    found.update((rung.coil.name, names(rung.condition)) for rung in rungs)
    return found


def moved(step, position):
    others = [other for other in STEPS if other is not step]
    return [*others[:position], step, *others[position:]]


@pytest.mark.parametrize("name", ["single-through", "attended-block", "trap", "short-overlap"])
def test_no_order_loses_a_guard(name):
    plant, dice = load_plant(PLANTS / f"{name}.yaml"), random.Random(name)
    whole, built, refused = substance(plant, STEPS), 0, 0
    for at, step in enumerate(STEPS):
        for position in {at + 1, dice.randrange(len(STEPS)), len(STEPS)}:
            try:
                found = substance(plant, moved(step, position))
            except LadderError:
                refused += 1
            else:
                assert found == whole, f"{step.__name__} at {position}"
                built += 1
    assert min(built, refused) >= 10


@pytest.mark.parametrize(
    ("late", "after", "error"),
    [
        ("work_crossings", "clear_signals", r"(conditions|line_guards) of \S+ is changed after"),
        ("supervise_controller", "lock_routes", "may_move of the plant is changed after"),
        ("lock_routes", "drive_points", r"signalled of \S+ is read before"),
    ],
)
def test_the_error_names_what_came_too_late(late, after, error):
    steps = moved(NAMED[late], STEPS.index(NAMED[after]))
    with pytest.raises(OutOfOrder, match=error):
        wire_up(load_plant(ROOT / "config" / "line.yaml"), LATEST, False, steps)


@pytest.mark.parametrize("read", [list, bool])
def test_a_list_is_sealed_by_any_reading_even_while_empty(read):
    guards = Gathered("guards", "A/H")
    read(guards)
    for add in (guards.append, guards.put_first, guards.__iadd__):
        with pytest.raises(OutOfOrder, match="guards of A/H"):
            add([1])
    assert list(guards) == []


def test_an_attribute_is_sealed_once_its_default_has_been_read():
    class Route:
        may_end = Late(True)

    early, late = Route(), Route()
    early.may_end = False
    assert (early.may_end, late.may_end) == (False, True)
    with pytest.raises(OutOfOrder, match="may_end"):
        late.may_end = False


def test_a_table_seals_even_a_key_that_was_not_found():
    table = LateTable("entry", "A-B/1")
    assert table.get("up") is None
    table["down"] = 1
    with pytest.raises(OutOfOrder, match=r"entry\[up\] of A-B/1"):
        table["up"] = 1
    assert dict(table) == {"down": 1}
    with pytest.raises(OutOfOrder):
        table["sideways"] = 1
