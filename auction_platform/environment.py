"""Reading the environment's variables. A message names the variable and never its value, which may hold a password."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

DEFAULT_PORTS = {"http": 80, "https": 443}


@contextmanager
def _reading(variable: str, example: str) -> Iterator[str]:
    try:
        yield os.environ.get(variable, "").strip()
    except ValueError as fault:
        raise ImproperlyConfigured(f"{variable} {fault}. It should look like {example}") from None


def _split(url: str, schemes: Collection[str]) -> SplitResult:
    try:
        parts = urlsplit(url)
    except ValueError:
        raise ValueError("is not a URL") from None
    if parts.scheme not in schemes or "://" not in url:
        raise ValueError(f"must start with {' or '.join(f'{scheme}://' for scheme in schemes)}")
    return parts


def _server(parts: SplitResult) -> tuple[str, int | None]:
    if not parts.hostname:
        raise ValueError("names no host")
    try:
        return parts.hostname, parts.port
    except ValueError:
        raise ValueError("has a port that is not a number up to 65535") from None


def site_url() -> str:
    """Spelled as a browser spells an origin, since sockets and CSRF compare the two."""
    with _reading("SITE_URL", "https://auctions.example.org") as url:
        if not url:
            return ""
        parts = _split(url, DEFAULT_PORTS)
        host, port = _server(parts)
        if parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc:
            raise ValueError("may have a host and a port, and nothing else")
        if not re.fullmatch(r"[a-z0-9.:-]+", host):
            raise ValueError("has a host that is neither a name in ASCII nor an address")
        origin = f"{parts.scheme}://[{host}]" if ":" in host else f"{parts.scheme}://{host}"
        return origin if port in (None, DEFAULT_PORTS[parts.scheme]) else f"{origin}:{port}"


def probe_url() -> str:
    with _reading("PROBE_URL", "https://auctions.example.org") as url:
        if not url:
            return ""
        parts = _split(url, DEFAULT_PORTS)
        host, _ = _server(parts)
        if parts.query or parts.fragment or "@" in parts.netloc:
            raise ValueError("may have a host, a port and a path, and nothing else")
        if not all(re.fullmatch(r"[a-z0-9_:-]{1,63}", label) for label in host.removesuffix(".").split(".")):
            raise ValueError("has a host that is neither a name in ASCII nor an address")
        if not re.fullmatch(r"[!-~]*", parts.path):
            raise ValueError("has a space or a letter outside ASCII in its path")
        return url


def database() -> dict[str, Any] | None:
    with _reading("DATABASE_URL", "postgres://user:password@host:5432/name") as url:
        if not url:
            return None
        parts = _split(url, ("postgres", "postgresql", "sqlite"))
        if not parts.path.strip("/") or ":memory:" in url:
            raise ValueError("names no database")
        try:
            return dict(Env.db_url_config(url))
        except ValueError:
            raise ValueError("has a host or a port that cannot be read") from None


def redis_url() -> str:
    with _reading("REDIS_URL", "redis://host:6379/0") as url:
        if url:
            parts = _split(url, ("redis", "rediss"))
            _server(parts)
            if not re.fullmatch(r"/?[0-9]*", parts.path):
                raise ValueError("names its database by something other than a number")
            if parts.scheme == "rediss":
                return _checking_certificate(parts)
        return url


def _checking_certificate(parts: SplitResult) -> str:
    """kombu trusts any certificate unless the URL says otherwise."""
    options = dict(parse_qsl(parts.query))
    check = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if check not in ("required", "optional", "none"):
        raise ValueError("has an ssl_cert_reqs that is not required, optional or none")
    return parts._replace(query=urlencode({**options, "ssl_cert_reqs": check})).geturl()


def mail() -> dict[str, Any]:
    """Django's EMAIL_ settings, or none."""
    with _reading("EMAIL_URL", "smtp+tls://user:password@host:587") as url:
        if not url:
            return {}
        parts = _split(url, ("smtp", "smtp+tls", "smtp+ssl", "consolemail", "filemail"))
        if parts.scheme.startswith("smtp"):
            _server(parts)
        elif parts.scheme == "filemail" and not parts.path.strip("/"):
            raise ValueError("names no folder")
        return dict(Env.email_url_config(url))


def one_of(variable: str, *words: str) -> str:
    """The first word is the default."""
    word = os.environ.get(variable, "").strip().lower() or words[0]
    if word not in words:
        raise ImproperlyConfigured(f"{variable} must be {' or '.join(words)}")
    return word
