"""Two daemons' `Succession` in virtual time, with models of etcd, their link and their disks.

A daemon's state is the set of scans that it has. A scan is let out once the daemon's rules allow
it. After every tick, the world checks that at most one daemon may write, that no earlier epoch
writes after a later one, and that the writer has all that was ever let out.
"""

import heapq
import itertools
import random
from collections import deque

from consenso.base.addresses import Address
from consenso.controller.standby.progress import Progress
from consenso.controller.standby.roster import Member, PairRoster, Sighting
from consenso.controller.standby.succession import Candidate, Succession, Tenure

MS = 1_000_000
TICK, PATIENCE = 20 * MS, 600 * MS


class VirtualNode:
    def __init__(self, world, name):
        self.world, self.member = world, Member(name, f"folder of {name}")
        self.rate = world.random.uniform(0.97, 1.03)
        self.disk, self.disk_scan, self.may_found = frozenset(), 0, True
        self.is_frozen = self.is_disk_full = self.is_cut_from_etcd = False
        self.etcd_delay = 5 * MS
        self.link = self.has_begun = None
        self.start()

    def start(self):
        self.is_alive, self.life = True, next(self.world.numbers)
        self.offset = self.world.random.randrange(10**9, 10**13)
        claim = PairRoster(
            active=self.member, term=str(self.life), link=Address("", 0), patience_ns=PATIENCE
        )
        self.succession = Succession(claim, self.now(), self.may_found)
        self.part = self.succession.state
        self.state, self.scan = self.disk, self.disk_scan
        self.sightings, self.held = [], deque()
        self.read_at = self.scanned_at = self.promised = 0
        self.has_joined = False

    def kill(self, *, silently):
        self.is_alive = self.is_frozen = False
        self.hang_up(silently=silently)

    def hang_up(self, *, silently=False):
        if self.link and not silently:
            self.link.send(self.link.other(self), ("closed",))
        self.link, self.has_joined, self.promised = None, False, 0
        if isinstance(self.part, Tenure):
            self.part.follower = None

    def now(self):
        return self.offset + round(self.world.time * self.rate)

    @property
    def may_write(self):
        """Also while it is frozen, since it could wake at any moment."""
        return self.is_alive and self.succession.may_write(self.now())

    @property
    def is_active(self):
        return self.is_alive and isinstance(self.succession.state, Tenure)

    def resign(self):
        term = self.succession.state.roster.term
        self.succession.resign(self.now())
        if self.link:
            self.link.send(self.link.other(self), ("offer", term))
        self._change_part()

    def _change_part(self):
        if self.succession.state is not self.part:
            self.hang_up()
            self.part = self.succession.state
            self.held.clear()

    def tick(self):
        # After a freeze, its timer may well come before what is waiting in its sockets.
        for job in self.world.random.sample([self._hear_etcd, self._hear_link, self._decide], 3):
            job()
            self._change_part()
        (self._lead if self.is_active else self._follow)()

    def _hear_etcd(self):
        while self.sightings:
            self.succession.see(self.sightings.pop(0), self.now())

    def _decide(self):
        proposal, now = self.succession.decide(self.now()), self.now()
        is_doubting = isinstance(self.part, Candidate) and self.part.is_doubting(now)
        if proposal or is_doubting or now - self.read_at > 250 * MS:
            self.read_at = now
            self.world.ask_etcd(self, proposal)

    def _hear_link(self):
        while self.link and self.link.arrived[self]:
            match self.link.arrived[self].popleft():
                case ("closed",):
                    self.hang_up(silently=True)
                case ("receipt", has, promised):
                    self.part.follower.note_answer(has, promised, "", self.now())
                case ("offer", term):
                    self.part.take_offer(term)
                case ("scan", stamp, scan, state):
                    self.scan, self.state = scan, state
                    self.has_joined, self.may_found = True, False
                    if self.part.hear(self.link.term, self.now()):
                        self.promised = stamp

    def _lead(self):
        tenure, now = self.part, self.now()
        if self.may_write:
            self.has_begun = tenure
        if self.has_begun is tenure and now - self.scanned_at >= 50 * MS:
            self.scanned_at, self.scan = now, self.scan + 1
            if self.world.random.random() < 0.2:
                change = next(self.world.numbers)
                self.state |= {change}
                self.held.append((self.scan, change))
                if tenure.follower:
                    tenure.follower.note_sent(self.scan, now)
            if self.link:
                self.link.send(self.link.other(self), ("scan", now, self.scan, self.state))
        self._store()
        mirrored = self.scan if tenure.mirrored is None else tenure.mirrored
        while self.held and self.held[0][0] <= min(mirrored, self.disk_scan):
            self.world.let_out.add(self.held.popleft()[1])

    def _follow(self):
        roster, other = self.succession.known.roster, self.world.other(self)
        if self.link and (
            self.part.silence_ns(self.now()) > 3000 * MS
            or (roster and roster.term != self.link.term)
        ):
            self.hang_up()
        if self.link is None and roster and other.takes_calls(roster.term):
            other.hang_up()
            self.link = other.link = VirtualLink(self.world, roster.term, self, other)
            other.scan = max(other.scan, self.scan + 1)
            other.part.follower = Progress(self.member, other.scan, other.now())
            self.joined_at = other.scan
        if self.has_joined:
            self._store()
            has = self.disk_scan if self.disk_scan >= self.joined_at else 0
            self.link.send(other, ("receipt", has, self.promised))

    def takes_calls(self, term):
        is_reachable = not (self.is_frozen or self.world.is_link_cut)
        return is_reachable and self.is_active and self.part.roster.term == term

    def _store(self):
        if not self.is_disk_full:
            self.disk, self.disk_scan = self.state, self.scan
            self.may_found |= self.is_active


