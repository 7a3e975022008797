"""The CTC over the real program and the simulator, a second at a time, on made-up lines."""

import functools

from consenso.assurance.stress.desk import VirtualDesk
from consenso.base.names import Kind, Ref
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.orders import Offer
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain, RollingStock
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from days.drafting import draft_plant
from days.survey import SurveyedStop


def line_of(*gaps):
    """Stations A, B and so on, each with two tracks. The first is a terminus, the last is open."""
    places = [sum(gaps[:count]) for count in range(len(gaps) + 1)]
    stops = [
        SurveyedStop(name, name, at, 2, at == places[-1])
        for name, at in zip("ABCDEFG", places, strict=False)
    ]
    return draft_plant("made-up", stops, 90)


SHORT_HOPS = line_of(2500, 2500, 2500)
WITH_A_POST = line_of(5000, 2500)
"""Between A and B are block signals and a level crossing."""


@functools.cache
def built(text):
    plant = parse_plant(text)
    return plant, build_logic(plant)


def booked(number, calls, length=100.0, **options):
    """`calls` is like "A 200, B 400/420": the seconds of each arrival and departure."""
    own = []
    for call in calls.split(", "):
        place, times = call.split()
        arrival, _, departure = times.partition("/")
        own.append(BookedCall(place, int(arrival), int(departure or arrival)))
    return BookedTrain(number, tuple(own), RollingStock(length=length), **options)


def ref(name, kind):
    area, id_ = name.split("/")
    return Ref(area, kind, id_)


class CtcRoom(VirtualDesk):
    """Its drivers stop only at signals, and its trains are offered 150 s before their time."""

    def __init__(self, text, trains=(), late=None, **options):
        super().__init__(*built(text))
        self.booked, self.options = list(trains), options
        self.ctc = Ctc(self.plant, trains, **options)
        formed = {train.forms for train in trains}
        self.offers = {
            train.number: train.departure - 150 + (late or {}).get(train.number, 0)
            for train in trains
            if train.number not in formed
        }
        self.sent = []
        """Each command of the CTC's, with its time."""
        self.berths = {train.number: [] for train in trains}
        """All that each number has been in."""
        self.unheard = set()
        """The areas whose daemons the CTC has lost."""
        self._saved = None
        self._hears_all = True

    @property
    def now(self):
        return self.bench.time

    def order(self, order):
        return self.ctc.order(self.now, order)

    def view(self):
        return self.ctc.view(self.now)

    def notices(self, code=""):
        return [n for n in self.view().notices if n.reason.code.startswith(code)]

    def routes_set(self):
        return [str(call.element) for _, call in self.sent if call.command == "SetRoute"]

    def set_at(self, route):
        return next(time for time, call in self.sent if str(call.element) == route)

    def press(self, command, name, kind=Kind.ROUTES):
        assert self.declare(ref(name, kind), command)

    def kill(self):
        self._saved, self.ctc = self.ctc.save(), None

    def restart(self, plant=None):
        self.ctc = Ctc(plant or self.plant, self.booked, saved=self._saved, **self.options)
        self._hears_all = True

    def lose(self, *areas):
        self.unheard, self._hears_all = set(areas), True

    def run(self, seconds):
        end = self.now + seconds
        self.until(lambda: self.now >= end, seconds + 2)

    def until(self, done, within=2500):
        end = self.now + within
        while not done():
            assert self.now < end, [(t.number, t.berth, t.waits) for t in self.view().trains]
            if self.ctc:
                self._work()
            self.look()
            self.bench.run(1)
        assert self.world.hazards == []

    def until_in(self, number, berth):
        self.until(lambda: self.berth(number) == berth)

    def until_all_arrive(self):
        ends = ("arrived", "gone")
        self.until(lambda: all(self.ctc.state_of(t.number) in ends for t in self.booked))

    def berth(self, number):
        berth = self.ctc.berth_of(number)
        return berth and berth.name

    def _work(self):
        ctc, now, changed = self.ctc, self.now, self._changes()
        if self._hears_all:
            changed = {member: self.shown[member] for member in self._watched}
            self._hears_all = False
        for number, time in list(self.offers.items()):
            if now >= time:
                del self.offers[number]
                assert ctc.order(now, Offer(number)).accepted
        changed = {m: None if m[0].area in self.unheard else on for m, on in changed.items()}
        for call in ctc.step(now, changed):
            self.sent.append((now, call))
            ctc.answered(now, call, self.call(*call))
        for train in self.booked:
            number, own = train.number, self.berths[train.number]
            if ctc.state_of(number) == "called" and number not in self.world.trains:
                view = ctc.train(number)
                where = {"enters": view.enters} if view.enters else {"at": view.berth}
                assert self.instruct(train=number, length=str(train.stock.length), **where)
            if (berth := self.berth(number)) and berth not in own[-1:]:
                own.append(berth)
