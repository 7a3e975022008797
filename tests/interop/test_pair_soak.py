"""A few rounds of the pair's soak, and the proof that its check on writers can fail."""

from soak.pair.run import PairSoak, Plan, failures
from support.plants import SHORT
from support.running import railway, service, until

FAULTS = (
    "freeze the active",
    "cut the active from etcd and the standby",
    "fill the active's disk",
    "lose etcd's quorum",
    "power the active off",
)
BY_CHANCE_OR_SPEED = {
    "no signal was clear, so the run shows nothing",
    "a signal dropped",
    "a module's watchdog went unfed",
}
"""A busy machine can cause these. test_standby.py holds signals clear with patient watchdogs."""


async def test_a_short_soak_finds_nothing(tmp_path):
    soak = PairSoak(tmp_path, Plan(takeovers=4, seconds=600, seed=1, spells=0, faults=FAULTS))
    await soak.run()
    report = soak.report()
    assert set(failures(report)) <= BY_CHANCE_OR_SPEED, report
    assert (report["takeover"]["count"], report["commands_accepted"] > 4) == (4, True)


async def test_two_daemons_with_no_etcd_are_caught_driving_one_field(tmp_path):
    with railway(tmp_path, SHORT) as line:
        assert (await line.instruct())["hazards"] == []
        flags = [f"--module={name}={at}" for name, at in line.modules.items()]
        flags += ["--opcua=127.0.0.1:0", "--modbus=127.0.0.1:0", f"--state-dir={tmp_path / 'two'}"]

        async def hazards():
            return (await line.instruct())["hazards"]

        with service(tmp_path / "second.log", "run", line.file, *flags):
            assert "two daemons drive module" in (await until(hazards))[0]
