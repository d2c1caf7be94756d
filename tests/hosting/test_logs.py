"""Libraries put an exception's words, or a request's address, in their log lines. Neither may reach ours."""

import asyncio
import gc
import logging
import subprocess
import sys
import traceback

import pytest
from celery import Celery
from django.dispatch import Signal
from django.urls import reverse

from auction_platform.live.monitoring.logs import JsonFormatter, PlainFormatter
from tests.support.site import clean_environment

SEALED = "Failing row contains (S1, 58.77, 4321)"


def fail(*args, **kwargs):
    raise LookupError(SEALED)


def in_a_celery_task():
    """A shared task would take the place of the real one in later tests."""
    Celery(set_as_current=False).task(name="advance", shared=False)(fail).apply()


def in_a_signals_receiver():
    signal = Signal()
    signal.connect(fail)
    signal.send_robust(None)


def in_a_forgotten_asyncio_task():
    async def failing():
        fail()

    async def forget():
        await asyncio.wait([asyncio.create_task(failing())])

    asyncio.run(forget())
    gc.collect()


def in_an_asyncio_callback():
    async def call():
        asyncio.get_running_loop().call_soon(fail, "58.77")
        await asyncio.sleep(0)

    asyncio.run(call())


def as_daphne_logs_it():
    try:
        fail()
    except LookupError:
        logging.getLogger("daphne.http_protocol").error(traceback.format_exc())


@pytest.fixture(params=[PlainFormatter, JsonFormatter])
def log(request, caplog):
    caplog.handler.setFormatter(request.param())
    return caplog


@pytest.mark.parametrize(
    ("failure", "place"),
    [
        (in_a_celery_task, "Task advance["),
        (in_a_signals_receiver, "send_robust"),
        (in_a_forgotten_asyncio_task, "never retrieved"),
        (in_an_asyncio_callback, "in callback fail"),
        (as_daphne_logs_it, "daphne.http_protocol"),
    ],
)
def test_a_librarys_line_says_where_and_what_kind_but_quotes_nothing(log, failure, place):
    failure()
    assert "Failing row" not in log.text
    assert "'58.77'" not in log.text
    assert place in log.text
    assert "LookupError" in log.text
    assert "in fail" in log.text


def test_a_failing_page_is_logged_by_its_route_and_not_by_its_link(log, db, client, monkeypatch):
    monkeypatch.setattr("django.contrib.auth.views.PasswordResetConfirmView.get_user", fail)
    client.raise_request_exception = False
    assert client.get(reverse("set-password", args=["MQ", "secret-of-the-link"])).status_code == 500
    assert "secret-of-the-link" not in log.text
    assert "500 at /password/<slug:uidb64>/<slug:token>/" in log.text


def test_the_platforms_own_lines_stay_whole(log):
    logging.getLogger("auction_platform.auctions").critical("Auction %s suspended itself: %s", "7f", "outage")
    assert "Auction 7f suspended itself: outage" in log.text


def test_a_thread_that_dies_or_warns_in_a_running_site_quotes_nothing():
    script = f"""
import sys, threading, warnings
from auction_platform import cli
from auction_platform.commands import site
SEALED = {SEALED!r}
def worker(data_dir):
    import django; django.setup()
    warnings.warn(RuntimeWarning(SEALED))
    threading.Thread(target=int, args=[SEALED], name="sample").start()
site.worker, sys.argv = worker, ["auction-platform", "worker"]
cli.main()
"""
    done = subprocess.run([sys.executable, "-c", script], env=clean_environment(), capture_output=True, text=True)
    assert "Failing row" not in done.stderr
    assert "ValueError" in done.stderr
    assert "RuntimeWarning" in done.stderr
