"""With PROBE_URL, each web process keeps checking that the site can be reached the way that a seller reaches it."""

import http.client
import logging
import secrets
import ssl
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from urllib.parse import urlsplit

from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from ...auctions.clock import site_clock
from ...rules import outages
from ..models import Reach
from .heartbeat import KEPT_FOR, process_name, seconds_to_next_beat

logger = logging.getLogger(__name__)
PROBE_PATH = "/health/probe"
CHALLENGE, PROOF, HELD_FOR = "X-Probe", "X-Probe-Proof", "X-Probe-Held-For"
PAUSE_SECONDS = 0.3


@dataclass(frozen=True)
class ProbeResult:
    sent_at: datetime
    delay: timedelta  # on the way there and back, or until it failed
    failure: str = ""

    @property
    def outcome(self) -> Reach.Outcome:
        if self.failure:
            return Reach.Outcome.FAILED
        if self.delay > outages.PROMPT_PROXY:
            return Reach.Outcome.SLOW
        return Reach.Outcome.PROMPT


def answer_headers(challenge: str, reached_at: datetime) -> dict[str, str]:
    """Only this site can make the proof, so a maintenance page or another server does not pass for it."""
    held_for = max(timezone.now() - reached_at, timedelta())
    return {PROOF: _proof(challenge), HELD_FOR: f"{held_for.total_seconds():.3f}", "Cache-Control": "no-store"}


def _proof(challenge: str) -> str:
    return salted_hmac(__name__, challenge, algorithm="sha256").hexdigest()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()  # which reads SSL_CERT_FILE


def probe(url: str) -> ProbeResult:
    """On a new connection each time, so that a certificate is seen to expire. It follows no redirect."""
    challenge = secrets.token_hex(16)
    connection, target = _connection_to(url)
    sent_at = timezone.now()
    try:
        connection.request("GET", target, headers={CHALLENGE: challenge})
        response = connection.getresponse()
        failure = _wrong_answer(response, challenge)
    except ssl.SSLCertVerificationError as error:
        failure = f"Its certificate is refused: {error.verify_message}."
    except TimeoutError:
        failure = "It does not answer in time."
    except OSError as error:
        failure = f"It cannot be reached: {error.strerror or type(error).__name__}."
    except http.client.HTTPException:
        failure = "Its answer is not HTTP."
    finally:
        connection.close()
    delay = timezone.now() - sent_at
    if not failure:
        # A busy web process is no slow proxy. The way back counts, since no other probe is sent while this one waits.
        delay -= timedelta(seconds=float(response.headers[HELD_FOR]))
    return ProbeResult(sent_at, delay, failure)


def _connection_to(url: str) -> tuple[http.client.HTTPConnection, str]:
    parts, timeout = urlsplit(url), outages.TOLERATED_OUTAGE.total_seconds()
    target = parts.path if parts.path.strip("/") else PROBE_PATH
    if parts.scheme == "https":
        return http.client.HTTPSConnection(parts.netloc, timeout=timeout, context=_tls()), target
    return http.client.HTTPConnection(parts.netloc, timeout=timeout), target


def _wrong_answer(response: http.client.HTTPResponse, challenge: str) -> str:
    if 300 <= response.status < 400:
        return f"It answers with a redirect ({response.status}), which the probe does not follow."
    if response.status >= 400:
        return f"It answers with status {response.status}."
    if not constant_time_compare(response.headers.get(PROOF, ""), _proof(challenge)) or not response.headers[HELD_FOR]:
        return "What answers there is not this site."
    return ""


class Prober:
    def __init__(self, url: str) -> None:
        self._url = url
        self._run: Reach | None = None
        self._logged_failure = ""

    def take_turn(self) -> float:
        """Return the seconds until the next turn."""
        result = probe(self._url)
        site_clock.require_agreement()
        self._log(result.failure)
        self._record(result)
        return min(PAUSE_SECONDS, seconds_to_next_beat(result.sent_at))

    def _log(self, failure: str) -> None:
        if self._run is None or failure == self._logged_failure:
            return  # the first probe may leave before this process listens
        if failure:
            logger.error("PROBE_URL (%s) fails, so no submission phase will close. %s", self._url, failure)
        else:
            logger.warning("PROBE_URL (%s) answers again.", self._url)
        self._logged_failure = failure

    def _record(self, result: ProbeResult) -> None:
        run, outcome = self._run, result.outcome
        since = until = result.sent_at
        if outcome != Reach.Outcome.PROMPT:
            until += result.delay
        if run and result.sent_at - run.until <= outages.TOLERATED_OUTAGE:
            is_same = (run.outcome, run.failure) == (outcome, result.failure)
            if is_same and Reach.objects.filter(pk=run.pk, process=run.process).update(until=until):
                run.until = until
                return
            if not run.failure:
                since = run.until
        Reach.objects.filter(until__lt=until - KEPT_FOR).delete()
        self._run = Reach.objects.create(
            process=process_name(), since=since, until=until, outcome=outcome, failure=result.failure
        )


def reaches_since(start: datetime) -> list[outages.Reach]:
    rows = Reach.objects.filter(until__gte=start).exclude(outcome=Reach.Outcome.FAILED)
    return [outages.Reach(row.since, row.until, slow=row.outcome == Reach.Outcome.SLOW) for row in rows]
