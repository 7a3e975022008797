"""Who is let in: the channel's security, the client's certificate, and the user's login."""

from __future__ import annotations

from dataclasses import dataclass

import structlog
from asyncua.ua import uaerrors
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import rsa

from consenso.base.problems import UsageError
from consenso.gateway.access import certificates
from consenso.gateway.access.certificates import SHORT_FINGERPRINT, TrustList, fingerprint
from consenso.gateway.logins import Login, Logins
from consenso.gateway.settings import Concession, Settings
from consenso.protocol.roles import ANONYMOUS

log = structlog.get_logger(__name__)


@dataclass(frozen=True)
class Peer:
    host: str
    certificate: x509.Certificate | None
    """Only of an encrypted channel, which proves that the client has the key."""


class SessionGate:
    """Each refusal is raised as the status that the client is to get."""

    def __init__(self, settings: Settings, logins: Logins) -> None:
        self.concessions = settings.opcua_concessions
        self._trust = TrustList(settings.security_dir)
        self._logins = logins
        self._trusted: set[str] = set()

    def check_channel(self, peer: Peer, application_uri: str) -> None:
        certificate = peer.certificate
        if certificate is None:
            if Concession.UNENCRYPTED not in self.concessions:
                raise uaerrors.BadSecurityPolicyRejected
            return
        if Concession.UNTRUSTED in self.concessions:
            return
        self.reload()
        if fingerprint(certificate) not in self._trusted:
            self._reject(certificate, peer.host)
            raise uaerrors.BadCertificateUntrusted
        key = certificate.public_key()
        if not isinstance(key, rsa.RSAPublicKey) or key.key_size < certificates.KEY_BITS:
            raise uaerrors.BadCertificatePolicyCheckFailed
        if not certificates.is_in_date(certificate):
            raise uaerrors.BadCertificateTimeInvalid
        if certificates.application_uri(certificate) != application_uri:
            raise uaerrors.BadCertificateUriInvalid

    def _reject(self, certificate: x509.Certificate, host: str) -> None:
        try:
            is_new = self._trust.reject(certificate)
        except UsageError as error:
            log.error("a rejected certificate could not be kept", cause=str(error))
            return
        if is_new:
            mend = f"consenso cert trust {fingerprint(certificate)[:SHORT_FINGERPRINT]}"
            log.warning("client certificate rejected", host=host, to_trust_it=mend)

    async def log_in(self, peer: Peer, credentials: tuple[str, str] | None) -> Login:
        if credentials is None:
            if Concession.ANONYMOUS not in self.concessions:
                raise uaerrors.BadIdentityTokenRejected
            return Login(ANONYMOUS)
        if login := await self._logins.log_in(*credentials, peer.host):
            return login
        raise uaerrors.BadUserAccessDenied

    def reload(self) -> None:
        self._logins.reload()
        if Concession.UNTRUSTED not in self.concessions:
            self._trusted = self._trust.trusted("client")

    def still_admits(self, peer: Peer, login: Login | None) -> bool:
        is_checked = Concession.UNTRUSTED not in self.concessions
        if is_checked and peer.certificate and fingerprint(peer.certificate) not in self._trusted:
            return False
        return login is None or self._logins.is_current(login)
