"""Plants for tests, and a way to work one in virtual time."""

from pathlib import Path

import pytest

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.sim.obeying import obey
from consenso.base.problems import InvalidFile
from consenso.kernel.commands import Request
from consenso.kernel.lookup import find_member
from consenso.logic.rules.build import build_unaddressed
from consenso.plant.model import parse_plant

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((ROOT / "config").glob("*.yaml"))
LINE_FILE = ROOT / "config" / "line.yaml"
LINE = LINE_FILE.read_text(encoding="utf-8")
DOUBLE = (ROOT / "config" / "double.yaml").read_text(encoding="utf-8")

# Short enough to run in real time.
SHORT = """\
format: 1
plant: short
practice: {settling: 500ms, warning: 5s, barrier_closing: 11s, prolonged_closure: 8s, overlap: 0}
stations:
  A:
    points: [01]
    tracks:
      I:   {from: buffer, to: 01.normal,  sections: [I: 100, 11: 30]}
      II:  {from: buffer, to: 01.reverse, sections: [II: 100, 11: 30]}
      toB: {from: 01.toe, sections: [11: 20]}
    signals:
      S1: {kind: starting, track: I,     at: 95, direction: up}
      S2: {kind: starting, track: II,    at: 95, direction: up}
      H:  {kind: home,     track: A-B/1, at: 5,  direction: down}
  B:
    tracks:
      I: {to: buffer, sections: [21: 50, I: 100]}
    signals:
      H: {kind: home,     track: A-B/1, at: 295, direction: up}
      S: {kind: starting, track: I,     at: 55,  direction: down}
lines:
  A-B:
    tracks:
      1: {from: A/toB, to: B/I, sections: [L1: 150, L2: 150]}
    crossings:
      PL: {at: 100}
"""

OVAL = """\
format: 1
plant: oval
stations:
  A:
    tracks:
      near: {from: far, to: far, sections: [1: 100, 2: 400]}
      far:  {sections: [3: 100, 4: 400]}
    signals:
      S1: {kind: starting, track: near, at: 480, direction: up}
      S2: {kind: starting, track: far,  at: 480, direction: up}
"""

# Two crossovers, so two paths lead from H to S1.
TWO_PATHS = """\
format: 1
plant: paths
stations:
  A:
    points: [01, 02]
    tracks:
      in:     {from: boundary,   to: 01.toe,     sections: [10: 500, 11: 50]}
      main:   {from: 01.normal,  to: 02.normal,  sections: [11: 40, M: 200, 12: 40]}
      bypass: {from: 01.reverse, to: 02.reverse, sections: [11: 40, B: 200, 12: 40]}
      out:    {from: 02.toe,     to: boundary,   sections: [12: 50, I: 400, 13: 300]}
    signals:
      H:  {kind: home,     track: in,  at: 475, direction: up}
      S1: {kind: starting, track: out, at: 425, direction: up}
"""

BALLOON = """\
format: 1
plant: balloon
stations:
  A:
    points: [01]
    tracks:
      stem: {from: boundary,  to: 01.toe,     sections: [10: 500, 11: 50]}
      loop: {from: 01.normal, to: 01.reverse, sections: [11: 40, L: 900, 11: 40]}
    signals:
      H: {kind: home,     track: stem, at: 475, direction: up}
      S: {kind: starting, track: loop, at: 800, direction: up}
"""


def edit(text, *changes):
    """Replaces the first occurrence of each old text, which must be there."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1


def problems_in(text):
    with pytest.raises(InvalidFile) as caught:
        parse_plant(text, "plant.yaml")
    return caught.value.problems


class Desk(Bench):
    def __init__(self, text, build=build_unaddressed):
        plant = parse_plant(text)
        super().__init__(plant, build(plant))
        self.come_to_rest()

    def request(self, command, on, **arguments):
        members = {ref: element.commands for ref, element in self.logic.elements.items()}
        ref, name = find_member(on, command, members, "command")
        return Request(members[ref][name], arguments)

    def command(self, command, on, **arguments):
        return self.scan([self.request(command, on, **arguments)])[0]

    def instruct(self, **instruction):
        reply = obey(self.world, instruction)
        assert reply["ok"], reply

    def shows(self, on, member):
        members = {ref: element.indications for ref, element in self.logic.elements.items()}
        ref, name = find_member(on, member, members, "indication")
        return self.read(members[ref][name])
