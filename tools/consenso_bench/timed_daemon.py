"""`consenso run`, which becomes `timed_controller` where it would have become the controller.

python -m consenso_bench.timed_daemon FILE run IMAGE ...
"""

from __future__ import annotations

import os
import runpy
import sys

CONTROLLER = "consenso.controller"


def _run(file: str) -> None:
    execv = os.execv

    def exec_timed(program: str, command: list[str]) -> None:
        at = command.index(CONTROLLER)
        execv(program, [*command[:at], "consenso_bench.timed_controller", file, *command[at + 1 :]])

    os.execv = exec_timed  # type: ignore[assignment]
    runpy.run_module("consenso", run_name="__main__")


if __name__ == "__main__":
    _run(sys.argv.pop(1))
