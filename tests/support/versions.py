"""Versions of the example line, and a recorded plant that is started again on another."""

import functools

from consenso.assurance.sim.world import World
from consenso.logic.imaging import build_image
from consenso.logic.wiring.terminals import wire
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from support.plants import LINE
from support.recorded import RecordedDesk


def at_bra(*changes, text=LINE):
    """The two stations are written alike, so each change is made at its last place."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        before, found, after = text.rpartition(old)
        assert found, old
        text = before + new + after
    return text


SIDING = at_bra(
    "      II:     {from: 01.reverse, to: 02.reverse, sections: [11: 50, II: 400, 12: 50],",
    "      yard:   {from: 03.reverse, to: buffer, sections: [II: 40, Y: 200], siding: yes}\n"
    "      II:     {from: 01.reverse, to: 03.toe, sections: [11: 50, II: 200], through: yes}\n"
    "      IIb:    {from: 03.normal, to: 02.reverse, sections: [II: 200, 12: 50],",
    "02: {speed: 60}\n",
    "02: {speed: 60}\n      03: {}\n",
    "S2: {kind: starting, track: II,         at: 425",
    "D1: {kind: dwarf, track: yard, at: 45, direction: down}\n"
    "      S2: {kind: starting, track: IIb, at: 175",
)
"""Off the loop of Bra."""
RENAMED_POINTS = at_bra(
    "02: {speed", "22: {speed", "02.normal", "22.normal", "02.reverse", "22.reverse",
    "02.toe", "22.toe",
)  # fmt: skip
RENAMED_SIGNAL = at_bra("H2: {kind: home", "H9: {kind: home")
LONGER_WARNING = at_bra("PL3: {at: 13+600}", "PL3: {at: 13+600, warning: 9s}")
NEW_CROSSING = at_bra("      PL3:", "      PL9: {at: 13+200}\n      PL3:")
SOONER_RELEASE = at_bra("overlap_release: 45s", "overlap_release: 30s")


@functools.cache
def image_of(text, area=None):
    return build_image(share(parse_plant(text), area))


class ChangingDesk(RecordedDesk):
    def __init__(self, text, folder, track=None, **options):
        """`track` is the plant that the simulator has, if that is a later one."""
        self._track = parse_plant(track or text)
        super().__init__(text, folder, **options)

    def come_to_rest(self):
        self.world = World(self._track.layout, self._track.modules, tell=self.note)
        self.connect(self.machine)
        super().come_to_rest()

    def restart_on(self, text, after=0):
        self.plant, self.image = parse_plant(text), image_of(text)
        self.logic = self.image.logic
        self._wirings = wire(self.plant, self.logic)
        self.restart(after)

    def resume(self, station):
        declared = {"AllStopped": True, "RestrictionsRenewed": True}
        return self.use_key(f"{station}/Resume", "Resume", **declared)
