"""The vital process. `consenso run` becomes it, and it ends as any `consenso` command does.

Its arguments are the file that `run` was given, the pipe from the launcher, and the launcher's
process id. The launcher sends the image and the settings: see cli/running.py.
"""

from __future__ import annotations

import contextlib
import gc
import json
import os
import signal
import sys
from typing import TYPE_CHECKING

from consenso.controller.footprint import stay_small

if TYPE_CHECKING:
    from consenso.kernel.image import Image


def main() -> int:
    if len(sys.argv) != 4 or not "".join(sys.argv[2:]).isdecimal():
        print("consenso: start the controller with 'consenso run'", file=sys.stderr)
        return 2
    try:
        # Ctrl-C has been held back until now.
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        return _serve(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    except KeyboardInterrupt:
        return 130


def _serve(source: str, pipe: int, launcher: int) -> int:
    # Collections would slow the start. `run_controller` turns them on again.
    gc.disable()
    stay_small()
    from consenso.base.problems import Mistake, UsageError
    from consenso.controller.journal.channels import ChannelsUntrusted
    from consenso.controller.starting import run_controller
    from consenso.kernel.image import ImageError, read_image
    from consenso.protocol.launch import decode_launch

    image = _read_ahead(source)
    with open(pipe, "rb") as file:
        encoded = file.read()
    if status := _exit_status(launcher):
        return status
    data, launch = decode_launch(encoded)
    try:
        if image is None or image.data != data:
            image = read_image(data)
        del encoded, data
        run_controller(image, launch)
    except (UsageError, Mistake) as error:
        cause = f"cannot read {source}: {error}" if isinstance(error, ImageError) else str(error)
        print(f"consenso: {cause}", file=sys.stderr)
        if launch.prints_json:
            print(json.dumps({"error": cause}), flush=True)
        return 2
    except ChannelsUntrusted as error:
        print(f"consenso: {error}", file=sys.stderr)
        return 1
    return 0


def _read_ahead(source: str) -> Image | None:
    """An image is nearly always run as it is, so it is read while the launcher is still at work.

    The launcher alone says what is to run, and what is wrong with the file.
    """
    from consenso.kernel.image import ImageError, read_image
    from consenso.kernel.image.container import read_if_image

    with contextlib.suppress(OSError, ImageError):
        if data := read_if_image(source):
            return read_image(data)
    return None


def _exit_status(launcher: int) -> int:
    status = os.waitstatus_to_exitcode(os.waitpid(launcher, 0)[1])
    if status >= 0:
        return status
    print(f"consenso: the launcher was ended by signal {-status}", file=sys.stderr)
    return 128 - status


if __name__ == "__main__":
    sys.exit(main())
