"""The demo, installed outside the checkout."""

import subprocess
import sys

import pytest

from support.demo_check import check_demo
from support.plants import ROOT
from support.running import service


@pytest.mark.parametrize("source", ["wheel", "git"])
async def test_the_installed_demo_works(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    pip = [tmp_path / "venv" / "bin" / "pip", "--quiet", "--disable-pip-version-check"]
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
        requirement = f"{next(tmp_path.glob('consenso-*.whl'))}[demo]"
    else:
        # The pip that comes with Python 3.11 wants a host in every URL.
        url = ROOT.as_uri().replace("file://", "file://localhost")
        requirement = f"consenso[demo] @ git+{url}"
    subprocess.run([*pip, "install", "-c", ROOT / "constraints.txt", requirement], check=True)
    with service(
        tmp_path / "log", "demo", "--no-browser", command=[tmp_path / "venv" / "bin" / "consenso"]
    ) as demo:
        await check_demo(demo)
