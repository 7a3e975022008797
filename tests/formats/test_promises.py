"""Files and names that users depend on. Once released, the samples here are never edited."""

from pathlib import Path

from consenso import api
from consenso.gateway.settings import load_settings
from consenso.kernel.wiring.server_map import map_server
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import server_rows, wiring_rows
from consenso.logic.wiring.terminals import wire

FORMAT_1 = Path(__file__).with_name("1")


def public_names(plant):
    logic = build_logic(plant)
    wirings = wire(plant, logic)
    cells = map_server(logic, wirings)
    for one in logic.indications():
        yield f"{one.element.member(one.name)} {one.type}"
        if one.type == "choice":
            yield from (
                f"{one.element.member(one.name)} {n}={w}" for n, w in enumerate(one.choices)
            )
    for path, command in logic.commands().items():
        yield f"{path}({', '.join(f'{one.name}: {one.type}' for one in command.arguments)})"
    for row in wiring_rows(wirings):
        yield f"{row.module} {row.table} {row.address} {row.element}/{row.terminal}"
    for row in server_rows(cells):
        yield f"server {row.table} {row.address} {row.element}/{row.member}"


def test_a_format_1_plant_keeps_every_name_and_address():
    promised = set((FORMAT_1 / "names.txt").read_text().splitlines())
    assert promised - set(public_names(api.load_plant(FORMAT_1 / "plant.yaml"))) == set()


def test_a_format_1_scenario_passes():
    (scenario,) = api.load_scenarios([FORMAT_1 / "scenario.yaml"])
    outcome = api.run_scenario(scenario)
    assert outcome.passed, outcome.explain()


def test_format_1_settings_open():
    settings = load_settings(FORMAT_1 / "settings.yaml", {})
    assert (settings.period, settings.modules["A/io"].port) == (0.02, 1502)
