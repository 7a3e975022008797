"""What the CTC keeps on disk, so that it knows its trains again after a kill."""

from __future__ import annotations

import contextlib
import datetime
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

import msgspec
import structlog

from consenso.base.problems import UsageError
from consenso.gateway.access.folder import write_private

FORMAT = 1
FILE_NAME = "state.json"

log = structlog.get_logger(__name__)


class _Stamp(msgspec.Struct, frozen=True):
    format: int


class ClockSetting(msgspec.Struct, frozen=True):
    """The day and time from which the clock was told to run. With neither, it is the real one."""

    date: datetime.date | None = None
    start: int | None = None
    """Seconds into the service day."""


class KeptState(_Stamp, frozen=True):
    rehearsal: ClockSetting
    clock_offset: float
    """How far the CTC's clock is ahead of the computer's."""
    days: dict[str, datetime.date]
    """The service day of each booked train that the core has."""
    core: msgspec.Raw


class StateStore:
    def __init__(self, folder: Path) -> None:
        self.file = folder / FILE_NAME

    def read(self) -> KeptState | None:
        """None if there is none. One that is damaged is set aside."""
        try:
            data = self.file.read_bytes()
            if (found := msgspec.json.decode(data, type=_Stamp).format) > FORMAT:
                raise UsageError(
                    f"{self.file} is in format {found}, and this release reads up to {FORMAT}. "
                    "Use the later release, or another --state-dir."
                )
            return msgspec.json.decode(data, type=KeptState)
        except FileNotFoundError:
            return None
        except OSError as error:
            raise UsageError(f"cannot read {self.file}: {error.strerror}") from None
        except msgspec.DecodeError as error:
            self.set_aside(str(error))
            return None

    def set_aside(self, cause: str) -> None:
        kept = self.file.replace(self.file.with_suffix(".damaged"))
        message = "the CTC's state is damaged, so trains on the line must be numbered by hand"
        log.error(message, cause=cause, kept_as=str(kept))

    def write(self, state: KeptState) -> None:
        """Whole or not at all, and on the disk when it returns. Raises OSError."""
        write_private(self.file, msgspec.json.encode(state))


@contextlib.contextmanager
def open_store(folder: Path) -> Iterator[StateStore]:
    """Held by one CTC at a time. The lock goes with the process, however that ends."""
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for draft in folder.glob(".draft-*"):
                draft.unlink()
        except BlockingIOError:
            raise UsageError(
                f"another CTC is using the state in {folder}. Stop it first."
            ) from None
        except OSError as error:
            raise UsageError(f"cannot keep the CTC's state in {folder}: {error.strerror}") from None
        yield StateStore(folder)
