"""A connection to the broker, as the settings describe it."""

from __future__ import annotations

import socket
import ssl
from typing import Any

import aiomqtt

from consenso.gateway.settings import Settings

KEEPALIVE_S = 15


def broker_client(
    settings: Settings,
    tls: ssl.SSLContext | None,
    identifier: str,
    will: aiomqtt.Will | None,
    **options: Any,
) -> aiomqtt.Client:
    assert settings.mqtt is not None
    password = settings.mqtt_password
    return aiomqtt.Client(
        *settings.mqtt,
        identifier=identifier,
        username=settings.mqtt_user,
        password=password.get_secret_value() if password else None,
        tls_context=tls,
        will=will,
        keepalive=KEEPALIVE_S,
        # Otherwise the second message of a scan waits some 40 ms for the first one's ACK.
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        timeout=5,
        **options,
    )
