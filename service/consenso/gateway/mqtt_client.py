"""A connection to the broker, as the settings describe it."""

from __future__ import annotations

import socket
import ssl
from typing import Any

import aiomqtt

from consenso.gateway.settings import Settings

KEEPALIVE_S = 15


class _BrokerClient(aiomqtt.Client):
    """Mends two races of aiomqtt's, which a broker that hangs up on us runs into."""

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """aiomqtt would watch the socket a turn later, even if it has been closed by then."""

        def write() -> None:
            try:
                client.loop_write()
            except Exception as error:
                if not self._disconnected.done():
                    self._disconnected.set_exception(error)

        def watch() -> None:
            if sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), write)

        self._loop.call_soon_threadsafe(watch)

    def _on_disconnect(self, *arguments: Any, **named: Any) -> None:
        """Some brokers refuse MQTT 5 by hanging up, and aiomqtt would wait out its timeout."""
        if self._connected.done():
            super()._on_disconnect(*arguments, **named)
        else:
            self._connected.set_exception(aiomqtt.MqttError("the broker hung up"))
            self._connected.exception()  # Nobody may be waiting for it any more.


def broker_client(
    settings: Settings,
    tls: ssl.SSLContext | None,
    identifier: str,
    will: aiomqtt.Will | None,
    **options: Any,
) -> aiomqtt.Client:
    assert settings.mqtt is not None
    password = settings.mqtt_password
    return _BrokerClient(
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
