"""The same railway, moved from one event to the next, so that its cost follows what changes.

`World.step` moves every train a little, and looks at everything after each change. Here each train
has an appointment: the time at which its head or tail next passes one of the ground's marks, or it
stops. Between two marks it works no detector and meets no new hazard, so it is left where it was
until then, or until something that its driver can see has changed. The hazards are looked for
whenever a train passes a mark or a machine moves, and trains on one track never close more than
the gap between them.

It is for trains under way. It has no gangs, no coupling, and no modules that fall silent.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from operator import attrgetter

from consenso.assurance.sim import hazards, motion
from consenso.assurance.sim.driver import half_gaps, note_limits
from consenso.assurance.sim.footprints import NOTHING, Footprints, Touched
from consenso.assurance.sim.ground import Wire
from consenso.assurance.sim.hazards import Hazard, HazardKind
from consenso.assurance.sim.lookout import let_keepers_think
from consenso.assurance.sim.posts import Post
from consenso.assurance.sim.road import road_ahead
from consenso.assurance.sim.running import advance
from consenso.assurance.sim.trains import Span, Train
from consenso.assurance.sim.world import World
from consenso.base.names import Ref
from consenso.kernel.wiring.modules import Module
from consenso.plant.layout import Layout

SIGHT_M = 3000.0
"""How far a train may run on one look at the road."""
PAST_THE_MARK_M = 0.001
NEAREST_WATCHED_M = 0.25
KEEPERS_THINK_EVERY_S = 1.0
_DUE = attrgetter("due")


@dataclass(slots=True, eq=False)
class _Appointment:
    train: Train
    since: float
    """The time at which the train was where its `head` says."""
    due: float = math.inf
    metres: float = 0.0
    speed: float = 0.0
    """How far it will have run by then, and how fast it will be going."""
    touched: Touched = NOTHING
    room: float = 0.0
    sees: frozenset[Ref] = frozenset()
    """The tracks that its limits were read from."""
    sees_until: float = 0.0


class LeapingWorld(World):
    """Call `catch_up` before giving an instruction, or reading where a moving train is."""

    def __init__(self, layout: Layout, modules: Mapping[Ref, Module]) -> None:
        super().__init__(layout, modules)
        self.news: dict[Wire, bool] = {}
        """The inputs that have moved. `inputs` is changed in place, and the reader clears this."""
        self.watch_trains: Callable[[Train, float], None] = lambda _train, _time: None
        """Is told as a train starts, stops, changes track or leaves the plant."""
        self.watch_roads: Callable[[Post, float], None] = lambda _post, _time: None
        """Is told of each change at a crossing."""
        self._footprints = Footprints(self.ground)
        self._trains: dict[str, _Appointment] = {}
        self._alerted: dict[str, None] = {}
        self._found: list[Hazard] = []
        self._sections: set[Ref] = set()
        self._posts: set[Ref] = set()
        self._seen_on = _tracks_by_equipment(layout)
        self._someone_looks_out = False
        self._sights: dict[Ref, object] = {}
        self._keepers_think_at = self._next_event = math.inf

    @property
    def next_event(self) -> float:
        """Until this time, a step would change no input, and find no hazard."""
        ground = self.ground
        if self._touched or ground.changed or self._alerted:
            return self.time
        return self._next_event

    def alert(self, train: Train) -> None:
        self._alerted[train.id] = None

    def catch_up(self) -> None:
        for own in list(self._trains.values()):
            self._attend(own, self.time)
        self._next_event = self.time

    def step(self, seconds: float) -> None:
        """Must not go past `next_event` by more than a scan period."""
        began, ground = self.time, self.ground
        self.time = now = began + seconds
        if now < self.next_event and not ground.arrives_at:
            return
        if self._touched:
            self._take_stock(began)
        if now >= self._keepers_think_at:
            let_keepers_think(ground, self.keepers, self.trains.values(), now)
            busy = any(keeper.is_busy for keeper in self.keepers.values())
            self._keepers_think_at = now + KEEPERS_THINK_EVERY_S if busy else math.inf
        moved = ground.step(seconds, now)
        while self._trains and (own := min(self._trains.values(), key=_DUE)).due <= now:
            self._attend(own, own.due)
        if moved and not ground.points.keys().isdisjoint(moved):
            for train in self.trains.values():
                self._found += hazards.points_moved_under(ground, train, moved)
        if ground.changed:
            self._see_changes()
        while self._alerted:
            if alerted := self._trains.get(self._alerted.popitem()[0]):
                self._attend(alerted, now, looks=True)
        if ground.changed or self._sections or self._posts:
            self._read_inputs()
        if self._found:
            self._note_hazards()
        self._next_event = min([self._keepers_think_at, *map(_DUE, self._trains.values())])
        if ground.wake_at or ground.arrives_at:
            self._next_event = min(
                self._next_event, *ground.wake_at.values(), *ground.arrives_at.values()
            )

    def _take_stock(self, time: float) -> None:
        """Someone has changed the trains or the faults from outside."""
        self._touched = False
        before, self._trains = self._trains, {}
        kept = {id(own.train): own for own in before.values()}
        for number, train in self.trains.items():
            self._trains[number] = kept.pop(id(train), _Appointment(train, time))
        for own in kept.values():
            self._tread(own, NOTHING)
        for own in list(self._trains.values()):
            self._attend(own, time, looks=True)

    def _attend(self, own: _Appointment, time: float, *, looks: bool = False) -> None:
        """Brings a train up to that time, with any that it could run into, and plans them anew."""
        if not own.train.path:
            return
        looks |= self._move(own, time)
        if looks:
            self._someone_looks_out = any(each.looks_out for each in self.trains.values())
        if not (near := self._near(own)):
            self._plan(own, looks, [])
            return
        looking = {own: looks} | {other: self._move(other, time) for other in near}
        trains = {each.train.id: each.train for each in self._trains.values() if each in looking}
        spans = {id_: train.spans(self.layout) for id_, train in trains.items()}
        self._found += hazards.collisions(self.ground, trains, spans)
        for each, must_look in looking.items():
            others = [span for id_, its in spans.items() if id_ != each.train.id for span in its]
            self._plan(each, must_look or self._someone_looks_out, others)

    def _near(self, own: _Appointment) -> list[_Appointment]:
        """The trains that it could run into, and those that they could."""
        group = [own]
        for member in group:
            for other in self._trains.values():
                apart = member.touched.claims.isdisjoint(other.touched.claims)
                if (self._someone_looks_out or not apart) and other not in group:
                    group.append(other)
        return group[1:]

    def _move(self, own: _Appointment, time: float) -> bool:
        """Whether its driver has to look at the road again."""
        train = own.train
        if time >= own.due:
            metres, speed = own.metres, own.speed
        elif own.due == math.inf:
            metres, speed = 0.0, 0.0
        else:
            _, metres, speed = motion.run(train, own.metres, time - own.since)
        start, tail_on, head_on = train.head, train.path[0], train.path[-1]
        signal, was_moving = train.last_signal, own.due < math.inf
        own.since, own.due, train.speed = time, math.inf, speed
        train.head += metres
        train.odometer += metres
        if metres and (hazard := advance(self.ground, train, start, self.tell)):
            self._found.append(hazard)
            train.wrecked, train.speed = True, 0.0
        if not train.path:
            del self.trains[train.id], self._trains[train.id]
            self._tread(own, NOTHING)
            self.watch_trains(train, time)
            return False
        touched, own.room = self._footprints.of(train)
        if touched is not own.touched:
            self._tread(own, touched)
        if (was_moving and not speed) or train.path[-1] is not head_on:
            self.watch_trains(train, time)
        passed = train.path[0] is not tail_on or train.last_signal is not signal
        return passed or train.odometer >= own.sees_until

    def _plan(self, own: _Appointment, looks: bool, others: list[Span]) -> None:
        train, ground = own.train, self.ground
        if not train.path:
            return
        if looks:
            horizon = note_limits(ground, train, others, SIGHT_M)
            own.sees = frozenset(end.track for end, _ in road_ahead(ground, train, horizon))
            own.sees_until = train.odometer + SIGHT_M
        room = min(own.room, own.sees_until - train.odometer)
        if others:
            room = min(
                room, max(NEAREST_WATCHED_M, min(half_gaps(ground, train, others), default=room))
            )
        seconds, own.metres, own.speed = motion.run(train, room + PAST_THE_MARK_M)
        if not own.metres:
            train.speed = 0.0
            return
        own.due = own.since + seconds
        if not train.speed:
            self.watch_trains(train, own.since)

    def _tread(self, own: _Appointment, touched: Touched) -> None:
        before, own.touched = own.touched, touched
        if before.sections != touched.sections:
            self._sections |= before.sections ^ touched.sections
        if before.posts or touched.posts:
            self._posts |= before.posts | touched.posts
            if before.roads != touched.roads:
                self._watch_for_open_roads()

    def _see_changes(self) -> None:
        ground = self.ground
        for ref in sorted(ground.changed):
            if post := ground.posts.get(ref):
                post.note_excuses(ref not in self.keepers or self.keepers[ref].at_work)
                self._posts.add(ref)
                self.watch_roads(post, self.time)
                if any(ref in own.touched.roads for own in self._trains.values()):
                    self._watch_for_open_roads()
            elif (tracks := self._seen_on.get(ref)) is None:
                self._sections.add(ref)
            elif self._sights.get(ref, ()) != (sight := ground.sight_of(ref)):
                self._sights[ref] = sight
                for number, own in self._trains.items():
                    if not tracks.isdisjoint(own.sees):
                        self._alerted[number] = None
        self._found += [Hazard(HazardKind.WRONG_ASPECT, (), r) for r in sorted(ground.misleading)]

    def _watch_for_open_roads(self) -> None:
        on_roads = {
            id_: own.touched.spans for id_, own in self._trains.items() if own.touched.roads
        }
        self._found += self._watch_roads(on_roads)

    def _read_inputs(self) -> None:
        ground, inputs, trains = self.ground, self.inputs, self._trains.values()
        readings = ground.take_changes()
        if not self._sections.isdisjoint(ground.counters):
            self.counts = ground.count_axles((own.train, own.touched.spans) for own in trains)
        for ref in self._sections:
            occupied = any(ref in own.touched.sections for own in trains)
            readings += ground.section_inputs(ref, occupied)
        for ref in self._posts:
            spans = [
                span for own in trains if ref in own.touched.posts for span in own.touched.spans
            ]
            contacts = ground.posts[ref].track_inputs(self.layout, spans)
            readings += [((ref, name), on) for name, on in contacts]
        self._sections.clear()
        self._posts.clear()
        for wire, on in readings:
            if inputs.get(wire) != on:
                inputs[wire] = self.news[wire] = on
        if self.keepers:
            self._keepers_think_at = min(self._keepers_think_at, self.time + KEEPERS_THINK_EVERY_S)

    def _note_hazards(self) -> None:
        found, self._found = self._found, []
        self._ongoing = set(self.hazards)
        if not self._ongoing.issuperset(found):
            self.catch_up()
            self._record(found)
            self.touch()


def _tracks_by_equipment(layout: Layout) -> dict[Ref, frozenset[Ref]]:
    """For each signal and machine, the tracks on which a driver reads it."""
    places: Iterable[tuple[Ref, Ref]] = (
        *((ref, signal.heading.track) for ref, signal in layout.signals.items()),
        *((ref, siding.heading.track) for ref, siding in layout.sidings.items()),
        *((ref, derailer.heading.track) for ref, derailer in layout.derailers.items()),
        *((r, end.track) for end, ways in layout.passages.items() for w in ways for r, _ in w.lies),
    )
    found: dict[Ref, frozenset[Ref]] = {}
    for ref, track in places:
        found[ref] = found.get(ref, frozenset()) | {track}
    return found
