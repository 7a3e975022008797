"""A member that the rules rename must stop the proof, and never make a property vanish."""

import re
from collections import defaultdict

import pytest

from consenso.assurance.proof.model import Model, linked_model
from consenso.assurance.proof.properties.face import Face
from consenso.assurance.proof.properties.vocabulary import COMMANDS, NamesDiffer
from consenso.kernel.ladder import FALSE
from consenso.logic.circuit import Circuit
from consenso.logic.rules.build import build_linked, build_logic
from consenso.plant.model import load_plant
from support.plants import EXAMPLES, LINE_FILE, ROOT

PLANTS = ROOT / "config" / "scenarios" / "plants"
RELAY = ("relay", "rung", "latch", "timer")
RENAMED = [
    ("single-through", RELAY, "Entered"),
    ("trap", RELAY, "Holds"),
    ("trap", RELAY, "Settled"),
    ("trap", ("command",), "Release"),
    ("trap", ("text",), "Reason"),
    ("trap", ("show",), "Locked"),
    ("single-through", RELAY, "SetByItself"),
    ("single-through", ("command",), "SwitchOut"),
    ("block-post", RELAY, "Consent"),
    ("block-post", ("command",), "Mc"),
    ("barriers-panel", ("output",), "Raise"),
    ("barriers-panel", ("output",), "ConfirmLamp"),
    ("barriers-panel", ("show_choice",), "Attendance"),
    ("barriers-panel", RELAY, "Passage"),
    ("barriers-panel", ("input",), "UpSideClear"),
]


def rename(monkeypatch, methods, old):
    def renaming(method):
        def renamed(circuit, name, *more, **options):
            if isinstance(name, str):
                name = re.sub(rf"\b{old}\b", f"{old}Now", name)
            return method(circuit, name, *more, **options)

        return renamed

    for name in methods:
        monkeypatch.setattr(Circuit, name, renaming(getattr(Circuit, name)))


@pytest.mark.parametrize(("name", "methods", "member"), RENAMED)
def test_a_renamed_member_is_an_error_that_names_it(name, methods, member, monkeypatch):
    plant = load_plant(PLANTS / f"{name}.yaml")
    rename(monkeypatch, methods, member)
    with pytest.raises(NamesDiffer, match=member):
        Model(plant, build_logic(plant))


@pytest.mark.parametrize("member", ["Grants", "Asks"])
def test_so_is_one_of_the_handshake(member, monkeypatch):
    plant = load_plant(LINE_FILE)
    rename(monkeypatch, RELAY, member)
    with pytest.raises(NamesDiffer, match=member):
        linked_model(plant, build_linked(plant).logic)


@pytest.mark.computes
def test_whatever_may_be_missing_is_found_in_some_plant(monkeypatch):
    """An optional name that no plant has any more was renamed, or misspelt."""
    found = defaultdict(bool)

    def noting(method):
        def noted(face, ref, name, **options):
            relay = method(face, ref, name, **options)
            # Without the sections, tracks and directions that tell its instances apart.
            words = set(re.findall(r"(?<![\w/-])[A-Z][a-z]\w+(?![\w/-])", name)) - {"Up", "Down"}
            found[frozenset(words - set(face.layout.stations))] |= relay not in (None, FALSE)
            return relay

        return noted

    for method in ("hint", "inner"):
        monkeypatch.setattr(Face, method, noting(getattr(Face, method)))
    offered = set()
    others = ("short-overlap", "trap", "barriers-tv", "attended-keys")
    others += ("goods-yard", "no-detection", "lamps", "turn-back")
    for file in (*EXAMPLES, *(PLANTS / f"{name}.yaml" for name in others)):
        plant = load_plant(file)
        model = Model(plant, build_logic(plant))
        offered |= {command.name for command in model.logic.commands().values()}
    assert len(found) > 50
    assert [words for words, is_found in found.items() if not is_found] == []
    assert offered == COMMANDS
