import pytest

from consenso.kernel.ladder import TRUE, Ladder, LadderError


def test_a_coil_written_twice_is_rejected():
    ladder = Ladder()
    coil = ladder.rung("lamp", TRUE, rule="")
    with pytest.raises(LadderError, match="written twice: lamp"):
        ladder.timer(coil, TRUE, 1, rule="")


def test_every_coil_never_written_is_named():
    ladder = Ladder()
    ladder.input("button")
    ladder.relay("lamp")
    ladder.relay("bell")
    with pytest.raises(LadderError, match=r"never written: lamp, bell$"):
        ladder.program()


def test_an_input_cannot_be_written():
    ladder = Ladder()
    with pytest.raises(LadderError, match="cannot write an input: button"):
        ladder.rung(ladder.input("button"), TRUE, rule="")


def test_a_name_cannot_be_declared_twice():
    ladder = Ladder()
    ladder.input("button")
    with pytest.raises(LadderError, match="declared twice"):
        ladder.relay("button")


def test_a_relay_of_another_ladder_is_rejected():
    with pytest.raises(LadderError, match="another ladder: foreign"):
        Ladder().rung("lamp", Ladder().input("foreign"), rule="")


@pytest.mark.parametrize("preset", [-1, float("inf"), float("nan")])
def test_a_timer_needs_a_real_preset(preset):
    with pytest.raises(LadderError, match="preset"):
        Ladder().timer("late", TRUE, preset, rule="")


def test_python_logic_on_contacts_is_caught():
    ladder = Ladder()
    with pytest.raises(TypeError, match="no truth value"):
        ladder.rung("lamp", ladder.input("a") and ladder.input("b"), rule="")