class VirtualLink:
    """Like TCP: a cut holds messages back, and they all come in order once it has healed."""

    def __init__(self, world, term, *ends):
        self.world, self.term = world, term
        self.arrived = {end: deque() for end in ends}
        self.on_the_way = deque()
        world.links.append(self)

    def other(self, end):
        return next(one for one in self.arrived if one is not end)

    def send(self, to, message):
        self.on_the_way.append((self.world.time + self.world.link_delay, to, message))

    def carry(self):
        while self.on_the_way and self.on_the_way[0][0] <= self.world.time:
            _, to, message = self.on_the_way.popleft()
            self.arrived[to].append(message)


class VirtualPair:
    def __init__(self, seed):
        self.random, self.numbers, self.time = random.Random(seed), itertools.count(1), 0
        self.roster, self.revision, self.swaps = None, 0, 0
        self.has_quorum, self.is_link_cut, self.link_delay = True, False, 0
        self.links, self.events, self.let_out = [], [], set()
        self.writer, self.epoch_written, self.unwritten, self.longest_unwritten = None, 0, 0, 0
        self.nodes = [VirtualNode(self, name) for name in "ab"]

    def other(self, node):
        return self.nodes[node is self.nodes[0]]

    def later(self, delay, action):
        heapq.heappush(self.events, (self.time + delay, next(self.numbers), action))

    def ask_etcd(self, node, proposal):
        """A request may be lost, or be carried out long after, and so may its answer."""
        asked, life = node.now(), node.life

        def answer(sighting):
            if node.life == life and not node.is_cut_from_etcd:
                node.sightings.append(sighting)

        def carry_out():
            if not self.has_quorum or node.is_cut_from_etcd:
                if proposal and self.random.random() < 0.7:
                    self.later(self.random.randrange(2000 * MS), carry_out)
                return
            if proposal and proposal.revision == self.revision:
                self.roster, self.revision = proposal.roster, next(self.numbers)
                self.swaps += 1
            sighting = Sighting(self.roster, self.revision, asked)
            self.later(self.random.randrange(node.etcd_delay), lambda: answer(sighting))

        self.later(self.random.randrange(node.etcd_delay), carry_out)

    def run(self, seconds):
        for _ in range(round(seconds * 1e9 / TICK)):
            self.time += TICK
            while self.events and self.events[0][0] <= self.time:
                heapq.heappop(self.events)[2]()
            self.links = [link for link in self.links if any(n.link is link for n in self.nodes)]
            for link in () if self.is_link_cut else self.links:
                link.carry()
            for node in self.random.sample(self.nodes, 2):
                if node.is_alive and not node.is_frozen:
                    node.tick()
                self._check()
            is_written = self.writer and not self.writer.is_frozen
            self.unwritten = 0 if is_written else self.unwritten + TICK
            self.longest_unwritten = max(self.longest_unwritten, self.unwritten)

    def _check(self):
        writers = [node for node in self.nodes if node.may_write]
        assert len(writers) <= 1, "two may write"
        self.writer = writers[0] if writers else None
        if self.writer:
            epoch = self.writer.succession.state.roster.epoch
            assert epoch >= self.epoch_written, "an earlier epoch writes again"
            assert self.let_out <= self.writer.state, "the writer lacks what was let out"
            self.epoch_written = epoch

    @property
    def is_redundant(self):
        return bool(self.writer) and self.roster.standby == self.other(self.writer).member

    def settled(self):
        """The active daemon and its standby, with the count of unwritten time begun anew."""
        self.run(6)
        assert self.is_redundant
        self.longest_unwritten = 0
        return self.writer, self.other(self.writer)

    def upset(self):
        """One random fault, which ends by itself."""
        chance = self.random
        node = chance.choice(self.nodes)
        lasts = round(chance.choice([0.1, 0.45, 0.6, 0.8, 1.5, 4]) * chance.uniform(0.8, 1.2) * 1e9)

        def meanwhile(owner, name, value, usual):
            setattr(owner, name, value)
            self.later(lasts, lambda: setattr(owner, name, usual))

        match chance.randrange(10):
            case 0 if node.is_alive:
                node.kill(silently=chance.random() < 0.5)
                self.later(lasts, node.start)
            case 1 | 2:
                meanwhile(node, "is_frozen", True, False)
            case 3:
                meanwhile(node, "is_disk_full", True, False)
            case 4:
                meanwhile(node, "is_cut_from_etcd", True, False)
            case 5:
                meanwhile(node, "etcd_delay", 900 * MS, 5 * MS)
            case 6:
                meanwhile(self, "has_quorum", False, True)
            case 7:
                meanwhile(self, "is_link_cut", True, False)
            case 8:
                meanwhile(self, "link_delay", chance.randrange(700 * MS), 0)
            case 9 if node.is_active and not node.is_frozen:
                node.resign()
