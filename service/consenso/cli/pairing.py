"""The launcher's work for a daemon of a hot-standby pair: its settings, folder and addresses."""

from __future__ import annotations

import contextlib
import json
import os
import secrets
import socket
import ssl
from pathlib import Path

from consenso.base.addresses import Address
from consenso.base.problems import UsageError
from consenso.controller.journal.store import sync
from consenso.controller.standby.etcd import tls_context
from consenso.gateway.settings import Settings
from consenso.protocol.pair_settings import EtcdAccess, PairSettings

NODE_FILE = "node"
MIN_SCANS_PER_TAKEOVER = 3
_SECOND_PORTS = {"opcua": 4841, "modbus": 5030}


def seated(settings: Settings, usual_folder: Path) -> Settings:
    """With defaults that let both daemons run on one machine.

    The first node there keeps the usual folder, and so the state of a daemon that ran alone.
    """
    folder, is_second = settings.state_dir, False
    if folder is None:
        own = usual_folder.with_name(f"{usual_folder.name}+{settings.node}")
        is_second = own.exists() or _identity(usual_folder, settings.node)["node"] != settings.node
        folder = own if is_second else usual_folder
    moved = {
        name: usual._replace(port=port)
        for name, port in _SECOND_PORTS.items()
        if name not in settings.model_fields_set
        if not _is_free(usual := getattr(settings, name)) or is_second
    }
    return settings.model_copy(update={"state_dir": folder, **moved})


def pair_settings(settings: Settings, link_key: bytes) -> PairSettings:
    """Raises UsageError for settings that cannot work, or are unsafe."""
    assert settings.node
    assert settings.state_dir
    access = _etcd_access(settings)
    facing_etcd = _own_address_towards(settings.etcd)
    host = "0.0.0.0" if settings.advertise or not facing_etcd else facing_etcd
    link = settings.pair_link or Address(host, 0)
    is_local = link.is_loopback and all(member.is_loopback for member in access.members)
    if not (link_key or is_local or (access.uses_tls and (access.user or access.certificate))):
        raise UsageError(
            "off loopback, a pair can share a key through etcd only with TLS and credentials. Set "
            "CONSENSO_LINK_KEY or --link-key-file on both: 'openssl rand -hex 32' makes one."
        )
    if settings.takeover_after < MIN_SCANS_PER_TAKEOVER * settings.period - 1e-9:
        raise UsageError(
            f"takeover_after is under {MIN_SCANS_PER_TAKEOVER} scan periods. "
            "Raise it, or shorten the period."
        )
    if settings.takeover_limit < settings.takeover_after + 2 * settings.period:
        raise UsageError(
            "takeover_limit is not two scan periods above takeover_after, so every takeover would "
            "drop the signals. Raise it as far as the modules' watchdogs allow."
        )
    is_reachable = facing_etcd and not Address(facing_etcd, 0).is_loopback
    return PairSettings(
        node=settings.node,
        folder_id=_identity(settings.state_dir, settings.node)["folder"],
        etcd=access,
        etcd_prefix=settings.etcd_prefix,
        pair_link=link,
        partner=settings.partner,
        advertise=settings.advertise or (facing_etcd if is_reachable else socket.gethostname()),
        link_key=link_key,
        takeover_after=settings.takeover_after,
        takeover_limit=settings.takeover_limit,
    )


def _etcd_access(settings: Settings) -> EtcdAccess:
    ca, certificate, key = (
        str(path or "") for path in (settings.etcd_ca, settings.etcd_certificate, settings.etcd_key)
    )
    access = EtcdAccess(
        members=tuple(dict.fromkeys(settings.etcd)),
        uses_tls=settings.etcd_tls or bool(ca or certificate),
        ca=ca,
        certificate=certificate,
        key=key,
        user=settings.etcd_user or "",
        password=settings.etcd_password.get_secret_value() if settings.etcd_password else "",
    )
    if bool(access.user) != bool(access.password):
        raise UsageError("only one of etcd_user and etcd_password is set. Set both.")
    if key and not certificate:
        raise UsageError("etcd_key is set, and etcd_certificate is not. Set both.")
    exposed = [member for member in access.members if not member.is_loopback]
    if access.password and exposed and not (access.uses_tls or settings.insecure_etcd):
        raise UsageError(
            f"the etcd password would cross the network to {exposed[0]} in clear. "
            "Use --etcd-tls, or accept that with --insecure-etcd."
        )
    try:
        tls_context(access)
    except OSError as error:
        is_content = isinstance(error, ssl.SSLError)
        cause = "each needs PEM form, and a key no passphrase" if is_content else error.strerror
        files = ", ".join(filter(None, (ca, certificate, key)))
        raise UsageError(f"cannot use {files} for etcd: {cause}") from None
    return access


def _identity(folder: Path, node: str | None) -> dict[str, str]:
    """The folder's, which is made now if it has none. Of two nodes that try at once, one wins."""
    file = folder / NODE_FILE
    try:
        if not file.exists():
            folder.mkdir(parents=True, exist_ok=True)
            draft = folder / f"{NODE_FILE}.{os.getpid()}"
            draft.write_text(
                json.dumps({"format": 1, "node": node, "folder": secrets.token_hex(8)})
            )
            sync(draft)
            with contextlib.suppress(FileExistsError):
                os.link(draft, file)
            draft.unlink()
            sync(folder)
        found = json.loads(file.read_bytes())
        return {name: str(found[name]) for name in ("node", "folder")}
    except OSError as error:
        raise UsageError(f"cannot keep the journal in {folder}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError):
        raise UsageError(
            f"{file} is damaged. Delete it: this daemon then joins its pair as a new one."
        ) from None


def _is_free(address: Address) -> bool:
    with contextlib.suppress(OSError), socket.create_server(address):
        return True
    return False


def _own_address_towards(members: list[Address]) -> str:
    """Empty if there is no route. Connecting a datagram socket sends nothing."""
    for member in sorted(members, key=lambda member: member.is_loopback):
        with contextlib.suppress(OSError, ValueError):
            found = socket.getaddrinfo(*member, type=socket.SOCK_DGRAM)
            family, kind, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            with socket.socket(family, kind) as probe:
                probe.connect(address)
                return str(probe.getsockname()[0])
    return ""
