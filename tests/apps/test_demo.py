from support.demo_check import check_demo
from support.plants import ROOT
from support.running import is_running, service, until


async def test_the_demo_runs_a_train_and_ctrl_c_leaves_no_process(tmp_path):
    # A setting meant for a real daemon must not reach the demo's.
    with service(tmp_path / "log", "demo", "--no-browser", CONSENSO_PERIOD="wrong") as demo:
        await check_demo(demo)


async def test_a_killed_demo_leaves_no_process_either(tmp_path):
    plant = ROOT / "config" / "double.yaml"
    flags = ["--manual", "--no-browser"]
    with service(tmp_path / "log", "demo", plant, *flags, TMPDIR=str(tmp_path)) as demo:
        pids = demo.ready["pids"].values()
        assert all(map(is_running, pids))
        demo.kill()
        await until(lambda: not any(map(is_running, pids)))
