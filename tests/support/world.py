"""A site inside the test's process, on a clock that the test moves."""

import json
import re
from datetime import datetime, timedelta
from html import unescape
from uuid import UUID, uuid4

from django.test import Client
from django.urls import reverse
from django.utils import timezone

from auction_platform.auctions import lifecycle
from auction_platform.cur.models import CurAuction
from auction_platform.journal.keys import ensure_signing_key
from auction_platform.journal.models import Entry
from auction_platform.live.arrivals import ARRIVED_AT, Arrivals
from auction_platform.live.monitoring.heartbeat import Heartbeat
from auction_platform.market.models import ApiToken, Member, TradingAccount, User
from tests.support import terms as shapes

MONDAY = datetime.fromisoformat("2027-03-15T09:00:00+01:00")
THURSDAY = datetime.fromisoformat("2027-03-18T10:30:00+01:00")
SECONDS = (4, 30, 4, 0, 4, 4)
PASSWORD = "a sample password"


class World:
    """Users are named for their role or their member: operator, regulator, CUR, R1, R2, S1 to S4."""

    def __init__(self, clock):
        self.clock = clock
        self.arrivals = Arrivals()
        self.heartbeat = Heartbeat(self.arrivals)
        self.users, self.tokens, self._browsers = {}, {}, {}
        self._handler = Client().handler
        ensure_signing_key()
        self.add_user("operator", role="operator")
        self.add_user("regulator", role="regulator")
        for code in ("CUR", "R1", "R2", "S1", "S2", "S3", "S4"):
            self.add_member(code, last_resort=code == "CUR")

    def add_member(self, code, **fields):
        member = Member.objects.create(code=code, **{"name": f"Sample {code}", "took_part_before": True, **fields})
        TradingAccount.objects.create(member=member, code=f"{code}-F", is_default=True)
        self.add_user(code, member=member)
        return member

    def add_user(self, name, **fields):
        self.users[name] = User.objects.create_user(name, password=PASSWORD, **fields)
        self.tokens[name] = ApiToken.issue(self.users[name], "tests")
        return self.users[name]

    def api(self, who, method, path, body=None, headers=None, **meta):
        signed = {"Authorization": f"Token {self.tokens[who]}"} if who else {}
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        client = Client()
        client.handler = self._handler  # a new one would load the middleware again
        return client.generic(
            method, f"/api/v1/{path}", content, "application/json", headers={**signed, **(headers or {})}, **meta
        )

    def browser(self, who):
        """Signed in by cookie, however far the clock has moved."""
        client = self._browsers.setdefault(who, Client())
        if who and not client.session.get("_auth_user_id"):
            client.force_login(self.users[who], "django.contrib.auth.backends.ModelBackend")
        return client

    def terms(self, *lots, real=False, **fields):
        usual = (
            {"starts_at": THURSDAY, "practice": False, "supervised": True} if real else {"starts_at": timezone.now()}
        )
        return shapes.terms(*lots, **{"seconds": SECONDS, **usual, **fields})

    def draft(self, *lots, **fields):
        answer = self.api("operator", "POST", "auctions/", self.terms(*lots, **fields))
        assert answer.status_code == 201, answer.content
        return Run(self, answer.json()["id"])

    def announced(self, *lots, **fields):
        run = self.draft(*lots, **fields)
        answer = run.post("operator", "announce")
        assert answer.status_code == 200, answer.content
        return run

    def open(self, *lots, **fields):
        """An auction whose first submission phase has just opened."""
        return self.announced(*lots, **fields).until("submission")

    def sign_everyone_out(self):
        self._browsers.clear()

    def beat(self):
        self.heartbeat.beat(timezone.now())


class Run:
    def __init__(self, world, auction_id):
        self.world, self.id = world, UUID(str(auction_id))

    @property
    def row(self):
        return CurAuction.objects.get(pk=self.id)

    def view(self, who):
        answer = self.world.api(who, "GET", f"auctions/{self.id}/")
        assert answer.status_code == 200, answer.content
        return answer.json()

    def lot(self, who, index=0):
        return self.view(who)["lots"][index]

    def post(self, who, route, body=None, **options):
        return self.world.api(who, "POST", f"auctions/{self.id}/{route}/", body, **options)

    def bid(self, who, closing_quantity=0, exits=None, *, key=None, arrived_at=None, **which):
        """Each bid comes a millisecond after the last, unless it is given its stamp."""
        self.world.clock.shift(timedelta(milliseconds=1))
        body = shapes.bid(closing_quantity, exits, **{"round": self.row.round or 1, **which})
        stamp = {ARRIVED_AT: arrived_at} if arrived_at else {}
        return self.post(who, "bids", body, headers={} if key is None else {"Idempotency-Key": key}, **stamp)

    def page(self, who, name, *args):
        return self.world.browser(who).get(reverse(name, args=[self.id, *args]))

    def form(self, who, name, *args):
        """Open an action's page. Returns a function that sends its form, with the hidden fields as they were then."""
        shown = self.page(who, name, *args)
        assert shown.status_code == 200, shown.status_code
        fields = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', shown.text)
        hidden = {"token": uuid4(), **{field: unescape(value) for field, value in fields}}
        return lambda **data: self.world.browser(who).post(reverse(name, args=[self.id, *args]), {**hidden, **data})

    def do(self, who, name, *args, **data):
        answer = self.form(who, name, *args)(**data)
        assert answer.status_code == 302, errors(answer)
        return self

    def tick(self):
        """What the heartbeat and a timer do at this instant."""
        self.world.beat()
        lifecycle.advance(self.id)
        return self

    def wait(self, seconds):
        """Let time pass on a healthy site."""
        end = timezone.now() + timedelta(seconds=seconds)
        self.tick()
        while timezone.now() < end:
            self._step(end)
        return self

    def _step(self, end=None):
        row, now = self.row, timezone.now()
        due = [moment for moment in (row.due_at, end) if moment and moment > now]
        # Heartbeats matter only while bids or complaints are due, so other waits are leapt over.
        is_watched = row.status == "running" and row.phase in ("submission", "post_validation")
        beat = [now + timedelta(seconds=2)] if not due or is_watched else []
        self.world.clock.move_to(min(due + beat))
        self.tick()

    def until(self, phase_or_status, round=None, *, confirming=True):
        """Let time pass until then, with the operator and the regulator confirming whatever waits for them."""
        self.tick()
        for _ in range(2000):
            row = self.row
            if phase_or_status in (row.phase, row.status) and round in (None, row.round):
                return self
            if confirming and row.waiting_for in ("confirmation", "regulator"):
                self.do(
                    *(
                        ("operator", "confirm")
                        if row.waiting_for == "confirmation"
                        else ("regulator", "validate-result")
                    )
                )
                self.tick()
            else:
                assert row.due_at, f"{row.status} in round {row.round}, {row.phase}, waiting for {row.waiting_for!r}"
                self._step()
        raise AssertionError(f"never reached {phase_or_status}: {row.status}, {row.phase}, {row.waiting_for}")

    def journal(self, action=None):
        """Each entry's content, with its action and actor."""
        entries = Entry.objects.filter(auction_id=self.id).order_by("sequence")
        return [
            {**json.loads(entry.content), "action": entry.action, "actor": entry.actor}
            for entry in entries
            if action in (None, entry.action)
        ]


def errors(page):
    """What a form's page says is wrong."""
    form = page.context and page.context.get("form")
    return (
        " ".join(message for messages in form.errors.values() for message in messages)
        if form
        else f"HTTP {page.status_code}"
    )


def codes(answer):
    return [reason["code"] for reason in answer.json()["reasons"]]
