"""Measures speed and memory on generated plants. It prints one line of JSON, and then tables."""

from __future__ import annotations

import argparse
import importlib.util
import json
import math
import sys
from collections.abc import Sequence

from consenso_bench.choices import (
    PARTS,
    ROWS,
    SIZES,
    TARGET_ROUTES,
    USUAL_PARTS,
    jobs_for_parts,
    jobs_for_rows,
)
from consenso_bench.report import as_json, as_markdown
from consenso_bench.run import run

_EXTRAS = (
    ("pyrung", "pyrung", "bench"),
    ("live", "amqtt", "demo"),
    ("release", "amqtt", "demo"),
    ("release", "pymodbus", "dev"),
)


def main(argv: Sequence[str] | None = None) -> int:
    """A missed target is a figure like any other. Only a measurement that failed gives 1."""
    parser = argparse.ArgumentParser("python -m consenso.bench", description=__doc__)
    parser.add_argument(
        "--parts", nargs="+", choices=PARTS, help="default: all but pyrung and proof"
    )
    parser.add_argument("--rows", nargs="+", choices=ROWS, help="only what these targets need")
    parser.add_argument("--routes", nargs="+", type=int, metavar="N", help="default: 60 600 3000")
    parser.add_argument(
        "--seconds",
        type=float,
        default=24,
        help=f"of each live window at {TARGET_ROUTES} routes, default 24; other runs get less",
    )
    parser.add_argument("--json", action="store_true", help="print only the JSON")
    args = parser.parse_args(argv)
    if args.rows and (args.parts or args.routes):
        parser.error("--rows chooses the parts and the routes itself")
    sizes = sorted(set(args.routes or SIZES))
    if sizes[0] < 1:
        parser.error("--routes must be 1 or more")
    if not 0 < args.seconds < math.inf:
        parser.error("--seconds must be more than 0")
    if sys.platform != "linux":
        parser.error("the benchmarks read /proc, so they need Linux")
    parts = args.parts or USUAL_PARTS
    jobs = jobs_for_rows(args.rows) if args.rows else jobs_for_parts(parts, sizes)
    for part, module, extra in _EXTRAS:
        if any(job.part == part for job in jobs) and not importlib.util.find_spec(module):
            parser.error(f"the part '{part}' needs {module}: install the extra '{extra}'")
    results = run(jobs, args.seconds)
    print(json.dumps(as_json(results)))
    if not args.json:
        print(f"\n{as_markdown(results)}")
    return 1 if results.failures else 0


if __name__ == "__main__":
    sys.exit(main())
