"""`consenso run`, which also writes down when each scan woke and when it had done.

python -m consenso.bench.timed_daemon FILE run PLANT ...
"""

from __future__ import annotations

import sys
from array import array
from pathlib import Path

from consenso.cli.main import main
from consenso.controller.timing import ScanTiming


def read_times(file: Path) -> tuple[list[int], list[int]]:
    times = array("q", file.read_bytes())
    return list(times[::2]), list(times[1::2])


def _run(file: Path, arguments: list[str]) -> int:
    times, add = array("q"), ScanTiming.add

    # The daemon's own histograms are too coarse for a ratio.
    def add_and_keep(self: ScanTiming, began_ns: int, ended_ns: int) -> None:
        times.extend((began_ns, ended_ns))
        add(self, began_ns, ended_ns)

    ScanTiming.add = add_and_keep  # type: ignore[method-assign]
    status = main(arguments)
    file.write_bytes(times.tobytes())
    return status


if __name__ == "__main__":
    sys.exit(_run(Path(sys.argv[1]), sys.argv[2:]))
