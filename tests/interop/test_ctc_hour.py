"""`make ctc-hour`, cut short: three daemons, and a CTC that is killed twice."""

from ctc_hour.run import PLANT_FILE, has_failed, run_hour


async def test_no_train_loses_its_number_when_the_ctc_is_killed(tmp_path):
    result = await run_hour(PLANT_FILE, tmp_path, seconds=60, dead_s=5, lead_s=25)
    assert not has_failed(result), result
    assert [bool(kill["on_the_line"]) for kill in result["kills"]] == [True, True]
    assert "Traceback" not in (tmp_path / "ctc.log").read_text()
