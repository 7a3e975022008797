"""Replays a whole journal, or goes back to one moment in it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from consenso.assurance.replay.replaying import Replay, ReplayDifference
from consenso.base.files.moments import local_text
from consenso.base.problems import UsageError
from consenso.controller.journal.reader import Reader
from consenso.controller.journal.search import tolerating


@dataclass
class Review:
    files: int = 0
    scans: int = 0
    commands: int = 0
    output_changes: int = 0
    differences: list[ReplayDifference] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    """Files that could not be replayed."""

    @property
    def identical(self) -> bool:
        return not self.differences and not self.errors


def review(files: Iterable[Path]) -> Review:
    found = Review()
    for path in files:
        with tolerating(path, found.errors.append), Reader(path) as reader:
            replay = Replay(reader)
            found.differences += replay.run()
            found.files += 1
            found.scans += replay.scans
            found.commands += replay.commands
            found.output_changes += replay.output_changes
    return found


def go_back(
    files: Sequence[Path], scan: int | None, time: float | None
) -> tuple[Replay, list[ReplayDifference]]:
    """Replays up to that scan or time, or with neither to the end."""
    errors: list[str] = []
    begins = ""
    for path in reversed(files):
        with tolerating(path, errors.append), Reader(path) as reader:
            last = reader.state("last")
            first = next(reader.marks(last.scan), reader.state("first"))
            begins = f"scan {first.scan}, at {local_text(first.time)}"
            if (scan is None or first.scan <= scan) and (time is None or first.time <= time):
                is_within = (scan is not None and scan <= last.scan) or (
                    time is not None and time <= last.time
                )
                # Otherwise the moment may lie in a later file, which could not be read.
                if is_within or not errors:
                    replay = Replay(reader)
                    return replay, replay.run(scan, time)
    raise UsageError(errors[-1] if errors else f"the journal begins later: with {begins}")
