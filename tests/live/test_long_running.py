"""What goes wrong only after a quiet day, or on the night when the clocks go back."""

import asyncio
from datetime import datetime, timedelta
from unittest.mock import Mock
from uuid import uuid4

import pytest
import time_machine
from celery.worker.request import Request
from channels.layers import InMemoryChannelLayer

from auction_platform.celery import app
from auction_platform.live.monitoring import health
from auction_platform.live.pushing import hub, push


def test_pushes_go_on_after_a_day_without_news(monkeypatch):
    layer, auction_id = InMemoryChannelLayer(), uuid4()
    for module in (hub, push):
        monkeypatch.setattr(module, "get_channel_layer", lambda: layer)

    async def until(condition):
        async with asyncio.timeout(10):
            while not condition():
                await asyncio.sleep(0.02)

    async def a_quiet_day(clock):
        async def nothing():
            pass

        listening, audience = hub.Hub(), Mock(followers=[])
        listening._look_for_changes = nothing  # or it would find the change by itself
        listening.audiences[auction_id] = audience
        listening.start()
        await until(lambda: layer.groups.get(push.GROUP))
        clock.shift(timedelta(hours=25))
        await layer.group_send("another", {})  # any use of the layer makes it forget
        assert not layer.groups[push.GROUP]
        await until(lambda: layer.groups[push.GROUP])
        await push._send({"type": "changed", "auction": str(auction_id), "revision": 7, "members": None})
        await until(lambda: audience.changed.called)
        listening.stop()

    with time_machine.travel(datetime.fromisoformat("2027-03-15T09:00:00+01:00").timestamp()) as clock:
        asyncio.run(a_quiet_day(clock))


@pytest.mark.once
@pytest.mark.parametrize(
    "called_at", ["2027-10-31T02:30:00+02:00", "2027-10-31T02:59:55+02:00", "2027-10-31T02:30:00+01:00"]
)
def test_a_roll_call_lasts_twelve_seconds_when_the_clocks_go_back(db, called_at):
    with (
        time_machine.travel(datetime.fromisoformat(called_at).timestamp(), tick=False) as clock,
        app.connection_for_read() as broker,
    ):
        queue = app.amqp.queues["celery"](broker.default_channel)
        queue.declare()
        queue.purge()
        health.call_the_roll()
        message = queue.get(no_ack=True)

        def has_expired():
            return bool(Request(message, app=app, task=health.answer_roll_call).maybe_expire())

        clock.shift(timedelta(seconds=11))
        assert not has_expired()
        clock.shift(timedelta(seconds=2))
        assert has_expired()
