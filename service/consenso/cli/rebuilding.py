"""The child that a controller starts for a reload. It does the launcher's work once more.

Its argument is the controller's process id. It reads a `BuildJob` from standard input, and writes
the outcome to standard output.
"""

from __future__ import annotations

import gc
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

import msgspec

from consenso.base.problems import InvalidFile, Mistake, UsageError
from consenso.base.reasons import reason
from consenso.cli.preflight import check_settings
from consenso.cli.running import end_with
from consenso.cli.sources import image_to_run
from consenso.cli.untaken import NO_IMAGE, NOT_YET_BUILT, digest_of, mark_untaken
from consenso.controller.change.planning import plan_change
from consenso.gateway.priority import yield_to_the_scan
from consenso.gateway.settings import decode_settings
from consenso.kernel.image import Image, read_image
from consenso.protocol.reloading import (
    RELOAD_RULE,
    BuildJob,
    BuildOutcome,
    BuildRefused,
    NewProgram,
)


def rebuild(job: BuildJob) -> BuildOutcome:
    source, settings = Path(os.fsdecode(job.source)), decode_settings(job.settings)
    mark_untaken(source, settings, NOT_YET_BUILT)
    old, built = read_image(job.running), NO_IMAGE
    try:
        label = image_to_run(source, old.area)
        built = digest_of(label)
        new = old if label.data == old.data else read_image(label.data)
        if refusal := _needs_restart(old, new):
            return refusal
        check_settings(new.site, settings)
    except InvalidFile as invalid:
        element = next((problem.element for problem in invalid.problems if problem.element), "")
        errors = json.dumps([asdict(problem) for problem in invalid.problems])
        return _refused("reload-fails-check", element, causes=invalid, errors=errors)
    except (UsageError, Mistake) as error:
        return _refused("reload-cannot-run", cause=error)
    finally:
        mark_untaken(source, settings, built)
    return NewProgram(new.data, plan_change(old, new))


def _needs_restart(old: Image, new: Image) -> BuildRefused | None:
    """The name is part of every NodeId and topic, and the neighbours are part of the settings."""
    if new.name != old.name:
        return _refused("reload-of-another-plant", old=old.name, new=new.name)
    if new.area != old.area:
        return _refused("reload-of-a-share", station=new.area)
    if new.logic.links.keys() != old.logic.links.keys():
        before, after = (", ".join(sorted(image.logic.links)) or "-" for image in (old, new))
        return _refused("reload-changes-neighbours", old=before, new=after)
    return None


def _refused(code: str, element: str = "", **parameters: object) -> BuildRefused:
    """A file's name need not be UTF-8, and must not cost us the answer."""
    texts = {
        name: str(value).encode(errors="backslashreplace").decode()
        for name, value in parameters.items()
    }
    return BuildRefused(reason(code, RELOAD_RULE, element, **texts))


def main() -> None:
    gc.disable()
    yield_to_the_scan()
    end_with(int(sys.argv[1]))
    job = msgspec.msgpack.decode(sys.stdin.buffer.read(), type=BuildJob)
    sys.stdout.buffer.write(msgspec.msgpack.encode(rebuild(job)))
    sys.stdout.flush()
    sys.stderr.flush()
    # Freeing a large plant, object by object, would keep the controller waiting.
    os._exit(0)


if __name__ == "__main__":
    main()
