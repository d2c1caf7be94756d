"""The way that sellers come: the probe through the proxy, and the proxy's certificate."""

import socket
import ssl
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...live.monitoring import proxy
from ...live.monitoring.health import health
from ..findings import Findings, good, unfit, warning

WAIT_SECONDS = 5
LEAST_VALIDITY, COMFORTABLE_VALIDITY = timedelta(days=1), timedelta(days=14)


def probe() -> Findings:
    if not settings.PROBE_URL:
        text = _("PROBE_URL is not set, so a round would close while the proxy is down.")
        remedy = _("Set PROBE_URL to the address at which sellers reach the site.")
        if settings.BEHIND_TLS_PROXY:
            yield unfit(text, remedy)
        else:
            yield warning(text, remedy)
        return
    url, remedy = settings.PROBE_URL, _("Check the proxy, and check PROBE_URL.")
    if failure := proxy.probe(url).failure:
        yield unfit(_("The site cannot be reached at PROBE_URL, %(url)s."), remedy, cause=failure, url=url)
        return
    state = health()
    if state["proxy"] is None:
        text = _("PROBE_URL is set here, but no web process sends probes.")
        yield unfit(text, _("Set it for the web processes too, and restart them."))
    elif not state["proxy"]:
        text = _("The probe passes from here, but fails from the web processes.")
        yield unfit(text, remedy, cause=state["proxy_failure"] or "")
    elif settings.SITE_URL and not f"{url}/".startswith(f"{settings.SITE_URL}/"):
        text = _("PROBE_URL, %(url)s, is not SITE_URL, so the probe may miss a fault on the sellers' way.")
        yield warning(text, _("Set PROBE_URL to the address at which sellers reach the site."), url=url)
    else:
        yield good(_("The site reaches itself at %(url)s."), url=url)


def certificate() -> Findings:
    address = urlsplit(settings.PROBE_URL)
    if address.scheme != "https" or not address.hostname:
        text = _("No certificate is checked, since PROBE_URL is no https address.")
        yield warning(text, _("For a real auction, put a TLS proxy in front, and name it in SITE_URL and PROBE_URL."))
        return
    renew = _("Renew it, and reload the proxy.")
    try:
        expires_at = _expiry(address.hostname, address.port or 443)
    except ssl.SSLCertVerificationError as error:
        remedy = _("Renew it, and reload the proxy. If a private authority signed it, name that in SSL_CERT_FILE.")
        yield unfit(_("The proxy's certificate is refused."), remedy, cause=error.verify_message)
        return
    except OSError as error:
        yield unfit(_("The proxy shows no certificate."), _("Check the proxy, and check PROBE_URL."), cause=error)
        return
    text, when = _("The certificate expires on %(when)s."), f"{expires_at:%Y-%m-%d %H:%M} UTC"
    left = expires_at - timezone.now()
    if left < LEAST_VALIDITY:
        yield unfit(text, renew, when=when)
    elif left < COMFORTABLE_VALIDITY:
        yield warning(text, renew, when=when)
    else:
        yield good(text, when=when)


def _expiry(host: str, port: int) -> datetime:
    with (
        socket.create_connection((host, port), WAIT_SECONDS) as plain,
        ssl.create_default_context().wrap_socket(plain, server_hostname=host) as secure,
    ):
        shown = secure.getpeercert() or {}
    return datetime.fromtimestamp(ssl.cert_time_to_seconds(str(shown["notAfter"])), UTC)
