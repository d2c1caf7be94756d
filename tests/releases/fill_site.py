"""Fills an empty site, and prints what its users then hold. `record` runs it on a release's code and test helpers."""

import json
import sys
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import django
import time_machine
from django.core.management import call_command
from django.db import connection
from django.test.utils import setup_test_environment
from django.utils import timezone

from auction_platform.data_folder import DataFolder

DataFolder.from_environment().prepare()
django.setup()

from auction_platform.market.models import ApiToken, Fees  # noqa: E402
from tests.call.support import open_call  # noqa: E402
from tests.support import terms  # noqa: E402
from tests.support.access import code_now, enrol, give_password, offered_key, recovery_codes  # noqa: E402
from tests.support.world import MONDAY, PASSWORD, THURSDAY, World  # noqa: E402


class Users:
    def __init__(self, world):
        self.world, self.requests = world, []

    def send(self, run, who, route, body, status=201):
        """With an idempotency key, so that it can be sent again after the upgrade."""
        self.world.clock.shift(timedelta(milliseconds=1))
        key = f"request-{len(self.requests)}"
        answer = run.post(who, route, body, headers={"Idempotency-Key": key})
        assert answer.status_code == status, answer.content
        receipt = answer.json()["receipt"]
        request = {"auction": str(run.id), "who": who, "route": route, "body": body, "key": key}
        self.requests.append({**request, "status": status, "receipt": receipt})
        return receipt

    def play_call(self):
        """25 trade at 50.00."""
        run = open_call(self.world)
        self.send(run, "R1", "orders", {"side": "buy", "quantity": 25, "price": "50.00"})
        order = self.send(run, "S1", "orders", {"side": "sell", "quantity": 30, "price": "50.00"})["order"]
        self.send(run, "S1", f"orders/{order}/change", {"quantity": 25, "price": "50.00"})
        order = self.send(run, "S2", "orders", {"side": "sell", "quantity": 5, "price": "49.00"})["order"]
        self.send(run, "S2", f"orders/{order}/withdraw", None)
        return run.validated().until("finished")

    def play_cur(self, run):
        """With a correction and an upheld complaint. At 56.00 in round 2, S1 sells 30 and S2 20."""
        run.until("submission")
        rejected = self.send(run, "S1", "bids", terms.bid(40), status=422)
        self.send(run, "S2", "bids", terms.bid(30, {"58.00": 10}))
        assert run.post("S1", "complaints", {"bid": rejected["id"], "text": "We declared 40"}).status_code == 201
        run.do("operator", "correct-quantity", member="S1", lot=terms.YEAR, quantity=40, reason="A sample slip")
        run.do("operator", "decide-complaint", rejected["id"], decision="uphold", reason="A sample slip")
        run.until("submission", 2)
        self.send(run, "S1", "bids", terms.bid(30, {"56.50": 10}, round=2))
        self.send(run, "S2", "bids", terms.bid(10, {"56.00": 20}, round=2))
        return run.until("finished")

    def interrupt(self, run):
        """S1 has bid, S3's plan has bid for it, and S2 has not bid yet."""
        steps = [{"price": price, "quantity": 10} for price in ("58.00", "55.00", "41.37")]
        assert run.post("S3", "plans", {"contract": terms.YEAR, "steps": steps, "automatic": True}).status_code == 200
        run.until("submission")
        self.send(run, "S1", "bids", terms.bid(30, {"59.00": 10}))
        assert run.post("operator", "suspend", {"reason": "For the upgrade"}).status_code == 200
        return run

    def sign_in(self):
        browsers, second_factors = {}, {}
        for who in ("operator", "regulator"):
            browsers[who], key, codes = enrol(self.world, who)
            second_factors[who] = {"key": key.hex(), "recovery_codes": codes}
        for who in ("S1", "S2"):
            browsers[who], _ = give_password(who)
        key = offered_key(browsers["S2"].get("/account/second-factor/"))
        page = browsers["S2"].post("/account/second-factor/", {"code": code_now(key), "password": PASSWORD})
        second_factors["S2"] = {"key": key.hex(), "recovery_codes": recovery_codes(page)}
        sessions = {who: browser.cookies["sessionid"].value for who, browser in browsers.items()}
        return {"password": PASSWORD, "sessions": sessions, "second_factors": second_factors}


def fill(world, downloads):
    users = Users(world)
    Fees.objects.create(pk=1, trading_rate=Decimal("0.0075"), clearing_rate=Decimal("0.005"))
    finished = world.announced(terms.lot(sellers={"S1": 4, "S2": 40}), real=True)
    suspended = world.announced(
        terms.lot(sellers={"S1": 40, "S2": 40, "S3": 30}),
        real=True,
        starts_at=THURSDAY + timedelta(hours=1),
        seconds=(0, 15, 0, 0, 0, 0),
        allows_plans=True,
    )
    runs = {"call": users.play_call(), "cur": users.play_cur(finished), "suspended": users.interrupt(suspended)}
    for name, run in runs.items():
        dossier = world.api("regulator", "GET", f"auctions/{run.id}/report.zip")
        assert dossier.status_code == 200
        (downloads / f"{name}.zip").write_bytes(dossier.content)
    (downloads / "public-key.pem").write_bytes(world.browser(None).get("/public-key.pem").content)
    revoked = ApiToken.issue(world.users["S1"], "revoked")
    ApiToken.objects.filter(name="revoked").update(revoked_at=timezone.now())
    return {
        **users.sign_in(),
        "tokens": world.tokens,
        "revoked_token": revoked,
        "auctions": {name: str(run.id) for name, run in runs.items()},
        "views": {name: {who: run.view(who) for who in ("operator", "S1")} for name, run in runs.items()},
        "requests": users.requests,
        "stopped_at": timezone.now().isoformat(),
    }


if __name__ == "__main__":
    setup_test_environment()
    call_command("migrate", verbosity=0)
    with time_machine.travel(MONDAY.timestamp(), tick=False) as clock:
        print(json.dumps(fill(World(clock), Path(sys.argv[1])), indent=1))
    connection.close()
