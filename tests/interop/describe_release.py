"""Prints, as JSON, what users of each plant rely on. It runs under this release and the last.

Its arguments are plant files. With EDITION set, it also builds that edition of the rules.
"""

import contextlib
import json
import os
import sys

if "EDITION" in os.environ:
    from consenso.base.problems import InvalidFile, UsageError
    from consenso.kernel.image.spelling import spelled_fingerprint as fingerprint
    from consenso.kernel.wiring.server_map import map_server
    from consenso.logic.imaging import build_image
    from consenso.logic.rules.build import build_logic
    from consenso.logic.wiring.io_list import server_rows, wiring_rows
    from consenso.plant.areas import share
    from consenso.plant.model import load_plant

    def as_run(plant):
        image = build_image(plant)
        return image.logic, image.wirings

else:
    from consenso.field.io_list import server_rows, wiring_rows
    from consenso.field.server_map import map_server
    from consenso.field.wiring import wire
    from consenso.journal.fingerprint import fingerprint
    from consenso.problems import InvalidFile, UsageError
    from consenso.rules.build import build_logic

    from consenso.plant.areas import share
    from consenso.plant.model import load_plant

    def as_run(plant):
        logic = build_logic(plant)
        return logic, wire(plant, logic)


def names(logic, wirings):
    for indication in logic.indications():
        path = indication.element.member(indication.name)
        yield f"{path} {indication.type}"
        if indication.type == "choice":
            yield from (f"{path} {n}={word}" for n, word in enumerate(indication.choices))
    for path, command in logic.commands().items():
        yield f"{path}({', '.join(f'{given.name}: {given.type}' for given in command.arguments)})"
    for row in wiring_rows(wirings):
        yield f"{row.module} {row.table} {row.address} {row.element}/{row.terminal}"
    for row in server_rows(map_server(logic, wirings)):
        yield f"server {row.table} {row.address} {row.element}/{row.member}"


def describe(plant):
    logic, wirings = as_run(plant)
    stored = build_logic(plant, int(os.environ["EDITION"])) if "EDITION" in os.environ else logic
    return {"fingerprint": fingerprint(stored.program), "names": list(names(logic, wirings))}


def whole_and_shares(file):
    try:
        plant = load_plant(file)
    except InvalidFile:  # A release promised nothing about keys that came after it.
        return
    yield file, plant
    with contextlib.suppress(UsageError):  # Not every plant can be shared out.
        yield from ((f"{file} {area}", share(plant, area)) for area in plant.stations)


if __name__ == "__main__":
    plants = (pair for file in sys.argv[1:] for pair in whole_and_shares(file))
    json.dump({name: describe(plant) for name, plant in plants}, sys.stdout)
