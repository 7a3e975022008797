"""The last release, installed from git."""

import subprocess
import sys
from pathlib import Path

import pytest

from support.plants import ROOT

LAST_RELEASE = "86b6203"


def install_release(venv):
    """Its `bin` folder. It borrows this environment's libraries, but not our own package."""
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    url = ROOT.as_uri().replace("file://", "file://localhost")
    install = [venv / "bin" / "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "--no-deps", f"consenso @ git+{url}@{LAST_RELEASE}"], check=True)
    (packages,) = venv.glob("lib/*/site-packages")
    (packages / "libraries.pth").write_text(str(Path(pytest.__file__).parents[1]))
    asking = [venv / "bin" / "python", "-c", "import consenso; print(consenso.__file__)"]
    where = subprocess.check_output(asking, text=True)
    assert Path(where.strip()).is_relative_to(venv)
    return venv / "bin"
