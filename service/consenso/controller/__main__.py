"""The vital process. `consenso run` becomes it, and it ends as any `consenso` command does.

Its one argument is the descriptor that holds the image and the settings: see protocol/launch.py.
"""

import json
import signal
import sys

from consenso.base.collector import collector_paused
from consenso.base.problems import Mistake, UsageError


def _serve(descriptor: int) -> int:
    with collector_paused():
        from consenso.controller.starting import run_controller
        from consenso.protocol.launch import take_launch

    image, launch = take_launch(descriptor)
    try:
        run_controller(image, launch)
    except (UsageError, Mistake) as error:
        print(f"consenso: {error}", file=sys.stderr)
        if launch.prints_json:
            print(json.dumps({"error": str(error)}), flush=True)
        return 2
    return 0


def main() -> int:
    if len(sys.argv) != 2 or not sys.argv[1].isdecimal():
        print("consenso: start the controller with 'consenso run'", file=sys.stderr)
        return 2
    try:
        # The launcher has held Ctrl-C back until now.
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        return _serve(int(sys.argv[1]))
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
