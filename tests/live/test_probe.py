"""PROBE_URL: what counts as reaching the site, and what is said of an address that does not."""

import threading
from contextlib import contextmanager
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from auction_platform import environment
from auction_platform.live.monitoring import proxy
from auction_platform.live.monitoring.health import health
from tests.support.waiting import free_port

pytestmark = pytest.mark.once


@contextmanager
def serving(answer):
    """A server on loopback. answer gives a request's status and headers."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            status, headers = answer(self)
            self.send_response_only(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def as_the_site(request):
    return 204, proxy.answer_headers(request.headers[proxy.CHALLENGE], timezone.now())


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("auctions.example.org", "must start with http:// or https://"),
        ("ftp://auctions.example.org", "must start with http:// or https://"),
        ("https://", "names no host"),
        ("https://auctions.example.org:99999", "has a port"),
        ("https://user:secret@auctions.example.org", "and nothing else"),
        ("https://auctions.example.org/?a=1", "and nothing else"),
        ("https://leilões.example.org", "neither a name in ASCII"),
        ("https://auctions..example.org", "neither a name in ASCII"),
        ("https://auctions.example.org/a b", "has a space"),
    ],
)
def test_a_malformed_address_is_named_at_start(monkeypatch, url, cause):
    monkeypatch.setenv("PROBE_URL", url)
    with pytest.raises(ImproperlyConfigured, match=f"^PROBE_URL .*{cause}") as refusal:
        environment.probe_url()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("status", "headers", "failure"),
    [
        (302, {"Location": "/elsewhere"}, "It answers with a redirect (302), which the probe does not follow."),
        (502, {}, "It answers with status 502."),
        (200, {}, "What answers there is not this site."),
        (204, {proxy.PROOF: "0" * 64, proxy.HELD_FOR: "0"}, "What answers there is not this site."),
    ],
)
def test_only_the_site_itself_passes_and_no_redirect_is_followed(status, headers, failure):
    with serving(lambda request: (status, headers)) as (url, asked):
        assert proxy.probe(url).failure == failure
    assert asked == ["/health/probe"]


def test_an_address_with_a_path_is_asked_as_it_is():
    with serving(as_the_site) as (url, asked):
        assert proxy.probe(f"{url}/health/ready").failure == ""
    assert asked == ["/health/ready"]


def test_an_address_that_fails_is_named_in_the_log_once_and_in_the_control_room(world, caplog):
    assert health()["proxy"] is None
    prober = proxy.Prober(f"http://127.0.0.1:{free_port()}")
    for _ in range(4):
        prober.take_turn()
    assert caplog.text.count("PROBE_URL") == 1
    assert (health()["proxy"], health()["proxy_failure"]) == (False, "It cannot be reached: Connection refused.")
    assert "cannot be reached through its proxy" in world.open().page("operator", "control-panel").text


@pytest.mark.parametrize(("fails_at", "status"), [(None, "running"), (5, "running"), (25, "suspended")])
def test_a_round_closes_only_on_probes_that_came_through(world, settings, fails_at, status):
    def answer(request):
        if second == fails_at:
            return 502, {}
        return as_the_site(request)

    with serving(answer) as (settings.PROBE_URL, _):
        run, prober = world.open(seconds=(4, 30, 60, 0, 0, 0)), proxy.Prober(settings.PROBE_URL)
        for second in range(37):  # noqa: B007
            prober.take_turn()
            run.wait(1)
    assert (run.row.status, run.row.phase == "submission") == (status, status == "suspended")


@pytest.mark.parametrize(
    ("held", "status"), [("going in", "suspended"), ("coming back", "suspended"), ("by us", "running")]
)
def test_a_probe_held_across_the_deadline_is_an_outage_only_if_the_proxy_held_it(world, settings, held, status):
    def stall(where):
        if (second, where) == (28, held):
            world.clock.shift(timedelta(seconds=3))

    def answer(request):
        stall("going in")
        reached_at = timezone.now()
        stall("by us")
        headers = proxy.answer_headers(request.headers[proxy.CHALLENGE], reached_at)
        stall("coming back")
        return 204, headers

    with serving(answer) as (settings.PROBE_URL, _):
        run, prober = world.open(seconds=(4, 30, 60, 0, 0, 0)), proxy.Prober(settings.PROBE_URL)
        for second in range(37):
            prober.take_turn()
            run.wait(0 if second == 28 else 1)
    assert (run.row.status, run.row.phase == "submission") == (status, status == "suspended")
