import http.client
import json
import signal
import socket
from contextlib import contextmanager
from datetime import UTC, datetime

import psycopg
import requests

from tests.support import terms as shapes
from tests.support.invariants import check_record
from tests.support.site import run_command
from tests.support.waiting import wait_until


class Cluster:
    def __init__(self, site, postgres, redis):
        self.site, self.postgres, self.redis = site, postgres, redis
        self.first, self.second, self.worker = site.web(), site.web(), site.worker()
        self.webs = (self.first, self.second)

    def heal(self):
        for part in (self.postgres, self.redis, *self.webs, self.worker):
            if part.process.poll() is None:
                part.process.send_signal(signal.SIGCONT)
            else:
                part.start()
        for web in self.webs:
            wait_until(lambda web=web: requests.get(f"{web.url}/health/ready", timeout=30).ok, "a web process")
        # A process that was killed counts as failed only once it has been silent for five seconds.
        up = "SELECT count(*) FROM live_uptime WHERE NOT stopped AND NOT broken AND beat_at > now() - interval '6 s'"
        wait_until(lambda: self.query(up) == [(2,)], "two heartbeats")

    def connect(self, **options):
        return psycopg.connect(self.site.variables["DATABASE_URL"], **options)

    def query(self, sql, *values):
        with self.connect() as connection:
            return connection.execute(sql, values or None).fetchall()

    @contextmanager
    def holding(self, sql, *values):
        """Hold a lock, as a slow transaction would."""
        with self.connect() as connection:
            connection.execute(sql, values or None)
            yield

    def wait_for_a_blocked_query(self, containing):
        blocked = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND strpos(query, %s) > 0"
        wait_until(lambda: self.query(blocked, containing), f"a query on {containing} to wait for its lock")


class Trial:
    """A live auction that remembers every acknowledgement, to hold the record against it afterwards."""

    def __init__(self, cluster, submission=8, post_validation=0, sellers=None):
        self.cluster, self.site, self.receipts = cluster, cluster.site, []
        self.terms = shapes.lot(sellers=sellers)
        self.run = self.site.announce(self.terms, seconds=(0, submission, post_validation, 0, 0, 0))
        self.deadline = datetime.fromisoformat(self.run.until("submission")["phase_ends_at"])

    def seconds_left(self):
        return (self.deadline - datetime.now(UTC)).total_seconds()

    def bid(self, who, *content, **options):
        answer = self.run.bid(who, *content, **options)
        assert answer.status_code == 201, answer.text
        self.receipts.append(answer.json()["receipt"])
        return answer.json()

    def first_bid(self, **options):
        return self.bid("S1", 30, {"58.00": 10}, **options)

    def second_bid(self, **options):
        return self.bid("S2", 0, {"59.00": 40}, **options)

    def request(self, who, web, body, key="", *, hold_back=0):
        return RawRequest(
            web.port, f"/api/v1/auctions/{self.run.id}/bids/", self.site.authorization(who), body, key, hold_back
        )

    def resume_after_outage(self):
        """The auction must have suspended itself with submission open, and nobody made to exit."""
        view = self.run.until("suspended")
        assert (view["stop_cause"], view["round"], view["phase"]) == ("outage", 1, "submission")
        assert [seller["bid"] for seller in view["lots"][0]["sellers"]] == [None, None]
        self.cluster.heal()
        assert self.run.post("operator", "resume", {"reason": "The site is back"}).status_code == 200

    def check(self, *, suspensions=0, price="59.00"):
        view = self.run.until("finished")
        entries = "SELECT action, content FROM journal_entry WHERE auction_id = %s ORDER BY sequence"
        journal = [
            {**json.loads(content), "action": action} for action, content in self.cluster.query(entries, self.run.id)
        ]
        stored = [
            receipt
            for (receipt,) in self.cluster.query("SELECT receipt FROM cur_bid WHERE auction_id = %s", self.run.id)
        ]
        check_record(journal, stored, self.receipts, self.terms, view)
        assert view["lots"][0]["price"] == price
        assert sum(entry["action"] == "suspended" for entry in journal) == suspensions
        dossier, receipt = self.site.folder / "report.zip", self.site.folder / "receipt.json"
        dossier.write_bytes(self.site.api("regulator", "GET", f"auctions/{self.run.id}/report.zip").content)
        receipt.write_text(json.dumps(self.receipts[0]))
        verified = run_command("verify", dossier, "--receipt", receipt)
        assert verified.returncode == 0, verified.stdout + verified.stderr


class RawRequest:
    """A POST whose last bytes are sent when the test says so."""

    def __init__(self, port, path, headers, body, key, hold_back):
        content = json.dumps(body)
        headers = {**headers, "Host": "127.0.0.1", "Content-Type": "application/json", "Content-Length": len(content)}
        lines = [f"POST {path} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items())]
        whole = "\r\n".join([*lines, *([f"Idempotency-Key: {key}"] if key else []), "", content]).encode()
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=90)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(whole[: len(whole) - hold_back])
        self.rest = whole[len(whole) - hold_back :]

    def finish(self):
        self.socket.sendall(self.rest)

    def answer(self):
        with self.socket, http.client.HTTPResponse(self.socket) as response:
            response.begin()
            return response.status, json.load(response)
