"""Reads the rungs of an image, and refuses any that the channels could not run safely."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, compress

from consenso.kernel.image.columns import all_within, unpack_indexes, unpack_numbers
from consenso.kernel.image.contents import require, unsound
from consenso.kernel.image.layout import StoredProgram, StoredReaders
from consenso.kernel.image.network_sizes import NetworkSizes
from consenso.kernel.image.relay_names import RelayNames
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.readers import ReaderIndex, index_readers
from consenso.kernel.ladder.rungs import Coil, Count, Counter, Edge, Latch, Rung, Timer
from consenso.kernel.ladder.tables import NO_WRITER, RungKind, Tables
from consenso.kernel.numbered import Networks, OnDemand

MAX_PRESET_NS = 2**62

_COIL, _LATCH, _RISING, _FALLING, _TIMER, _COUNT = map(int, RungKind)


@dataclass(frozen=True, eq=False)
class ProgramOfImage(Program):
    relay_names: RelayNames
    networks: Networks
    stored_tables: Tables
    stored_index: list[ReaderIndex]
    """Empty once it has been taken."""

    @property
    def tables(self) -> Tables:
        return self.stored_tables

    @property
    def reader_index(self) -> ReaderIndex:
        """Channel A copies the index, and a daemon seldom needs another. So it is not kept."""
        return self.stored_index.pop() if self.stored_index else self._made_index

    @cached_property
    def _made_index(self) -> ReaderIndex:
        return index_readers(self.tables)


def read_program(stored: StoredProgram) -> tuple[ProgramOfImage, NetworkSizes]:
    names = RelayNames(stored.relay_names)
    term_starts, terms = unpack_numbers(stored.term_starts), unpack_numbers(stored.terms)
    require(len(term_starts) == len(stored.parallel) + 1, "its columns differ in length")
    require(max(stored.parallel, default=0) <= 1, "a network is of an unknown kind")
    require(stored.rung_networks <= len(stored.parallel), "a network is missing")
    sizes = NetworkSizes(len(names), term_starts, stored)
    tables = _read_tables(stored, len(names), term_starts, terms, sizes)
    more_terms = terms[len(tables.terms) :]
    networks = Networks(tables, names.name, stored.parallel, term_starts, more_terms)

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
        [_read_index(stored.reader_index, tables)],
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

    resets, timers = _of_kind(_LATCH, kinds, operands), _of_kind(_TIMER, kinds, operands)
    counted = _of_kind(_COUNT, kinds, targets)
    require(max(resets, default=-1) < literal_count, "a latch's reset is out of range")
    require(sorted(timers) == [*range(len(presets_ns))], "a timer has no rung, or two")
    require(sorted(counted) == [*range(len(stored.counter_names))], "a counter has no rung, or two")
    sizes.require_bounded(chain(conditions, resets), "rungs")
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


def _read_index(stored: StoredReaders, tables: Tables) -> ReaderIndex:
    """Only its shape is checked. Channel B does not use it, and so shows up a wrong one."""
    size = tables.relay_count + len(tables.parallel)
    starts, readers = unpack_numbers(stored.starts), unpack_numbers(stored.readers)
    settling = unpack_numbers(stored.settling_at_rest)
    lengths = {len(starts) - 1, len(stored.levels_at_rest), len(settling)}
    require(lengths == {size}, "its columns differ in length")
    require((starts[0], starts[-1]) == (0, len(readers)), "its index of readers is incomplete")
    in_range = all_within(stored.readers, -len(tables.kinds), 2 * size)
    require(in_range and not stored.levels_at_rest.strip(b"\0\1"), "a reader is out of range")
    return ReaderIndex(starts, readers, stored.levels_at_rest, settling)


def _of_kind(kind: int, kinds: bytes, column: array[int]) -> list[int]:
    chosen = kinds.translate(bytes(other == kind for other in range(256)))
    return list(compress(column, chosen))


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
