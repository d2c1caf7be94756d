"""A check can neither change the site, nor hold up a page or another check."""

import threading

import pytest

from auction_platform.hosting import examination, latest, pages
from auction_platform.hosting.examination import Check, Examiner
from auction_platform.hosting.findings import good, unfit
from auction_platform.hosting.latest import LatestReport
from auction_platform.live.models import Lateness
from tests.support.waiting import wait_until


class FrozenPart:
    def __init__(self):
        self.thawed, self.callers = threading.Event(), 0

    def look(self):
        self.callers += 1
        self.thawed.wait(120)
        yield unfit("It says <b>%(words)s</b>.", "Mend it.", words="100%")


def well():
    yield good("It answers.")


@pytest.fixture
def frozen():
    part = FrozenPart()
    yield part
    part.thawed.set()


def verdicts(report):
    return [(subject, finding.verdict) for subject, finding in report.findings]


def test_a_frozen_part_is_reported_and_is_not_soon_asked_again(frozen, monkeypatch):
    examiner = Examiner([Check("frozen", frozen.look), Check("well", well)], seconds=0.2)
    expected = [("frozen", "unknown"), ("well", "good")]
    for _ in range(2):
        wait_until(lambda: verdicts(examiner.examine()) == expected, "the part that is well")
    assert (examiner.examine().is_fit, frozen.callers) == (False, 1)
    monkeypatch.setattr(examination, "ABANDONED_AFTER_SECONDS", 0)
    examiner.examine()
    wait_until(lambda: frozen.callers == 2, "a new attempt")


def test_a_check_that_fails_makes_the_site_unfit_and_spares_the_others():
    def failing():
        yield good(1 / 0)

    report = Examiner([Check("failing", failing), Check("well", well)], seconds=60).examine()
    assert (report.is_fit, verdicts(report)) == (False, [("failing", "unknown"), ("well", "good")])


def test_a_check_can_read_and_cannot_write(db):
    def writing():
        yield good("%(rows)s rows", rows=Lateness.objects.count())
        Lateness.objects.create(microseconds=1)
        yield good("It wrote.")

    assert verdicts(Examiner([Check("", writing)], seconds=60).examine()) == [("", "good"), ("", "unknown")]


def test_the_control_room_never_waits_for_a_check_and_shows_no_old_report(world, client, frozen, monkeypatch):
    monkeypatch.setattr(pages, "latest_report", LatestReport(Examiner([Check("Part", frozen.look)], seconds=120)))
    run = world.announced(real=True)
    address = f"/auctions/{run.id}/fitness/"
    operator = world.browser("operator")
    assert address in operator.get(f"/auctions/{run.id}/", follow=True).text
    assert [operator.get(address).status_code for _ in range(3)] == [202] * 3

    frozen.thawed.set()
    wait_until(lambda: operator.get(address).status_code == 200, "the report")
    piece = operator.get(address).text
    assert "Not fit to hold an auction" in piece
    assert "It says &lt;b&gt;100%&lt;/b&gt;." in piece
    assert frozen.callers == 1

    monkeypatch.setattr(latest, "SHOWN_FOR_SECONDS", -1)
    assert operator.get(address).status_code == 202
    assert operator.get(f"/auctions/{world.open().id}/fitness/").status_code == 204
