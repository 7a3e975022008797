"""Reads the rungs of an image, and refuses any that the channels could not run safely."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from consenso.kernel.image.columns import PackedTexts, unpack_indexes, unpack_numbers
from consenso.kernel.image.contents import require, unsound
from consenso.kernel.image.layout import StoredProgram
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.rungs import Coil, Count, Counter, Edge, Latch, Rung, Timer
from consenso.kernel.ladder.tables import NO_WRITER, RungKind, Tables
from consenso.kernel.numbered import Networks, OnDemand

MAX_DEPTH = 200
"""Of networks within networks. Whatever reads one does so by recursion."""
MAX_CONTACTS = 30_000_000
"""In all the rungs, with a shared network counted at each use, as channel B lays it out."""
MAX_PRESET_NS = 2**62

_COIL, _LATCH, _RISING, _FALLING, _TIMER, _COUNT = map(int, RungKind)
_DEPTH_UNIT = 1 << 52


@dataclass(frozen=True, eq=False)
class ProgramOfImage(Program):
    relay_names: PackedTexts
    networks: Networks
    stored_tables: Tables

    @property
    def tables(self) -> Tables:
        return self.stored_tables


class NetworkSizes:
    """Checks that every network is made of earlier ones, and is neither too deep nor too large."""

    def __init__(self, relay_count: int, term_starts: array[int], packed_terms: bytes) -> None:
        # A literal's weight holds its depth above its size, so that one pass finds both.
        self._weights = weights = [1] * (2 * relay_count)
        weight_of, terms = weights.__getitem__, unpack_numbers(packed_terms, "I")
        require(term_starts[0] == 0 and term_starts[-1] == len(terms), "contacts are left over")
        require(sorted(term_starts) == term_starts.tolist(), "its networks overlap")
        try:
            for start, end in pairwise(term_starts):
                own = [0, *map(weight_of, terms[start:end])]
                size = sum(own) % _DEPTH_UNIT + 1
                if size > MAX_CONTACTS:
                    raise unsound("a network has too many contacts")
                weight = (max(own) // _DEPTH_UNIT + 1) * _DEPTH_UNIT + size
                weights += weight, weight
        except IndexError:
            raise unsound(
                "a network holds itself, a later one, or a relay that does not exist"
            ) from None
        require(max(weights, default=0) // _DEPTH_UNIT <= MAX_DEPTH, "a network is nested too deep")

    def require_bounded(self, literals: Sequence[int], what: str) -> None:
        total = sum(map(self._weights.__getitem__, literals)) % _DEPTH_UNIT
        require(total <= MAX_CONTACTS, f"its {what} have too many contacts")


def read_program(stored: StoredProgram) -> tuple[ProgramOfImage, NetworkSizes]:
    names = PackedTexts(stored.relay_names, "a relay's name")
    term_starts, terms = unpack_numbers(stored.term_starts), unpack_numbers(stored.terms)
    require(len(term_starts) == len(stored.parallel) + 1, "its columns differ in length")
    require(max(stored.parallel, default=0) <= 1, "a network is of an unknown kind")
    require(stored.rung_networks <= len(stored.parallel), "a network is missing")
    sizes = NetworkSizes(len(names), term_starts, stored.terms)
    networks = Networks(names, stored.parallel, term_starts, terms)
    tables = _read_tables(stored, len(names), term_starts, terms, sizes)

    counters = tuple(Counter(index, name) for index, name in enumerate(stored.counter_names))
    require(len(set(stored.counter_names)) == len(counters), "a counter's name is given twice")
    rules = unpack_indexes(stored.rules, len(stored.rule_names), "a rule", len(tables.kinds))
    rule_of = OnDemand(rules, stored.rule_names.__getitem__)
    inputs = array("i", [slot for slot, rung in enumerate(tables.writers) if rung == NO_WRITER])
    program = ProgramOfImage(
        OnDemand(range(len(names)), networks.relay),
        OnDemand(inputs, networks.relay),
        counters,
        len(tables.presets_ns),
        OnDemand(range(len(tables.kinds)), partial(_rung, tables, networks, counters, rule_of)),
        _Writers(tables.writers),
        names,
        networks,
        tables,
    )
    return program, sizes


def _read_tables(
    stored: StoredProgram,
    relay_count: int,
    term_starts: array[int],
    terms: array[int],
    sizes: NetworkSizes,
) -> Tables:
    kinds, used = stored.kinds, stored.rung_networks
    literal_count = 2 * (relay_count + used)
    require(max(kinds, default=0) <= _COUNT, "a rung is of an unknown kind")
    conditions = unpack_indexes(stored.conditions, literal_count, "a condition", len(kinds))
    targets = unpack_indexes(stored.targets, 2**31, "a coil", len(kinds))
    operands = unpack_indexes(stored.operands, 2**31, "an operand", len(kinds))
    presets_ns = unpack_numbers(stored.presets_ns, "q")
    require(all(0 <= ns <= MAX_PRESET_NS for ns in presets_ns), "a timer's time is out of range")

    resets = [operand for kind, operand in zip(kinds, operands, strict=True) if kind == _LATCH]
    timers = [operand for kind, operand in zip(kinds, operands, strict=True) if kind == _TIMER]
    counted = [target for kind, target in zip(kinds, targets, strict=True) if kind == _COUNT]
    require(max(resets, default=-1) < literal_count, "a latch's reset is out of range")
    require(sorted(timers) == [*range(len(presets_ns))], "a timer has no rung, or two")
    require(sorted(counted) == [*range(len(stored.counter_names))], "a counter has no rung, or two")
    sizes.require_bounded([*conditions, *resets], "rungs")
    return Tables(
        relay_count=relay_count,
        counter_count=len(counted),
        parallel=stored.parallel[:used],
        term_starts=term_starts[: used + 1],
        terms=terms[: term_starts[used]],
        kinds=kinds,
        conditions=conditions,
        targets=targets,
        operands=operands,
        presets_ns=presets_ns,
        writers=_find_writers(relay_count, kinds, targets, operands),
    )


def _find_writers(
    relay_count: int, kinds: bytes, targets: array[int], operands: array[int]
) -> array[int]:
    writers = array("i", [NO_WRITER]) * relay_count
    try:
        for position, kind in enumerate(kinds):
            if kind != _COUNT:
                writers[targets[position]] = position
                if _RISING <= kind <= _FALLING:
                    writers[operands[position]] = position
    except IndexError:
        raise unsound("a coil is out of range") from None
    written = len(kinds) - kinds.count(_COUNT) + kinds.count(_RISING) + kinds.count(_FALLING)
    require(relay_count - writers.count(NO_WRITER) == written, "a coil is written twice")
    return writers


def _rung(
    tables: Tables, networks: Networks, counters: Sequence[Counter], rules: Sequence[str], at: int
) -> Rung:
    kind, target, operand = tables.kinds[at], tables.targets[at], tables.operands[at]
    condition, rule = networks[tables.conditions[at]], rules[at]
    if kind == _COUNT:
        return Count(counters[target], condition, rule)
    coil = networks.relay(target)
    if kind == _COIL:
        return Coil(coil, condition, rule)
    if kind == _LATCH:
        return Latch(coil, condition, networks[operand], rule)
    if kind == _TIMER:
        return Timer(coil, condition, operand, tables.presets_ns[operand], rule)
    return Edge(coil, condition, networks.relay(operand), kind == _RISING, rule)


class _Writers(Mapping[int, int]):
    def __init__(self, by_slot: array[int]) -> None:
        self._by_slot = by_slot

    def __getitem__(self, slot: int) -> int:
        if not 0 <= slot < len(self._by_slot) or self._by_slot[slot] == NO_WRITER:
            raise KeyError(slot)
        return self._by_slot[slot]

    def __iter__(self) -> Iterator[int]:
        return (slot for slot, rung in enumerate(self._by_slot) if rung != NO_WRITER)

    def __len__(self) -> int:
        return len(self._by_slot) - self._by_slot.count(NO_WRITER)
