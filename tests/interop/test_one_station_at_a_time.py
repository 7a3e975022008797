"""Two real daemons, of which one takes a changed plant before the other."""

import contextlib

from support.recorded import entries
from support.running import Scada, run_cli, until
from support.stations import Stations
from support.versions import SOONER_RELEASE, at_bra

OTHER_LINE = at_bra(", lights_hold_signal: yes", "", text=SOONER_RELEASE)


async def test_a_link_outlives_a_change_at_one_end_unless_it_is_to_the_line(tmp_path):
    with contextlib.ExitStack() as stack:
        line = Stations(stack, tmp_path)
        line.start("Alba")
        line.start("Bra")

        def reload(station, text):
            line.file(station).write_text(text, encoding="utf-8")
            return line.cli(station, "reload").returncode == 0

        def losses():
            alarms = entries(tmp_path / "Alba", types=["alarm"], elements=["Alba/Links/Bra"])
            return sum(alarm.detail["change"] == "raised" for alarm in alarms)

        await until(lambda: line.cli("Bra", "ctl", "SetRoute", "Bra/S3-toAlba").returncode == 0)
        async with Scada(line.url("Bra")) as scada:
            await scada.wait("Bra/Relays/Request-toAlba/Granted", True)
        before = losses()
        assert reload("Bra", SOONER_RELEASE)
        assert not reload("Alba", OTHER_LINE)
        assert line.cli("Bra", "ctl", "Unseal", "Bra/Block-toAlba").returncode == 0
        assert line.cli("Bra", "ctl", "Cancel", "Bra/S3-toAlba").returncode == 0
        assert losses() == before

        await until(lambda: reload("Alba", OTHER_LINE))
        await until(lambda: "differs in its plant file" in line.daemons["Bra"].log())
        assert line.cli("Bra", "ctl", "SetRoute", "Bra/S3-toAlba").returncode == 1
        assert reload("Bra", OTHER_LINE)
        await until(lambda: line.cli("Bra", "ctl", "SetRoute", "Bra/S3-toAlba").returncode == 0)
    for station in line.links:
        assert run_cli("replay", tmp_path / station).stdout.splitlines()[-1].startswith("identical")
