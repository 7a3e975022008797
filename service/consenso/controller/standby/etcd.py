"""One member of etcd, through the JSON gateway that every etcd from 3.4 on serves. It blocks.

A pair needs only a read, a compare-and-swap and a login, which is too little to bring gRPC into
the vital process for.
"""

from __future__ import annotations

import base64
import http.client
import json
import sys
from typing import TYPE_CHECKING, Any

import msgspec

from consenso.base.addresses import Address
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.roster import PairRoster, Proposal, Sighting
from consenso.protocol.pair_settings import EtcdAccess

if TYPE_CHECKING:
    import ssl

REPLY_PATIENCE_S = 0.4
"""Short, since etcd drops what it is asked while it chooses a leader, and says so only later."""
SLOW_PATIENCE_S = 3.0
"""For a handshake or a login, which take computing."""
MAX_REPLY_BYTES = 100_000


class EtcdTrouble(Exception):
    def __init__(self, cause: str, *, is_refusal: bool = False) -> None:
        super().__init__(cause)
        self.is_refusal = is_refusal
        """Trying again will not help until a setting is changed, here or in etcd."""


def tls_context(access: EtcdAccess) -> ssl.SSLContext | None:
    """Raises OSError."""
    if not access.uses_tls:
        return None
    # The vital process keeps OpenSSL out unless it is needed: see `footprint`.
    if sys.modules.get("ssl", sys) is None:
        del sys.modules["ssl"]
    import ssl

    context = ssl.create_default_context(cafile=access.ca or None)
    if access.certificate:
        # With no password given, OpenSSL would ask for one on the terminal.
        context.load_cert_chain(access.certificate, access.key or None, password="")
    return context


class EtcdClient:
    def __init__(
        self, address: Address, key: str, access: EtcdAccess, tls: ssl.SSLContext | None
    ) -> None:
        self.address = address
        self._key, self._encoded_key = key, _encoded(key.encode())
        self._access = access
        self._tls = tls
        self._connection: http.client.HTTPConnection | None = None
        self._token = ""

    def exchange(self, proposal: Proposal | None) -> Sighting:
        """Makes the swap, if one is given, and reads the roster either way. Raises EtcdTrouble."""
        try:
            if self._access.user and not self._token:
                self._log_in()
            asked_ns, read = fence_clock_ns(), {"key": self._encoded_key}
            if proposal is None:
                found = self._post("kv/range", read, REPLY_PATIENCE_S)
            else:
                reply = self._post("kv/txn", _swap(read, proposal), REPLY_PATIENCE_S)
                found = reply["responses"][-1]["response_range"]
            return self._sighting(found, asked_ns)
        except (OSError, http.client.HTTPException) as error:
            self.close()
            cause = getattr(error, "verify_message", "")
            if cause:
                raise EtcdTrouble(f"its certificate is refused: {cause}", is_refusal=True) from None
            raise EtcdTrouble(getattr(error, "strerror", "") or str(error)) from None
        except (ValueError, LookupError, TypeError, AttributeError):
            self.close()
            raise EtcdTrouble("it does not answer as etcd 3.4 or later does") from None

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def _log_in(self) -> None:
        login = {"name": self._access.user, "password": self._access.password}
        self._token = self._post("auth/authenticate", login, SLOW_PATIENCE_S)["token"]

    def _post(self, path: str, request: object, patience: float) -> Any:
        connection = self._connection or self._connect()
        connection.sock.settimeout(patience)
        headers = {"Authorization": self._token} if self._token else {}
        connection.request("POST", f"/v3/{path}", json.dumps(request).encode(), headers)
        response = connection.getresponse()
        body = response.read(MAX_REPLY_BYTES)
        if response.will_close:
            self.close()
        if response.status == http.client.OK:
            return json.loads(body)
        text = body.decode(errors="replace").strip()
        cause = str(json.loads(body)["message"]) if text.startswith("{") else text[:200]
        # A token lapses when etcd restarts, or its users change.
        had_token = bool(self._token)
        if "token" in cause or "auth store" in cause or "user name" in cause:
            self._token = ""
        has_lapsed = had_token and not self._token
        is_refusal = response.status in (400, 401, 403, 412) and not has_lapsed
        raise EtcdTrouble(cause, is_refusal=is_refusal)

    def _connect(self) -> http.client.HTTPConnection:
        self._connection = connection = http.client.HTTPConnection(*self.address, REPLY_PATIENCE_S)
        connection.connect()
        if self._tls:
            connection.sock.settimeout(SLOW_PATIENCE_S)
            host = self.address.host
            connection.sock = self._tls.wrap_socket(connection.sock, server_hostname=host)
        return connection

    def _sighting(self, found: Any, asked_ns: int) -> Sighting:
        if "header" not in found:
            raise ValueError(found)
        for stored in found.get("kvs", ()):
            try:
                roster = msgspec.json.decode(
                    base64.b64decode(stored.get("value", "")), type=PairRoster
                )
            except msgspec.DecodeError as error:
                cause = f"{self._key} holds no roster of format 1: {error}"
                raise EtcdTrouble(cause, is_refusal=True) from None
            return Sighting(roster, int(stored["mod_revision"]), asked_ns)
        return Sighting(None, 0, asked_ns)


def _swap(read: dict[str, str], proposal: Proposal) -> object:
    unchanged = {**read, "target": "MOD", "result": "EQUAL", "mod_revision": proposal.revision}
    write = {**read, "value": _encoded(msgspec.json.encode(proposal.roster))}
    return {
        "compare": [unchanged],
        "success": [{"request_put": write}, {"request_range": read}],
        "failure": [{"request_range": read}],
    }


def _encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()
