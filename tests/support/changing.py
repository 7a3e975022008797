"""Versions of the example line, and a running railway whose plant file can be changed."""

import asyncio
import contextlib
import json

import yaml

from support.plants import LINE, edit
from support.running import Heard, railway, run_cli, until

WITH_SIDING = edit(
    LINE,
    "      02: {speed: 60}\n    tracks:\n      toAlba",
    "      02: {speed: 60}\n      03: {speed: 30}\n    tracks:\n      toAlba",
    "      east:   {from: 02.toe,     to: boundary,   sections: [12: 150, 13: 600]}\n",
    "      to03:   {from: 02.toe,     to: 03.normal,  sections: [12: 150, 13: 300]}\n"
    "      east:   {from: 03.toe,     to: boundary,   sections: [13: 40, 14: 260]}\n"
    "      goods:  {from: buffer,     to: 03.reverse, sections: [G: 200, 13: 40], siding: yes}\n",
    "      H2: {kind: home,     track: east, ",
    "      G:  {kind: dwarf,    track: goods,      at: 195,    direction: up}\n"
    "      D:  {kind: dwarf,    track: east,       at: 45,     direction: down}\n"
    "      H2: {kind: home,     track: to03, ",
)
"""At the east end of Bra."""


def write_pinned(folder, text, wiring):
    """Writes the plant file with that wiring list, which gains a row for whatever is new."""
    file = folder / "plant.yaml"
    file.write_text(f"{text}wiring: {wiring}\n", encoding="utf-8")
    assert run_cli("io", file, "--update").returncode == 0
    return file.read_text(encoding="utf-8")


def pinned_versions(folder):
    """The plant before and after it gains the siding, which is wired after all else."""
    before = write_pinned(folder, LINE, "wiring.csv")
    (folder / "after.csv").write_bytes((folder / "wiring.csv").read_bytes())
    return before, write_pinned(folder, WITH_SIDING, "after.csv")


@contextlib.contextmanager
def railway_before_the_siding(folder, *flags, **variables):
    """The simulator has the siding. The daemon's plant does not, as yet."""
    before, after = pinned_versions(folder)
    with railway(folder, after, *flags, daemons_text=before, **variables) as line:
        line.before, line.after = before, after
        yield line


async def reload_to(line, text, **options):
    """The command's JSON. Its exit status must agree."""
    line.file.write_text(text, encoding="utf-8")
    result = await asyncio.to_thread(line.cli, "reload", "--json", **options)
    report = json.loads(result.stdout)
    assert result.returncode == (0 if report["accepted"] else 1), result
    return report


def with_practice(text, **practice):
    plant = yaml.load(text, yaml.BaseLoader)
    plant["practice"] = plant.get("practice", {}) | practice
    return yaml.safe_dump(plant, sort_keys=False)


class Statuses(Heard):
    def datachange_notification(self, _node, value, data):
        self.append((data.monitored_item.Value.StatusCode.name, value))


async def watch(scada, path):
    seen = Statuses()
    subscription = await scada.create_subscription(20, seen)
    await subscription.subscribe_data_change(scada.node(path), queuesize=20)
    await until(lambda: seen)
    return seen


async def set_route(scada, route):
    async def is_accepted():
        return (await scada.command(f"{route}/SetRoute"))[0]

    await until(is_accepted, f"{route} to be accepted")
    await scada.wait(f"{route}/State", "Set")


def fingerprint_of(line, text):
    (file := line.folder / "other.yaml").write_text(text, encoding="utf-8")
    built = run_cli("build", file, "-o", line.folder / "other.image", "--json")
    return json.loads(built.stdout)["fingerprint"]


def assert_replays(line):
    replayed = run_cli("replay", line.state, "--json")
    assert json.loads(replayed.stdout)["identical"], replayed


def assert_no_trouble(line):
    assert [one for one in line.log() if one["level"] == "error"] == []
    assert "Traceback" not in line.daemon.log()
