"""Faults in front of the web processes, and what a visitor can do to the proxy."""

import signal

import pytest

from tests.faults.drill import LAST_SENT, Drill
from tests.faults.rig import freeze, thaw

pytestmark = pytest.mark.full("nginx")
AROUND_THE_FAULT = (7, 7, 3, 3, 2, LAST_SENT)
HANDSHAKE = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}


def test_a_round_does_not_close_while_the_proxy_is_dead(rig):
    drill = Drill(rig, 8)
    drill.schedule(AROUND_THE_FAULT)
    drill.wait_till(5)
    rig.proxy.kill()
    drill.await_decision()
    health = drill.run.view(url=rig.webs[0].url)["health"]
    assert (health["proxy"], health["proxy_failure"]) == (False, "It cannot be reached: Connection refused.")
    rig.revive()
    assert drill.verdict().stop_cause == "outage"
    drill.finish()


def test_a_round_does_not_close_on_an_expired_certificate(rig):
    drill, files = Drill(rig, 8), (rig.proxy.certificate.chain, rig.proxy.certificate.key)
    valid = [file.read_bytes() for file in files]
    drill.schedule(AROUND_THE_FAULT)
    drill.wait_till(5)
    try:
        for file, expired in zip(files, (rig.site.expired.chain, rig.site.expired.key), strict=True):
            file.write_bytes(expired.read_bytes())
        rig.proxy.process.send_signal(signal.SIGHUP)
        drill.await_decision()
    finally:
        for file, content in zip(files, valid, strict=True):
            file.write_bytes(content)
        rig.proxy.process.send_signal(signal.SIGHUP)
    assert drill.verdict().stop_cause == "outage"
    assert "Its certificate is refused: certificate has expired." in rig.webs[0].output
    drill.finish()


def test_a_proxy_that_stalls_across_the_deadline_is_an_outage(rig):
    drill = Drill(rig, 8)
    drill.schedule(AROUND_THE_FAULT)
    drill.wait_till(2.5)
    freeze(rig.proxy)
    drill.wait_till(-0.5)  # less than a probe waits, so none fails
    thaw(rig.proxy)
    assert drill.verdict().stop_cause == "outage"
    drill.finish()


def test_control_no_visitors_request_shuts_a_seller_out_or_suspends(rig):
    def statuses():
        paths = [f"{page}?x={filler}" for page in ("/account/", "/sign-in", "/admin/") for filler in fillers]
        pages = [rig.site.request("GET", path).status_code for path in paths]
        keys = [{**HANDSHAKE, "Sec-WebSocket-Key": "k" * length} for length in (4000, 8000)]
        sockets = [rig.site.request("GET", f"/ws/auctions/{drill.run.id}/", headers=key).status_code for key in keys]
        crowded = {f"X-Filler-{number}": "f" * 5000 for number in range(3)}
        return pages, sockets, rig.site.request("GET", "/", headers=crowded).status_code

    drill, fillers = Drill(rig, 8), ("a" * 4000, "," * 1200)
    drill.schedule((4, 3, 2, 2, LAST_SENT, LAST_SENT))
    drill.wait_till(4)
    while True:
        assert statuses() == ([414, 302, 414, 301, 414, 302], [400, 400], 431)
        if drill.seconds_left() < 0:
            break
    assert not drill.verdict().suspended
    drill.finish()
