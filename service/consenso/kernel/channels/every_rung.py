"""Channel B: places a program in the memory of every_rung.wat, which evaluates all of its rungs."""

from __future__ import annotations

import functools
import struct
from array import array
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import wasmtime

from consenso.kernel.ladder.program import State
from consenso.kernel.ladder.tables import Tables

_PAGE_BYTES = 65_536
_RUNG_WORDS = 6
_STOPPED = struct.pack("<Q", 1 << 63)


_adopted: list[bytes] = []


def precompile() -> bytes:
    """The machine code of every_rung.wat, for `adopt` in another process on this computer."""
    return bytes(_compiled()[1].serialize())


def adopt(code: bytes) -> None:
    """Spares this process the compiler's 7 MB. The code is run, so it never comes from a file."""
    _adopted[:] = [code]


@functools.cache
def _compiled() -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    config.parallel_compilation = False
    engine = wasmtime.Engine(config)
    if _adopted:
        return engine, wasmtime.Module.deserialize(engine, _adopted[0])
    return engine, wasmtime.Module(engine, Path(__file__).with_suffix(".wat").read_text("utf-8"))


def try_out() -> None:
    """Raises if this computer cannot run the channel."""
    engine, module = _compiled()
    wasmtime.Instance(wasmtime.Store(engine), module, [])


class EveryRung:
    """`relays`, `timer_starts`, `counts` and `table` are windows on the channel's own memory."""

    def __init__(self, tables: Tables, start: State) -> None:
        engine, module = _compiled()
        self._store = store = wasmtime.Store(engine)
        exports: Any = wasmtime.Instance(store, module, []).exports(store)
        memory = exports["memory"]
        places, free = _fill(memory, store, _parts(tables, start))
        settings = {name: place.start for name, place in places.items() if name != "relays"}
        settings |= {"free": free, "rungs_end": places["rungs"].stop}
        for name, value in (*settings.items(), ("relay_count", tables.relay_count)):
            exports[name].set_value(store, value)
        exports["lay_out"](store)
        # Only now, since memory may move as it grows.
        whole = memoryview(memory.get_buffer_ptr(store)).cast("B")
        self.relays, self.timer_starts = whole[places["relays"]], whole[places["starts"]]
        self.counts = whole[places["counts"]]
        self.table = whole[places["rungs"].start : exports["free"].value(store)]
        self._scan = exports["scan"]

    def latch(self, levels: Mapping[int, bool]) -> None:
        for slot, level in levels.items():
            self.relays[slot] = level

    def restart(self, coils: Iterable[int]) -> None:
        for slot in coils:
            self.relays[slot] = 0
        self.timer_starts[:] = _STOPPED * (len(self.timer_starts) // len(_STOPPED))

    def scan(self, now_ns: int) -> None:
        self._scan(self._store, now_ns)


def _parts(tables: Tables, start: State) -> dict[str, memoryview]:
    starts = (_STOPPED if at is None else struct.pack("<q", at) for at in start.timer_starts)
    parts: dict[str, bytes | bytearray | array[int]] = {
        "relays": start.relays,
        "starts": b"".join(starts),
        "counts": array("q", start.counts),
        "presets": tables.presets_ns,
        "parallel": tables.parallel,
        "term_starts": tables.term_starts,
        "terms": tables.terms,
        "rungs": _rung_records(tables),
    }
    return {name: memoryview(part).cast("B") for name, part in parts.items()}


def _fill(
    memory: wasmtime.Memory, store: wasmtime.Store, parts: Mapping[str, memoryview]
) -> tuple[dict[str, slice], int]:
    """Copies the parts in, one after another. Gives their places, and the first free byte."""
    places, free = {}, 0
    for name, part in parts.items():
        places[name] = slice(free, free + len(part))
        free += len(part) // 8 * 8 + 8
    memory.grow(store, free // _PAGE_BYTES)
    whole = memoryview(memory.get_buffer_ptr(store)).cast("B")
    for name, part in parts.items():
        whole[places[name]] = part
    return places, free


def _rung_records(tables: Tables) -> array[int]:
    words = array("i", [0]) * (_RUNG_WORDS * len(tables.kinds))
    words[0::_RUNG_WORDS] = tables.conditions
    words[3::_RUNG_WORDS] = array("i", list(tables.kinds))
    words[4::_RUNG_WORDS] = tables.targets
    words[5::_RUNG_WORDS] = tables.operands
    return words
