"""The sealed key at each end of a line track, by which its operator says that it is empty.

ReleaseBlock forgets a lost train (BLK-1), DeclareFailed says that what reads occupied has failed
(DEG-4), and ReverseBlock turns the line over a failed section (DEG-5).

ReverseBlock takes the word of both ends. The first to give it does not lay it by for later (GEN-5):
it is shown, and it is void as soon as anything happens that could make it untrue.
"""

from __future__ import annotations

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal, authorisation, no_train_on_track
from consenso.plant.blocks import BlockEnd
from consenso.plant.schema import Direction

DECLARATION_STANDS_S = 120.0


class BlockKey:
    def __init__(self, room: RelayRoom, end: BlockEnd, block: BlockCircuit) -> None:
        self._block, track = block, block.block.track
        self._restart = room.restart
        self._key = room.circuit(end.key("Block"), track.area, Track=track)
        self._seal = Seal(self._key)
        self._uses: list[Relay] = []

    def release_block(self) -> Expr:
        block, key = self._block, self._key
        return self._use(
            self._seal.command(
                key,
                "ReleaseBlock",
                "about-release-block",
                [
                    block.circuit.guard(block.clear, "line-shows-train", rule="BLK-1"),
                    block.circuit.guard(block.train_lost, "block-no-train-lost", rule="BLK-1"),
                ],
                rule="BLK-1",
                declarations=(no_train_on_track(key),),
                references=(authorisation(key),),
            )
        )

    def declare_failed(self) -> Expr:
        block, key = self._block, self._key
        return self._use(
            self._seal.command(
                key,
                "DeclareFailed",
                "about-declare-failed",
                [*self._occupied_and_idle(rule="DEG-4"), *block.failures.can_be_declared()],
                rule="DEG-4",
                declarations=(no_train_on_track(key),),
            )
        )

    def declare_clear(self, void: Expr, turned: Relay) -> Expr:
        """Up while this end's word stands. `turned` says that the last scan used it up."""
        block, key, guard = self._block, self._key, self._block.circuit.guard
        written = authorisation(key)
        guards = [
            *block.heard,
            *self._occupied_and_idle(rule="DEG-5"),
            guard(any_of(block.direction.values()), "block-has-no-direction", rule="DEG-5"),
            *(
                guard(~state.consent, "block-consent-stands", rule="DEG-5")
                for state in block.instruments.values()
            ),
            guard(~void, "block-not-at-rest", rule="DEG-5"),
            key.guard(~any_of(self._uses), "key-in-use", rule="GEN-6"),
        ]
        if len(block.block.ends) < 2:
            # The station beyond the boundary has no key here, so its word comes in writing.
            guards.insert(0, key.guard(written.relay, "needs-authorisation", rule="DEG-5"))
        given = self._seal.command(
            key,
            "ReverseBlock",
            "about-reverse-block",
            guards,
            rule="DEG-5",
            declarations=(key.declaration("LineClear", "about-line-clear"),),
            references=(written,),
        )
        self._use(given)
        stands = key.relay("LineClear")
        lapsed = key.timer("LineClearLapsed", stands & ~given, DECLARATION_STANDS_S, rule="GEN-5")
        kept = stands & ~void & ~lapsed & ~turned & ~self._restart & self._seal.unsealed
        key.rung(stands, given | kept, rule="DEG-5")
        key.show("LineDeclaredClear", stands, "about-line-declared-clear", edition=Edition.THIRD)
        return stands

    def count(self) -> None:
        self._seal.count(any_of(self._uses))

    def _use(self, accepted: Relay) -> Relay:
        self._uses.append(accepted)
        return accepted

    def _occupied_and_idle(self, *, rule: str) -> list[Guard]:
        block = self._block
        occupied = any_of(~section.clear for section in block.sections_toward(Direction.UP))
        return [
            block.circuit.guard(occupied, "block-no-section-occupied", rule=rule),
            *block.no_departure(list(Direction), rule=rule),
        ]


def work_failure_keys(block: BlockCircuit, keys: list[BlockKey]) -> None:
    """After the routes, so that a departure set in this scan refuses them."""
    declared: Expr = FALSE
    if block.failures.any is not FALSE:
        declared = any_of([key.declare_failed() for key in keys])
    block.failures.write(declared)
    turned = _reverse(block, keys) if keys and len(block.block.directions) > 1 else FALSE
    block.failures.found_empty = declared | turned
    block.forgotten.append(declared | turned)


def _reverse(block: BlockCircuit, keys: list[BlockKey]) -> Expr:
    circuit = block.circuit
    sections = block.sections_toward(Direction.UP)
    exits = filter(None, map(block.exit_section, Direction))
    moved = any_of(section.dropped for section in dict.fromkeys([*sections, *exits]))
    sent = any_of(route.locked for routes in block.departures.values() for route in routes)
    closed = ~all_of(guard.holds for guard in (*block.heard, *block.sidings_shut))
    void = circuit.rung("Stirred", moved | sent | closed | block.clear, rule="DEG-5")
    turned = circuit.relay("Reversed")
    circuit.rung(turned, all_of([key.declare_clear(void, turned) for key in keys]), rule="DEG-5")
    for way in Direction:
        turning = turned & block.direction[way.opposite]
        block.reversing[way] = circuit.rung(f"{way.title()}.Reversing", turning, rule="DEG-5")
    return turned
