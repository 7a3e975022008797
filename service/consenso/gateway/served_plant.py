"""All that the gateway works out from an image: at its start, and again for each reload."""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.collector import collector_paused
from consenso.gateway.opcua.model import build_model
from consenso.gateway.opcua.nodes import NodeModel
from consenso.gateway.opcua.redundancy import add_pair_nodes
from consenso.gateway.pair import add_redundancy_alarms
from consenso.gateway.settings import Settings
from consenso.gateway.view import View
from consenso.kernel.image import Image, read_image


class ServedPlant(NamedTuple):
    image: Image
    view: View
    model: NodeModel


@collector_paused(keep_for_ever=True)
def lay_out(data: bytes, settings: Settings) -> ServedPlant:
    """It holds no cycle, so no client need wait for a collection when a reload drops it."""
    image = read_image(data)
    if settings.etcd:
        add_redundancy_alarms(image.logic)
    model = build_model(image.name, image.logic, image.control)
    if settings.etcd:
        add_pair_nodes(model)
    return ServedPlant(image, View(image.logic, image.control), model)
