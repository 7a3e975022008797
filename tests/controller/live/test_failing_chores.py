"""Real processes in which what is not vital fails: what goes on, and how people are told."""

import json
import subprocess
import sys

from consenso.apps.demo.broker import embedded_broker
from support.plants import SHORT
from support.running import PATIENCE_S, Scada, fetch, free_address, railway, until
from support.telemetry import status_of

# Python runs a sitecustomize at each start, so this reaches the daemon and its gateway.
FAULTS = """
from consenso.gateway.mqtt import Publisher
from consenso.gateway.figures import CrossingMeters
from consenso.controller.neighbours.neighbourhood import Neighbourhood

CrossingMeters.observe = Neighbourhood.health = Publisher.event = lambda *_: 1 / 0
"""
FAILING = ["MQTT", "crossings' figures", "health report"]
LOGGER = """
import sys, warnings, structlog
from consenso.base import logs
logs.MAX_QUEUED_LINES = 100
logs.configure_logging(form=logs.LogFormat.JSON)
log = structlog.get_logger("consenso.test")
"""


async def test_trains_are_worked_and_the_log_health_metrics_and_mqtt_say_what_fails(tmp_path):
    (tmp_path / "faults").mkdir()
    (tmp_path / "faults" / "sitecustomize.py").write_text(FAULTS)
    broker = free_address()
    flags = "--metrics", "127.0.0.1:0", "--mqtt", broker

    async def mqtt_lists_them():
        return (await status_of(broker, "consenso/short/status")).get("failing") == FAILING

    async with embedded_broker(broker):
        with railway(tmp_path, SHORT, *flags, PYTHONPATH=str(tmp_path / "faults")) as line:
            async with Scada(line.url) as scada:
                await scada.wait("A-B/Blocks/1/Clear", True)
                await scada.accepted("A/Routes/H-I/SetRoute")
                await scada.wait("A/Signals/H/AtStop", False)
            await until(mqtt_lists_them)
            (code, health), (_, metrics) = (
                fetch(f"{line.daemon.ready['metrics']}/{page}") for page in ("health", "metrics")
            )
    assert (code, json.loads(health)["status"]) == (200, "degraded")
    for chore in FAILING:
        assert f"chore '{chore}' is failing: ZeroDivisionError" in health
        assert f'consenso_chore_failing{{chore="{chore}"}} 1.0' in metrics
    assert 'consenso_chore_failing{chore="alarm list"} 0.0' in metrics
    assert sorted(entry["chore"] for entry in line.log() if "exception" in entry) == FAILING


def test_a_line_that_cannot_be_logged_raises_nothing():
    script = """
class Unprintable:
    def __repr__(self):
        raise ZeroDivisionError

    __bool__ = __repr__

log.info("in the renderer", fact=Unprintable())
log.info("in a processor", exc_info=Unprintable())
log.info("afterwards")
"""
    done = subprocess.run([sys.executable, "-c", LOGGER + script], capture_output=True, check=True)
    events = [json.loads(line)["event"] for line in done.stderr.splitlines()]
    assert ["could not be logged" in event for event in events] == [True, True, False]


def test_a_log_that_nobody_reads_makes_nothing_wait_and_later_says_what_it_dropped():
    script = """
for number in range(3000):
    log.info("x" * 500)
warnings.warn("this would wait too")
print("done", flush=True)
import select
while not select.select([sys.stdin], [], [], 0.02)[0]:
    log.info("later")
"""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", LOGGER + script], text=True, **pipes) as process:
        assert process.stdout.readline() == "done\n"
        written = dropped = 0
        while written + dropped < 3000:
            event = json.loads(process.stderr.readline())["event"]
            written += event.startswith("x")
            dropped += int(event.split()[0]) if "dropped" in event else 0
        process.communicate("stop\n", PATIENCE_S)
    assert dropped > 2000
