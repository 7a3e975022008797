"""A line to put one crossing on, at any distance from its signals and points."""

import json

from consenso.cli.main import main
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant

# Up trains only. The line starts 200 m beyond the starting signals and 100 m beyond the points, and
# Est's home signal stands 7975 m along it.
ONE_WAY = """\
format: 1
plant: one-way
speed: {speed}
stations:
  Ovest:
    points: {{01: {{speed: {points_speed}}}}}
    tracks:
      I:    {{from: boundary, to: 01.normal,  sections: [10: 600, 12: 100, I: 425, 11: {throat}]}}
      II:   {{from: boundary, to: 01.reverse, sections: [20: 600, 22: 100, II: 425, 11: {throat}]}}
      east: {{from: 01.toe, sections: [11: 100]}}
    signals:
      H1: {{kind: home,     track: I,  at: 575,  direction: up}}
      H2: {{kind: home,     track: II, at: 575,  direction: up}}
      S1: {{kind: starting, track: I,  at: 1100, direction: up}}
      S2: {{kind: starting, track: II, at: 1100, direction: up}}
  Est:
    large: {large}
    tracks:
      I: {{to: boundary, sections: [11: 800, I: 400, 12: 600]}}
    signals:
      H: {{kind: home,     track: line/1, at: 7975, direction: up}}
      S: {{kind: starting, track: I,      at: 1175, direction: up}}
lines:
  line:
    traction: {traction}
    tracks:
      1: {{from: Ovest/east, to: Est/I, traffic: up, sections: [L1: 3000, L2: 5000]}}
    crossings:
      PL: {{{entry}}}
"""
DEFAULTS = {"speed": 120, "points_speed": 30, "throat": 75, "large": "no", "traction": "electric"}


def line_with(entry, **changes):
    return ONE_WAY.format(entry=entry, **DEFAULTS | changes)


def findings(text):
    """Those on the crossing PL."""
    found = check_plant(parse_plant(text))
    return [(one.rule, one.severity) for one in found if one.element.endswith("/PL")]


def reporter(tmp_path, capsys):
    def report(text, crossing="line/PL"):
        (tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
        main(["check", str(tmp_path / "plant.yaml"), "--json"])
        crossings = json.loads(capsys.readouterr().out)["crossings"]
        return next(one for one in crossings if one["id"] == crossing)

    return report
