"""How a server recognises its visitors, settled before it listens."""

import hmac
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from werkzeug.datastructures import Headers

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from pages._access.users import Users
from pages._access.visitor import Role, Visitor

THIS_COMPUTER = frozenset({"127.0.0.1", "::1", "localhost"})
SHORTEST_SECRET = 32
DEFAULT_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class ReverseProxy:
    """A sign-on proxy. Anyone can send its headers, so they count only beside its secret."""

    secret: str = field(repr=False)
    analyst_group: str

    def visitor(self, headers: Headers) -> Visitor | None:
        """The visitor that the headers name, provided that they carry the secret."""
        offered = headers.get("X-Alm-Proxy-Secret", "")
        name = _text(headers.get("X-Forwarded-User", "")).strip()
        if not (hmac.compare_digest(offered.encode(), self.secret.encode()) and name):
            return None
        groups = [each.strip() for each in _text(headers.get("X-Forwarded-Groups", "")).split(",")]
        return Visitor(name, Role.ANALYST if self.analyst_group in groups else Role.VIEWER, "proxy")


@dataclass(frozen=True)
class Policy:
    """Who may visit, and at which addresses. With no `users` or `proxy`, nobody signs in."""

    users: Users | None = None
    proxy: ReverseProxy | None = None
    hosts: frozenset[str] | None = THIS_COMPUTER  # the names that it answers to; None for any
    origin: str | None = None  # the public address, as a browser writes it

    @classmethod
    def of(cls, host: str, folder: Path, environment: Mapping[str, str]) -> Self:
        """The policy for a server on `host`; raise InputError if it would be open to strangers."""
        origin, proxy = _origin(environment), _proxy(environment)
        users = None if proxy else Users(folder)
        if users and not users.all():
            users = None
        local = host in THIS_COMPUTER
        if not (users or proxy) and (origin or not local):
            message = _(
                "At {address}, other computers could open the dashboard, so visitors must sign in. "
                "Add a user with 'alm user add NAME --role analyst', or set ALM_PROXY_SECRET and "
                "ALM_ANALYST_GROUP for a sign-on proxy."
            )
            raise InputError(message.format(address=origin or host))
        if origin:
            return cls(users, proxy, THIS_COMPUTER | {urlsplit(origin).hostname or ""}, origin)
        return cls(users, proxy, THIS_COMPUTER if local else None)

    @property
    def encrypted(self) -> bool:
        """Whether visitors come through HTTPS."""
        return self.origin is not None and self.origin.startswith("https:")


def _origin(environment: Mapping[str, str]) -> str | None:
    if not (text := environment.get("ALM_PUBLIC_URL", "").strip()):
        return None
    try:
        url = urlsplit(text)
        extras = url.path.strip("/") or url.query or url.fragment or "@" in url.netloc
        if url.scheme not in DEFAULT_PORTS or not url.hostname or extras:
            raise ValueError
        host = f"[{url.hostname}]" if ":" in url.hostname else url.hostname.encode("idna").decode()
        port = "" if url.port in (None, DEFAULT_PORTS[url.scheme]) else f":{url.port}"
    except ValueError:
        message = _("ALM_PUBLIC_URL must have the form https://alm.example.com, with no path.")
        raise InputError(message) from None
    return f"{url.scheme}://{host}{port}"


def _proxy(environment: Mapping[str, str]) -> ReverseProxy | None:
    secret = environment.get("ALM_PROXY_SECRET", "").strip()
    group = environment.get("ALM_ANALYST_GROUP", "").strip()
    if not (secret or group):
        return None
    problems = []
    if len(secret) < SHORTEST_SECRET or not secret.isascii():
        message = _("A sign-on proxy needs ALM_PROXY_SECRET, of at least {least} ASCII characters.")
        problems.append(message.format(least=SHORTEST_SECRET))
    if not group or "," in group:
        problems.append(_("A sign-on proxy needs ALM_ANALYST_GROUP, the name of one group."))
    if problems:
        raise InputError(problems)
    return ReverseProxy(secret, group)


def _text(header: str) -> str:
    """Proxies send UTF-8, which WSGI hands over as Latin-1."""
    try:
        return header.encode("latin-1").decode()
    except UnicodeError:
        return header
