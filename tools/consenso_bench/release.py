"""The last release, installed from git, in the same rig: what this version is held against."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from consenso.kernel.image import read_image
from consenso.plant.model import load_plant
from consenso_bench.cache import cache_folder
from consenso_bench.errors import BenchError, NotMeasurable
from consenso_bench.images import image_beside
from consenso_bench.processes import peak_mb
from consenso_bench.rig import rig
from consenso_bench.samples import Spread, spread

LAST_RELEASE = "86b6203"


@dataclass(frozen=True)
class ReleaseRun:
    period_ms: float
    cpu_ms_a_scan: float
    """For each cycle that it made. It skips the ticks that it has no time for."""
    to_output: Spread
    to_opcua: Spread
    to_mqtt: Spread
    opcua_ready_s: float
    vital_mb: float


async def measure_release(path: Path, period_s: float, seconds: float) -> ReleaseRun:
    command = [str(installed_release()), "-P", "-m", "consenso", "run", str(path)]
    plant = load_plant(path)
    wirings = read_image(image_beside(path, plant).read_bytes()).wirings
    with tempfile.TemporaryDirectory(prefix="consenso-bench-") as folder:
        async with rig(command, plant, wirings, period_s, Path(folder)) as bed:
            seen, running = await bed.observe(seconds), bed.daemon
            return ReleaseRun(
                period_s * 1000,
                seen.vital_ms_a_cycle,
                spread(seen.delays.output),
                spread(seen.delays.opcua),
                spread(seen.delays.mqtt),
                running.seconds_until(running.ready_ns),
                round(sum(map(peak_mb, running.vital_pids)), 1),
            )


def installed_release(near: Path = Path(__file__).parent) -> Path:
    """The Python of its own environment, which borrows our libraries but not our package."""
    checkout = _checkout(near)
    venv = cache_folder() / f"release-{LAST_RELEASE}-{sys.implementation.cache_tag}"
    python, finished = venv / "bin" / "python", venv / "installed"
    if not (finished.exists() and python.exists()):
        _run(sys.executable, "-m", "venv", "--clear", str(venv))
        source = f"git+{checkout.as_uri().replace('file://', 'file://localhost')}@{LAST_RELEASE}"
        _run(str(python), "-m", "pip", "install", "--no-deps", f"consenso @ {source}")
        finished.touch()
    (packages,) = venv.glob("lib/*/site-packages")
    libraries = (entry for entry in sys.path if entry.endswith("-packages"))
    (packages / "libraries.pth").write_text("\n".join(libraries))
    where = _run(str(python), "-P", "-c", "import consenso; print(consenso.__file__)")
    if not Path(where).is_relative_to(venv):
        raise BenchError(f"the release would run the code of {where}. Unset PYTHONPATH.")
    return python


def _checkout(near: Path) -> Path:
    try:
        _run("git", "-C", str(near), "cat-file", "-e", f"{LAST_RELEASE}^{{commit}}")
        return Path(_run("git", "-C", str(near), "rev-parse", "--show-toplevel"))
    except (BenchError, FileNotFoundError):
        raise NotMeasurable(f"it needs git, and a checkout with commit {LAST_RELEASE}") from None


def _run(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise BenchError(f"{' '.join(command)} failed: {done.stderr[-2000:]}")
    return done.stdout.strip()
