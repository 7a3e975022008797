"""Small stations, each with one distance or junction that a rule depends on."""

from support.plants import ROOT

JUNCTION = (ROOT / "config" / "junction.yaml").read_text(encoding="utf-8")
MANUAL = (ROOT / "config" / "manual.yaml").read_text(encoding="utf-8")


def station(body, routes=""):
    text = f"format: 1\nplant: test\nstations:\n  A:\n{body}"
    return text + (f"    routes:\n      {routes}\n" if routes else "")


def converging(metres, routes=""):
    """Tracks I and II, with their own approaches, foul each other that far beyond S1 and S2."""
    rest = metres - 25
    return station(
        f"""\
    points: [01]
    tracks:
      I:   {{from: boundary, to: 01.normal,  sections: [10: 600, I: 500, 11: {rest}, 31: 25]}}
      II:  {{from: boundary, to: 01.reverse, sections: [20: 600, II: 500, 21: {rest}, 31: 25]}}
      out: {{from: 01.toe, to: boundary, sections: [31: 50, 32: 400]}}
    signals:
      H1: {{kind: home,     track: I,  at: 575,  direction: up}}
      H2: {{kind: home,     track: II, at: 575,  direction: up}}
      S1: {{kind: starting, track: I,  at: 1075, direction: up}}
      S2: {{kind: starting, track: II, at: 1075, direction: up}}
""",
        routes,
    )


def cut(metres, routes=""):
    """Route K-cross2 crosses track I on a diamond, and fouls it from that far beyond S."""
    return station(
        f"""\
    diamonds: [X]
    tracks:
      I:      {{from: boundary, to: X.a1, sections: [10: 600, I: 500, 11: {metres - 25}, 1X: 25]}}
      out:    {{from: X.b1, to: boundary, sections: [1X: 25, 12: 400]}}
      cross1: {{from: boundary, to: X.a2, sections: [20: 600, 1X: 25]}}
      cross2: {{from: X.b2, to: boundary, sections: [1X: 25, 22: 400]}}
    signals:
      H: {{kind: home,     track: I,      at: 575,  direction: up}}
      S: {{kind: starting, track: I,      at: 1075, direction: up}}
      K: {{kind: home,     track: cross1, at: 575,  direction: up}}
""",
        routes,
    )


def facing(metres, routes=""):
    """Facing points that far beyond S lead to the exit, or reversed to a stub."""
    return station(
        f"""\
    points: [01]
    tracks:
      I:    {{from: boundary, to: 01.toe, sections: [10: 600, I: 500, 11: {metres - 25}]}}
      out:  {{from: 01.normal, to: boundary, sections: [11: 40, 12: 400]}}
      stub: {{from: 01.reverse, to: buffer, sections: [11: 40, T: 60]}}
    signals:
      H: {{kind: home,     track: I, at: 575,  direction: up}}
      S: {{kind: starting, track: I, at: 1075, direction: up}}
""",
        routes,
    )


def opposing_dwarf(metres, routes=""):
    """Route D2-D1 runs against the arrival, toward a dwarf that far beyond S."""
    return station(
        f"""\
    tcl: yes
    tracks:
      I:
        from: boundary
        to: boundary
        sections: [10: 600, I: 500, 11: {metres - 25}, 12: 200, 13: 300]
    signals:
      H:  {{kind: home,     track: I, at: 575,  direction: up}}
      S:  {{kind: starting, track: I, at: 1075, direction: up}}
      D1: {{kind: dwarf,    track: I, at: {1075 + metres}, direction: down}}
      D2: {{kind: dwarf,    track: I, at: {1280 + metres}, direction: down}}
""",
        routes,
    )


def crossed(junction):
    """Two roads from the west meet at X, which is a diamond or a slip."""
    return station(f"""\
    {junction}
    tracks:
      w1: {{from: boundary, to: X.a1, sections: [10: 600, 1X: 40]}}
      w2: {{from: boundary, to: X.a2, sections: [20: 600, 1X: 40]}}
      e1: {{from: X.b1, to: boundary, sections: [1X: 40, 11: 400]}}
      e2: {{from: X.b2, to: boundary, sections: [1X: 40, 21: 400]}}
    signals:
      H1: {{kind: home, track: w1, at: 575, direction: up}}
      H2: {{kind: home, track: w2, at: 575, direction: up}}
""")


CROSSOVER = station("""\
    points: [01, 02]
    tcl: yes
    tracks:
      w1:   {from: boundary, to: 01.toe, sections: [10: 600, 11: 40]}
      e1:   {from: 01.normal, to: boundary, sections: [11: 40, 12: 400]}
      w2:   {from: boundary, to: 02.normal, sections: [20: 600, 21: 100]}
      e2:   {from: 02.toe, to: boundary, sections: [21: 40, 22: 400]}
      link: {from: 01.reverse, to: 02.reverse, sections: [11: 30, 21: 30]}
    signals:
      H1: {kind: home, track: w1, at: 575, direction: up}
      H2: {kind: home, track: w2, at: 575, direction: up}
""")
