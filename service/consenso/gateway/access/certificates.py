"""OPC UA application certificates: our own, and the lists of trusted and rejected ones."""

from __future__ import annotations

import contextlib
import ipaddress
import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Literal

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from consenso.base.problems import Mistake, UsageError
from consenso.gateway.access.folder import editing, write_private

Side = Literal["server", "client"]
SIDES: tuple[Side, ...] = ("server", "client")
KEY_BITS = 2048
VALID_FOR = timedelta(days=5 * 365)
MAX_REJECTED = 100
SHORT_FINGERPRINT = 16
_HOST_NAME = re.compile(r"[A-Za-z0-9._-]{1,253}")
_PEM, _DER = serialization.Encoding.PEM, serialization.Encoding.DER


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def application_uri(certificate: x509.Certificate) -> str:
    with contextlib.suppress(x509.ExtensionNotFound, ValueError, IndexError):
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return names.get_values_for_type(x509.UniformResourceIdentifier)[0]
    return ""


def is_in_date(certificate: x509.Certificate) -> bool:
    return certificate.not_valid_before_utc <= datetime.now(UTC) <= certificate.not_valid_after_utc


def as_der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(_DER)


def read_certificate(path: Path) -> x509.Certificate:
    try:
        with path.open("rb") as file:
            data = file.read(100_000)
        if b"-----BEGIN" in data:
            return x509.load_pem_x509_certificate(data)
        return x509.load_der_x509_certificate(data)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise UsageError(f"{path} is not a certificate in PEM or DER form") from None


@dataclass(frozen=True)
class OwnCertificate:
    certificate: x509.Certificate
    key: rsa.RSAPrivateKey

    @property
    def key_pem(self) -> bytes:
        form = serialization.PrivateFormat.PKCS8
        return self.key.private_bytes(_PEM, form, serialization.NoEncryption())


def own_certificate(
    folder: Path, side: Side, hosts: Iterable[str] = (), node: str | None = None
) -> OwnCertificate:
    """Made on first use, and never replaced unasked: others have been told to trust it."""
    path, key_path = _files(folder, side, node)
    with editing(folder):
        if not path.exists():
            return _create(folder, side, hosts, node)
    mend = f"Restore it, or run: consenso cert new {side}" + (f" --node {node}" if node else "")
    try:
        certificate = read_certificate(path)
        key = serialization.load_pem_private_key(key_path.read_bytes(), None)
    except UsageError as error:
        raise UsageError(f"{error}. {mend}") from None
    except (OSError, ValueError, TypeError):
        raise UsageError(f"cannot read {key_path} as a key with no passphrase. {mend}") from None
    if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != certificate.public_key():
        raise UsageError(f"{key_path} is not the RSA key of {path}. {mend}")
    if not application_uri(certificate):
        raise UsageError(f"{path} names no application URI, which OPC UA needs. {mend}")
    return OwnCertificate(certificate, key)


def renew(
    folder: Path, side: Side, hosts: Iterable[str], node: str | None = None
) -> OwnCertificate:
    with editing(folder):
        return _create(folder, side, hosts, node)


def _files(folder: Path, side: Side, node: str | None) -> tuple[Path, Path]:
    """The two servers of a pair must differ in their URI, even if they share this folder."""
    stem = f"{side}-{node}" if node else side
    return folder / f"{stem}.pem", folder / f"{stem}.key"


def _host_entry(host: str) -> x509.GeneralName:
    with contextlib.suppress(ValueError):
        return x509.IPAddress(ipaddress.ip_address(host))
    if not _HOST_NAME.fullmatch(host):
        raise Mistake(f"'{host}' is not a host name or an IP address")
    return x509.DNSName(host)


