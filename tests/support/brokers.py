"""A broker in this process."""

import pytest

from consenso.apps.demo.broker import embedded_broker
from consenso.gateway import mqtt, mqtt_leftovers
from support.running import free_address


@pytest.fixture
async def broker(monkeypatch):
    """The demo's broker, and publishers that wait less for it."""
    monkeypatch.setattr(mqtt, "RECONNECT_DELAY_S", 0.05)
    monkeypatch.setattr(mqtt_leftovers, "SURVEY_QUIET_S", 0.05)
    async with embedded_broker(address := free_address()):
        yield address
