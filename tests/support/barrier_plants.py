"""One line between two termini, with any pair of protections for its automatic barriers."""

from support.plants import edit

STATIONS = """\
format: 1
plant: barriers
stations:
  A:
    tracks:
      I:  {from: buffer, sections: [I: 300, 11: 150]}
      II: {from: buffer, sections: [II: 300, 21: 150]} #2
    signals:
      S1: {kind: starting, track: I,   at: 275, direction: up}
      H1: {kind: home,     track: L/1, at: 25,  direction: down}
      S2: {kind: starting, track: II,  at: 275, direction: up} #2
      H2: {kind: home,     track: L/2, at: 25,  direction: down} #2
  B:
    tracks:
      I:  {to: buffer, sections: [11: 150, I: 300]}
      II: {to: buffer, sections: [21: 150, II: 300]} #2
    signals:
      H1: {kind: home,     track: L/1, at: 8975, direction: up}
      S1: {kind: starting, track: I,   at: 175,  direction: down}
      H2: {kind: home,     track: L/2, at: 8975, direction: up} #2
      S2: {kind: starting, track: II,  at: 175,  direction: down} #2
lines:
  L:
    tracks:
      1: {from: A/I,  to: B/I,  km: 10+000, sections: [a1: 1500, a2: 1500, a3: 3000, a4: 1500, a5: 1500]}
      2: {from: A/II, to: B/II, km: 10+000, sections: [b1: 1500, b2: 1500, b3: 3000, b4: 1500, b5: 1500]} #2
"""  # noqa: E501
OWN, STARTING, BLOCK, DISTANT = "crossing", "starting", "block", "crossing_distant"
TV = "{at: 4000, tv: [A], attendance_panel: yes}"


def plant(up=STARTING, down=STARTING, *, line="single", crossings=("{at: 4000}",), extra=""):
    """A line that is single, double (worked one way) or reversible, with those protections."""
    rows = [row for row in STATIONS.splitlines() if line != "single" or not row.endswith("#2")]
    text = "\n".join(rows) + "\n"
    ways = {"up": "1", "down": "1" if line == "single" else "2"}
    if line == "reversible":
        ways = {"up": "12", "down": "12"}
    if line == "double":
        text = edit(text, "to: B/I,", "to: B/I, traffic: up,", "B/II,", "B/II, traffic: down,")
    signals = [
        f"      X{track}{way}: {{kind: {kind}, track: {track}, at: {at}, direction: {way}}}\n"
        for way, kind, at in [("up", up, 2975), ("down", down, 6025)]
        for track in ways[way]
        if kind != STARTING
    ]
    if signals:
        text += "    signals:\n" + "".join(signals)
    text += "    crossings:\n" if crossings else ""
    text += "".join(f"      PL{n}: {entry}\n" for n, entry in enumerate(crossings, 1))
    return text + (f"    {extra}\n" if extra else "")
