"""Images in format 1. Once released, these samples are never built again."""

from pathlib import Path

import pytest

from consenso.base.wording import say
from consenso.kernel.commands import Request
from consenso.kernel.image import read_image
from consenso.kernel.scan import Machine, ScanInput

FINGERPRINTS = {
    "cabinet": "10e18761586a4717a5c3b53fe9ce562a9b694afc52486bb326a15056552dc714",
    "bra": "a088eb364f93982b94caa3acc44993eed0c3e4af0e97685b8ec8c60fba29b1c7",
}


def sample(name):
    return read_image((Path(__file__).with_name("image-1") / f"{name}.image").read_bytes())


@pytest.mark.parametrize("name", FINGERPRINTS)
def test_it_keeps_its_fingerprint_and_all_its_codes_have_words(name):
    image = sample(name)
    assert image.fingerprint == FINGERPRINTS[name]
    for element in (*image.logic.elements.values(), *image.control.elements.values()):
        commands = element.commands.values()
        members = [*element.inputs, *element.outputs, *element.indications.values(), *commands]
        conditions = [*element.causes, *(guard for each in commands for guard in each.guards)]
        for told in [member.about for member in members] + [row.reason for row in conditions]:
            assert not say(told).startswith(told.code)


def test_a_stations_image_knows_its_neighbour():
    image = sample("bra")
    assert (image.name, image.area, list(image.logic.links)) == ("langhe", "Bra", ["Alba"])
    assert (image.site.host("Alba-Bra"), len(image.logic.links["Alba"].interface)) == ("Alba", 64)


def test_it_sets_a_route_and_drives_the_signals_own_bit():
    image = sample("cabinet")
    logic, commands = image.logic, image.logic.commands()
    inputs = {relay.slot: True for relay in logic.module_live.values()}
    for wiring in image.wirings:
        inputs |= {wire.relay.slot: wire.name != "DetectedReverse" for wire in wiring.inputs}
    machine = Machine(logic, two_channels=True)

    def scan(second, *paths):
        requests = [Request(commands[f"A/Routes/{path}/SetRoute"]) for path in paths]
        return machine.step(ScanInput(second * 10**9, inputs, requests)).verdicts

    for second in range(60):
        scan(second)
    granted, refused = scan(60, "H-I", "H-II")
    assert (granted.accepted, refused.accepted, refused.element) == (True, False, "A/H-I")
    for second in range(61, 65):
        scan(second)
    outputs = (wire for wiring in image.wirings for wire in wiring.outputs)
    proceed = next(wire for wire in outputs if (wire.element.id, wire.name) == ("H", "Proceed"))
    channels = (channel for wiring in image.wirings for channel in wiring.channels)
    channel = next(channel for channel in channels if channel.wire == proceed.wire)
    assert (channel.address, channel.value(machine.outputs[proceed.relay.slot])) == (40_001, 1 << 9)
