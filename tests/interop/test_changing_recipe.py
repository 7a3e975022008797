"""Does what docs/changing.md says in its recipe, straight from the page."""

import asyncio
import difflib
import re
import shlex
import subprocess

from support.changing import WITH_SIDING, assert_replays, railway_before_the_siding, set_route
from support.plants import LINE, ROOT
from support.running import Scada
from support.tutorial import prints

PAGE = (ROOT / "docs" / "changing.md").read_text(encoding="utf-8")
RECIPE = PAGE.partition("## Change a running plant")[2].partition("\n## ")[0]
WAITS_FOR = {
    "Cancel": ("Bra/Routes/S1-east/State", "Free"),
    "ThrowReverse": ("Bra/Points/03/Position", "Reverse"),
    "ThrowNormal": ("Bra/Points/03/Position", "Normal"),
}


def edit_as_shown(file, shown):
    lines = difflib.unified_diff(LINE.splitlines(), WITH_SIDING.splitlines(), n=0)
    assert shown.splitlines() == [line for line in lines if line[:2] in ("+ ", "- ")]
    file.write_text(file.read_text("utf-8").replace(LINE, WITH_SIDING), encoding="utf-8")


async def test_change_a_running_plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reloads = []
    with railway_before_the_siding(tmp_path, "--scan-limit", "5s") as line:
        async with Scada(line.url) as scada:
            await set_route(scada, "Bra/Routes/S1-east")
            for language, block in re.findall(r"```(\w+)\n(.*?)```", RECIPE, re.DOTALL):
                if language == "diff":
                    edit_as_shown(tmp_path / "next" / "plant.yaml", block)
                for exchange in re.split(r"(?m)^\$ ", block)[1:]:
                    typed, _, shown = exchange.partition("\n")
                    program, *words = shlex.split(typed)
                    if program != "consenso":
                        await asyncio.to_thread(subprocess.run, [program, *words], check=True)
                        continue
                    done = await asyncio.to_thread(line.cli, *words)
                    assert not shown or prints(shown, done.stdout), done
                    if words[0] == "reload":
                        reloads.append(done.returncode)
                    else:
                        assert done.returncode == 0, done
                    if words[0] == "ctl":
                        await scada.wait(*WAITS_FOR[words[1]])
            assert await scada.value("/Plant/Fingerprint") == line.daemon.ready["fingerprint"]
        assert reloads == [1, 0, 0]
        assert_replays(line)
