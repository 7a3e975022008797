"""A station with an overlap that swings, and edits that give it other shapes."""

from support.plants import ROOT

SWING = (ROOT / "config/scenarios/plants/swing.yaml").read_text(encoding="utf-8")
EAST = "east:  {from: 03.toe, to: boundary, sections: [103: 5, E: 200]}"

# The second overlap does not need points 04, which trail into the first.
FURTHER_POINTS = (
    *("[01, 02, 03]", "[01, 02, 03, 04]"),
    EAST,
    """t0304: {from: 03.toe, to: 04.normal, sections: [103: 3, 104: 2]}
      IV:    {from: buffer, to: 04.reverse, sections: [IV: 300, 104: 40]}
      east:  {from: 04.toe, to: boundary, sections: [104: 40, E: 200]}""",
    *("    routes:", "      S4: {kind: starting, track: IV, at: 275, direction: up}\n    routes:"),
)
# An arrival on track II may run on, or into a trap.
TWO_ARRIVALS = (
    *("[01, 02, 03]", "[01, 02, 03, 04]"),
    "II:    {from: buffer, to: 02.normal,  sections: [II: 300, 102: 40]}",
    """II:    {from: boundary, to: 04.toe, sections: [20: 700, 21: 100, II: 300, 104: 20]}
      t0402: {from: 04.reverse, to: 02.normal, sections: [104: 25, 102: 25]}
      stub:  {from: 04.normal, to: buffer, sections: [104: 25, T: 60]}""",
    *("track: II,  at: 275", "track: II,  at: 1080"),
    "    routes:",
    """      H2: {kind: home, track: II, at: 675, direction: up}
    routes:
      H2-S2: {overlaps: [{04: reverse}, {04: normal}]}""",
)
OUTER_HOME = (
    *("[10: 700,", "[8: 300, 9: 200, 10: 700,", "at: 1180", "at: 1680", "at: 675, ", "at: 1175,"),
    *("      S1:", "      O: {kind: home, track: I, at: 275, direction: up}\n      S1:"),
)
SHAPES = {
    "further points": FURTHER_POINTS,
    "two arrivals": TWO_ARRIVALS,
    "an outer home signal": OUTER_HOME,
    "a call-on": ("kind: home,", "kind: home, call_on: yes,"),
    "no detection": ("[01, 02, 03]", "{01: {detected: no}, 02: {}, 03: {}}"),
    "a zone": ("    routes:", "    zones: {south: {tracks: [II]}}\n    routes:"),
}
