"""Each answer of `why` is a code with parameters, and its words are made from those alone."""

import pytest

from consenso.base.names import Ref
from consenso.base.wording import sentences
from consenso.gateway.why.explanation import explain
from consenso.gateway.why.inquiry import inquire
from consenso.kernel.scan import Machine, ScanInput
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from support.plants import LINE_FILE


@pytest.fixture(scope="module")
def unwired():
    """Every module is live, and every other input reads 0."""
    machine = Machine(build_logic(load_plant(LINE_FILE)))
    live = {relay.slot: True for relay in machine.logic.module_live.values()}
    for second in (0, 600):
        machine.step(ScanInput(second * 10**9, live))
    return machine


def answers(machine):
    logic = machine.logic
    return [answer for ref in logic.elements for answer in explain(logic, ref, machine.relays)]


def test_every_answer_has_a_known_code_and_no_gap_left_open(unwired):
    found = answers(unwired)
    assert len({answer.code for answer in found}) > 10
    for answer in found:
        assert answer.code in sentences()
        assert "{" not in str(answer)


def test_an_answer_gives_its_parameters(unwired):
    found = explain(unwired.logic, Ref.from_path("Alba/Points/01"), unwired.relays)
    told = [(answer.code, answer.rule, answer.parameters) for answer in found]
    assert ("section-bars-throw", "RTE-2", {"points": "01"}) in told
    alarm = {"alarm": "DetectionLost", "meaning": "alarm-points-detection-lost"}
    assert ("why-alarm", "GEN-1", alarm) in told


def test_other_words_change_no_step(unwired, monkeypatch):
    def steps():
        return [inquire(unwired.logic, ref, unwired.relays) for ref in unwired.logic.elements]

    in_english = steps()
    for code in sentences():
        monkeypatch.setitem(sentences(), code, "parole")
    assert steps() == in_english
    assert {answer.message for answer in answers(unwired)} == {"parole"}
