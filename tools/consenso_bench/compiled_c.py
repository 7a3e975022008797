"""A program's rungs as straight-line C, which is what a compiling PLC makes of Structured Text.

Each rung is one statement over an array of relays, with `&&` and `||` as matiec writes them. The
source is made from the program's tables, which hold only numbers, so no user's text gets into it.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import tempfile
from array import array
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from consenso.kernel.channels.by_change import IDLE
from consenso.kernel.ladder.program import State
from consenso.kernel.ladder.tables import RungKind, Tables
from consenso_bench.cache import cache_folder
from consenso_bench.errors import BenchError, NotMeasurable

FLAGS = ("-O2", "-fPIC")
RUNGS_IN_A_FUNCTION = 20
"""The time that gcc takes grows faster than the length of a function."""
FUNCTIONS_IN_A_FILE = 100

_HEAD = "#include <stdbool.h>\n#include <stdint.h>\n"
_PARAMETERS = "(bool *restrict r, int64_t *restrict t, int64_t *restrict c, int64_t now)"
_HIDDEN = '__attribute__((visibility("hidden"), noinline))'


class CompiledRungs:
    """It is driven as a channel is: `latch`, then `scan`."""

    def __init__(self, tables: Tables, start: State) -> None:
        self.relays = bytearray(start.relays)
        self.timer_starts = array("q", [IDLE if at is None else at for at in start.timer_starts])
        self.counts = array("q", start.counts)
        self._scan = ctypes.CDLL(str(_library(c_sources(tables)))).scan
        self._scan.restype = None
        self._scan.argtypes = [*[ctypes.c_void_p] * 3, ctypes.c_int64]
        self._places = (
            ctypes.addressof(ctypes.c_char.from_buffer(self.relays)),
            self.timer_starts.buffer_info()[0],
            self.counts.buffer_info()[0],
        )

    def latch(self, levels: Mapping[int, bool]) -> None:
        for slot, level in levels.items():
            self.relays[slot] = level

    def scan(self, now_ns: int) -> None:
        self._scan(*self._places, now_ns)


def compiler_version() -> str:
    if not shutil.which("gcc"):
        raise NotMeasurable("gcc is not installed")
    return f"gcc {_gcc('-dumpfullversion', '-dumpversion').strip()}"


def c_sources(tables: Tables) -> list[str]:
    """Files that together define `scan`."""
    statements = list(_statements(tables))
    functions = [
        f"{_HIDDEN} void part{number}{_PARAMETERS} {{\nbool p;\n{''.join(rungs)}}}\n"
        for number, rungs in enumerate(_in_groups(statements, RUNGS_IN_A_FUNCTION))
    ]
    numbers = range(len(functions))
    declared = "".join(f"{_HIDDEN} void part{number}{_PARAMETERS};\n" for number in numbers)
    calls = "".join(f"part{number}(r, t, c, now);\n" for number in numbers)
    files = ["".join(group) for group in _in_groups(functions, FUNCTIONS_IN_A_FILE)]
    return [_HEAD + text for text in (*files, f"{declared}void scan{_PARAMETERS} {{\n{calls}}}\n")]


def _in_groups(texts: list[str], size: int) -> Iterator[list[str]]:
    return (texts[first : first + size] for first in range(0, len(texts), size))


def _statements(tables: Tables) -> Iterator[str]:
    networks = [f"r[{slot}]" for slot in range(tables.relay_count)]

    def spelt(literal: int) -> str:
        return "!" * (literal & 1) + networks[literal >> 1]

    for number, in_parallel in enumerate(tables.parallel):
        terms = tables.terms[tables.term_starts[number] : tables.term_starts[number + 1]]
        joint, if_empty = ("||", "false") if in_parallel else ("&&", "true")
        networks.append(f"({joint.join(map(spelt, terms)) or if_empty})")
    rows = zip(tables.kinds, tables.conditions, tables.targets, tables.operands, strict=True)
    for kind, condition, target, operand in rows:
        powered, coil = spelt(condition), f"r[{target}]"
        match kind:
            case RungKind.COIL:
                yield f"{coil}={powered};\n"
            case RungKind.LATCH:
                yield f"{coil}=({coil}||{powered})&&!{spelt(operand)};\n"
            case RungKind.RISING:
                yield f"p={powered};{coil}=p&&!r[{operand}];r[{operand}]=p;\n"
            case RungKind.FALLING:
                yield f"p={powered};{coil}=!p&&r[{operand}];r[{operand}]=p;\n"
            case RungKind.TIMER:
                start, preset = f"t[{operand}]", tables.presets_ns[operand]
                yield (
                    f"if({powered}){{if({start}==INT64_MIN){start}=now;"
                    f"{coil}=now-{start}>={preset}LL;}}else{{{start}=INT64_MIN;{coil}=false;}}\n"
                )
            case RungKind.COUNT:
                yield f"if({powered})c[{target}]++;\n"


def _library(sources: list[str]) -> Path:
    """A large plant takes gcc minutes, so the result is kept under the hash of all that made it."""
    recipe = "\0".join((compiler_version(), *FLAGS, *sources))
    library = cache_folder() / f"rungs-{hashlib.sha256(recipe.encode()).hexdigest()[:24]}.so"
    if library.exists():
        return library
    with tempfile.TemporaryDirectory(dir=library.parent) as folder:

        def compile_file(number: int) -> str:
            source, made = Path(folder, f"{number}.c"), str(Path(folder, f"{number}.o"))
            source.write_text(sources[number])
            _gcc(*FLAGS, "-c", str(source), "-o", made)
            return made

        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            objects = list(pool.map(compile_file, range(len(sources))))
        _gcc("-shared", *objects, "-o", str(Path(folder, library.name)))
        Path(folder, library.name).replace(library)
    return library


def _gcc(*arguments: str) -> str:
    done = subprocess.run(["gcc", *arguments], capture_output=True, text=True)
    if done.returncode:
        raise BenchError(f"gcc failed: {done.stderr[-2000:]}")
    return done.stdout
