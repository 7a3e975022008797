"""Small layouts, which `formats` writes as RailJSON or railML.

A track's end is written `<a` for its beginning and `a>` for its far end. The routes come from a
walk of their own, which shares nothing with the importer.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

UP, DOWN = 1, -1
WAYS = {
    "link": ["A B"],
    "points": ["A B1", "A B2"],
    "diamond": ["A1 B1", "A2 B2"],
    "single": ["A1 B1", "A2 B2", "A1 B2"],
    "double": ["A1 B1", "A2 B2", "A1 B2", "A2 B1"],
}


class Node(NamedTuple):
    kind: str
    ports: dict


class Signal(NamedTuple):
    track: str
    at: float
    direction: int
    role: str | None
    """main, block, distant, shunting or entry. None if the file is not to say."""
    detector: str | None


class Route(NamedTuple):
    id: str
    entry: str
    exit: str
    ways: dict
    """The pair of ports by which it crosses each node."""


def track_of(end):
    return end.strip("<>")


def is_far(end):
    return end.endswith(">")


@dataclass
class Sketch:
    tracks: dict
    nodes: dict = field(default_factory=dict)
    buffers: dict = field(default_factory=dict)
    detectors: dict = field(default_factory=dict)
    signals: dict = field(default_factory=dict)
    crossings: dict = field(default_factory=dict)
    places: dict = field(default_factory=dict)

    def join(self, id_, kind, *ends):
        """The ends go to the ports in the order of their names."""
        ports = sorted({port for way in WAYS[kind] for port in way.split()})
        self.nodes[id_] = Node(kind, dict(zip(ports, ends, strict=True)))
        return self

    def close(self, *ends):
        self.buffers |= {f"stop_{track_of(end)}{int(is_far(end))}": end for end in ends}
        return self

    def signal(self, id_, track, at, direction, role="main", detector_beyond=25):
        detector = None
        if detector_beyond is not None:
            spot = (track, at + direction * detector_beyond)
            detector = next((d for d, own in self.detectors.items() if own == spot), f"d{id_}")
            self.detectors[detector] = spot
        self.signals[id_] = Signal(track, at, direction, role, detector)
        return self

    def spot(self, end):
        return track_of(end), self.tracks[track_of(end)] * is_far(end)

    def routes(self):
        """From each main signal to the next, or to a buffer stop."""
        main = {id_: one for id_, one in self.signals.items() if one.role in ("main", "entry")}
        found = []
        for entry, signal in main.items():
            pending = [(signal.track, signal.at, signal.direction, {})]
            while pending:
                track, at, direction, ways = pending.pop()
                ahead = {
                    direction * one.at: id_
                    for id_, one in main.items()
                    if (one.track, one.direction) == (track, direction)
                    and direction * one.at > direction * at
                }
                end = f"{track}>" if direction == UP else f"<{track}"
                stops = [id_ for id_, own in self.buffers.items() if own == end]
                if ahead or stops:
                    exit_ = ahead[min(ahead)] if ahead else stops[0]
                    found.append(Route(f"r{len(found)}_{entry}_{exit_}", entry, exit_, ways))
                    continue
                for id_, way, onto in self._ways_from(end):
                    if id_ not in ways:
                        onward = DOWN if is_far(onto) else UP
                        track, at = self.spot(onto)
                        pending.append((track, at - onward, onward, ways | {id_: way}))
        return found

    def _ways_from(self, end):
        for id_, node in self.nodes.items():
            for way in WAYS[node.kind]:
                one, other = (node.ports[port] for port in way.split())
                if end in (one, other):
                    yield id_, way, other if end == one else one


def terminus():
    """Two platforms behind points P, and a track to a buffer stop beyond home signal H."""
    sketch = Sketch({"out": 900, "one": 500, "two": 500})
    sketch.join("P", "points", "out>", "<one", "<two").close("<out", "one>", "two>")
    sketch.signal("H", "out", 675, UP)
    return sketch.signal("S1", "one", 125, DOWN).signal("S2", "two", 125, DOWN)


def crossed(kind):
    """A diamond or slip X, with a signal toward it and a buffer stop on each leg."""
    sketch = Sketch(dict.fromkeys(("a1", "a2", "b1", "b2"), 600))
    sketch.join("X", kind, "a1>", "a2>", "<b1", "<b2").close("<a1", "<a2", "b1>", "b2>")
    for track in sketch.tracks:
        sketch.signal(track.upper(), track, *((450, UP) if "a" in track else (150, DOWN)))
    return sketch


def two_stations():
    """Termini West and East, with 6 km of single line and a pair of block signals between."""
    sketch = Sketch({"w1": 500, "w2": 500, "line": 6000, "e1": 500, "e2": 500})
    sketch.join("PW", "points", "<line", "w1>", "w2>").join("PE", "points", "line>", "<e1", "<e2")
    sketch.close("<w1", "<w2", "e1>", "e2>")
    sketch.signal("W1", "w1", 375, UP).signal("W2", "w2", 375, UP).signal("HW", "line", 325, DOWN)
    sketch.signal("E1", "e1", 125, DOWN).signal("E2", "e2", 125, DOWN)
    sketch.signal("HE", "line", 5675, UP)
    sketch.signal("B1", "line", 2975, UP, "block").signal("B2", "line", 3025, DOWN, "block")
    sketch.places = {"West": [("w1", 200), ("w2", 200)], "East": [("e1", 300), ("e2", 300)]}
    return sketch
