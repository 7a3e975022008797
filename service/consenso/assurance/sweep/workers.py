"""Shares the failures out among processes."""

from __future__ import annotations

import itertools
import multiprocessing
import signal
import threading
from collections.abc import Sequence

from consenso.assurance.sweep.run import SingleFailure, Sweep, SweepRow
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant

_inherited: list[Sweep] = []


def sweep_rows(
    plant: Plant, logic: Logic, failures: Sequence[SingleFailure], jobs: int = 1
) -> list[SweepRow]:
    """In the order of the failures, and the same for any number of jobs."""
    sweep = Sweep(plant, logic, failures)
    shares = [list(own) for _, own in itertools.groupby(failures, lambda each: each.element)]
    # A child inherits the built plant, which is safe only from a process with one thread.
    can_fork = "fork" in multiprocessing.get_all_start_methods() and threading.active_count() == 1
    if min(jobs, len(shares)) < 2 or not can_fork:
        return [sweep.row(failure) for failure in failures]
    context = multiprocessing.get_context("fork")
    with context.Pool(min(jobs, len(shares)), _begin, [sweep]) as pool:
        return [row for rows in pool.imap(_rows, shares) for row in rows]


def _begin(sweep: Sweep) -> None:
    # Ctrl-C is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _inherited.append(sweep)


def _rows(failures: Sequence[SingleFailure]) -> list[SweepRow]:
    return [_inherited[0].row(failure) for failure in failures]
