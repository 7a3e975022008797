"""Lines of up to three stations as outside files have them: signals missing, close or unjointed."""

import random

from engineering.importers.sketch import DOWN, UP, Sketch


class _Builder:
    def __init__(self, chance):
        self.chance, self.sketch = chance, Sketch({})

    def happens(self, probability):
        return self.chance.random() < probability

    def track(self, shortest, longest):
        name = f"t{len(self.sketch.tracks) + 1}"
        self.sketch.tracks[name] = self.chance.randrange(shortest, longest, 10)
        return name

    def signal(self, track, direction, probability):
        if self.happens(probability):
            length = self.sketch.tracks[track]
            back = min(self.chance.choice([30, 50, 75, 125, 200, 325]), length // 2 - 10)
            name, at = (f"S{track}u", length - back) if direction == UP else (f"S{track}d", back)
            joint = self.chance.choice([25, 25, 25, 10, None])
            self.sketch.signal(name, track, at, direction, "main", joint)

    def platform(self):
        track = self.track(300, 700)
        self.signal(track, UP, 0.8)
        self.signal(track, DOWN, 0.8)
        return track

    def station(self, number, line_in, is_last):
        """Gives the line that leaves it, if any."""
        sketch, main, loop = self.sketch, self.platform(), self.platform()
        sketch.places[f"St{number}"] = [(main, 100), (loop, 100)]
        if line_in:
            sketch.join(f"P{number}a", "points", f"{line_in}>", f"<{main}", f"<{loop}")
        else:
            sketch.close(f"<{main}", f"<{loop}")
        if is_last and line_in and self.happens(0.6):
            sketch.close(f"{main}>", *([f"{loop}>"] if self.happens(0.6) else []))
            return None
        if self.happens(0.3):
            onward, spur = self.track(60, 200), self.track(60, 300)
            sketch.join(f"P{number}s", "points", f"{loop}>", f"<{onward}", f"<{spur}")
            sketch.close(f"{spur}>")
            loop = onward
        line = self.track(1200, 6000)
        self.signal(line, DOWN, 0.9)
        if not is_last:
            self.signal(line, UP, 0.9)
        sketch.join(f"P{number}b", "points", f"<{line}", f"{main}>", f"{loop}>")
        self.equip(number, line)
        return line

    def equip(self, number, line):
        sketch, length = self.sketch, self.sketch.tracks[line]
        if length > 3000 and self.happens(0.4):
            sketch.signal(f"B{number}u", line, length // 2 - 25, UP, "block")
            sketch.signal(f"B{number}d", line, length // 2 + 25, DOWN, "block")
        if self.happens(0.3):
            sketch.crossings[f"X{number}"] = [(line, length // 3)]
        for _ in range(self.chance.choice([0, 0, 1, 2])):
            name = f"d{self.chance.random():.6f}"
            sketch.detectors[name] = (line, self.chance.randrange(400, length - 400, 7))


def random_line(seed):
    builder, line = _Builder(random.Random(seed)), None
    stations = builder.chance.choice([1, 2, 2, 3])
    if builder.happens(0.5):
        line = builder.track(600, 3000)
        builder.signal(line, UP, 0.9)
        if builder.happens(0.5):
            builder.sketch.close(f"<{line}")
    for number in range(stations):
        line = builder.station(number, line, is_last=number == stations - 1)
    return builder.sketch