def _create(folder: Path, side: Side, hosts: Iterable[str], node: str | None) -> OwnCertificate:
    machine = socket.gethostname()
    machine = machine if _HOST_NAME.fullmatch(machine) else "localhost"
    known_as = dict.fromkeys((machine, "localhost", "127.0.0.1", "::1", *hosts))
    names = [_host_entry(host) for host in known_as if host not in ("0.0.0.0", "::")]
    machine += f":{node}" if node else ""
    names.insert(0, x509.UniformResourceIdentifier(f"urn:consenso-{side}:{machine}"))
    key = rsa.generate_private_key(65537, KEY_BITS)
    common_name = x509.NameAttribute(NameOID.COMMON_NAME, f"Consenso {side} on {machine}"[:64])
    subject = x509.Name([common_name, x509.NameAttribute(NameOID.ORGANIZATION_NAME, "Consenso")])
    uses = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]
    # What Part 6 asks of a self-signed one: signing, encipherment, and signing itself.
    key_usage = x509.KeyUsage(True, True, True, True, False, True, False, False, False)
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + VALID_FOR)
        .add_extension(x509.SubjectAlternativeName(names), False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), True)
        .add_extension(key_usage, True)
        .add_extension(x509.ExtendedKeyUsage(uses), False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(key.public_key()), False)
        .sign(key, hashes.SHA256())
    )
    own = OwnCertificate(certificate, key)
    path, key_path = _files(folder, side, node)
    for old in (path, key_path):
        if old.exists():
            old.rename(folder / f"{old.name}.until-{now:%Y%m%dT%H%M%S.%f}")
    write_private(key_path, own.key_pem)
    write_private(path, certificate.public_bytes(_PEM))
    return own


class TrustList:
    """Trust is in single certificates, never in their issuer. Files are read afresh each time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _read(self, pattern: str) -> dict[Path, x509.Certificate]:
        found = {}
        for path in sorted(self._folder.glob(pattern)):
            with contextlib.suppress(UsageError):
                found[path] = read_certificate(path)
        return found

    def listed(self) -> dict[str, list[x509.Certificate]]:
        found: dict[str, dict[Path, x509.Certificate]] = {side: self._own(side) for side in SIDES}
        found |= {place: self._read(f"{place}/*") for place in ("trusted", "rejected")}
        return {status: list(certificates.values()) for status, certificates in found.items()}

    def _own(self, side: Side) -> dict[Path, x509.Certificate]:
        return self._read(f"{side}.pem") | self._read(f"{side}-*.pem")

    def trusted(self, side: Side) -> set[str]:
        """Fingerprints. The folder's own client and server trust each other."""
        found = self._read("trusted/*") | self._own(side)
        return set(map(fingerprint, found.values()))

    def reject(self, certificate: x509.Certificate) -> bool:
        """Keeps it for someone to look at. Tells whether it is new."""
        path = self._folder / "rejected" / f"{fingerprint(certificate)}.der"
        with editing(self._folder):
            if path.exists():
                return False
            write_private(path, as_der(certificate))
            by_age = sorted(path.parent.glob("*.der"), key=lambda file: file.stat().st_mtime_ns)
            for old in by_age[:-MAX_REJECTED]:
                old.unlink()
        return True

    def trust(self, name: str) -> x509.Certificate:
        """By the start of a rejected certificate's fingerprint, or from a file."""
        is_file = Path(name).is_file()
        certificate = read_certificate(Path(name)) if is_file else self._find(name, "rejected")
        self._move(certificate, "rejected", "trusted")
        return certificate

    def distrust(self, name: str) -> x509.Certificate:
        certificate = self._find(name, "trusted")
        self._move(certificate, "trusted", "rejected")
        return certificate

    def _find(self, name: str, place: str) -> x509.Certificate:
        start = name.lower().replace(":", "")
        if not re.fullmatch(r"[0-9a-f]{8,64}", start):
            raise Mistake(f"'{name}' is neither a file nor 8 or more digits of a fingerprint")
        found = {c for c in self._read(f"{place}/*").values() if fingerprint(c).startswith(start)}
        if len(found) != 1:
            count = "more than one" if found else "no"
            message = f"{count} {place} certificate has a fingerprint that starts with {name}"
            raise Mistake(message, "'consenso cert list' shows them.")
        return found.pop()

    def _move(self, certificate: x509.Certificate, source: str, target: str) -> None:
        with editing(self._folder):
            name = f"{fingerprint(certificate)}.der"
            write_private(self._folder / target / name, as_der(certificate))
            for path, other in self._read(f"{source}/*").items():
                if other == certificate:
                    path.unlink()
