"""`make takeovers`: a hot-standby pair under traffic, made to take over again and again."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

from consenso.base.files.values import parse_seconds
from consenso.base.lifetime import run_until_stopped
from consenso.base.logs import quiet_libraries
from soak.pair.faults import FAULTS
from soak.pair.run import PairSoak, Plan, failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--takeovers", type=int, default=500)
    parser.add_argument("--time", type=parse_seconds, default="3h", help="end early after this")
    parser.add_argument("--seed", type=int, default=1, help="of the faults; timing varies anyway")
    parser.add_argument("--spells", type=int, default=10, help="of measuring the standby's delay")
    parser.add_argument("--only", action="append", choices=FAULTS, metavar="FAULT")
    args = parser.parse_args()
    quiet_libraries()
    folder = Path(tempfile.mkdtemp(prefix="consenso-pair-soak-"))
    print(f"The logs and the journals are in {folder}", file=sys.stderr)
    plan = Plan(args.takeovers, args.time, args.seed, args.spells, args.only or tuple(FAULTS))
    soak = PairSoak(folder, plan)
    run_until_stopped(soak.run)
    report = soak.report()
    report["failures"] = failures(report)
    print(json.dumps(report, indent=2))
    return 1 if report["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
