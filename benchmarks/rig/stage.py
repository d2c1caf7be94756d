"""The product on PostgreSQL and Redis with a thousand sample sellers, and its baselines beside it."""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import psycopg

from tests.support.servers import Postgres, Redis, new_database
from tests.support.site import Process, Site, clean_environment
from tests.support.terms import lot
from tests.support.waiting import free_port

CONTRACTS = ("FPB YR-40", "FPB Q1-40", "FPB Q2-40")
OPEN_FILES = 4000
ADD_SELLERS = """
import json
from django.db import transaction
from django.test import Client
from auction_platform.market.models import ApiToken, Member, User
def session(user):
    browser = Client()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return browser.session.session_key
with transaction.atomic():
    members = [Member.objects.create(code=f"B{n}", name=f"Sample seller B{n}") for n in range(COUNT)]
    users = [User.objects.create_user(one.code, member=one) for one in members]
    print(json.dumps([[ApiToken.issue(user, "benchmark") for user in users], [session(user) for user in users]]))
"""
TEXTBOOK_TABLES = """
CREATE TABLE textbook_auction (id serial PRIMARY KEY);
CREATE TABLE textbook_bid (id serial PRIMARY KEY, auction_id integer REFERENCES textbook_auction, content jsonb);
INSERT INTO textbook_auction DEFAULT VALUES;
"""
PGBENCH_SCRIPT = """BEGIN;
SELECT id FROM textbook_auction WHERE id = 1 FOR UPDATE;
INSERT INTO textbook_bid (auction_id, content) VALUES (1, '{"closing_quantity": 30}');
COMMIT;
"""


@dataclass
class Stage:
    site: Any
    postgres: Any
    web: Any
    worker: Any
    textbook: Any
    bare: Any
    tokens: list[str]
    sessions: list[str]

    def auction(self, sellers: int, lots: int, seconds: tuple[int, ...], **fields: Any) -> Any:
        held = {f"B{number}": 40 for number in range(sellers)}
        terms = [lot(contract, demand={"CUR": 35 * sellers}, sellers=held) for contract in CONTRACTS[:lots]]
        return self.site.announce(*terms, seconds=seconds, **{"starts_at": datetime.now(UTC), **fields})

    def socket_address(self, run: Any) -> str:
        return f"ws://127.0.0.1:{self.web.port}/ws/auctions/{run.id}/"

    def query(self, sql: str, *values: object) -> list[Any]:
        with psycopg.connect(self.site.variables["DATABASE_URL"]) as connection:
            return connection.execute(sql, values or None).fetchall()

    def pgbench_rate(self) -> float:
        options = ["--no-vacuum", "--client=8", "--transactions=250", "--file=-", self.site.variables["DATABASE_URL"]]
        command = [self.postgres.bin / "pgbench", *options]
        report = subprocess.run(command, input=PGBENCH_SCRIPT, capture_output=True, text=True, check=True).stdout
        return float(report.partition("tps = ")[2].split()[0])


def add_sellers(site: Any, count: int) -> tuple[list[str], list[str]]:
    """Sample sellers from B0 on. Returns their tokens and their sessions."""
    script = ADD_SELLERS.replace("COUNT", str(count))
    tokens, sessions = json.loads(site.command("shell", "--no-imports", "-c", script).stdout)
    return tokens, sessions


@contextmanager
def stage(module: str = "auction_platform") -> Iterator[Stage]:
    """module is what the product's processes are started as."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="auction-benchmark-")))
        postgres, redis = running.enter_context(Postgres()), running.enter_context(Redis())
        urls = {"DATABASE_URL": new_database(postgres.url("postgres")), "REDIS_URL": redis.url}
        site = Site(folder, **urls)
        running.callback(lambda: [process.kill() for process in site.processes])
        site.module = module
        web, worker = site.web(), site.worker()
        tokens, sessions = add_sellers(site, 1000)
        with psycopg.connect(urls["DATABASE_URL"]) as connection:
            connection.execute(TEXTBOOK_TABLES)

        def baseline(name: str, port: int, *words: str) -> Any:
            log = folder / f"{name}.log"
            site.processes.append(
                Process([sys.executable, "-m", *words], clean_environment(**urls), log, port, ["Listening on"])
            )
            return site.processes[-1]

        first, second = free_port(), free_port()
        endpoint = f"tcp:port={first}:interface=127.0.0.1:backlog=2048"
        textbook = baseline(
            "textbook",
            first,
            "daphne",
            "-e",
            endpoint,
            "--access-log",
            "/dev/null",
            "benchmarks.rig.textbook:application",
        )
        bare = baseline("bare", second, "benchmarks.rig.bare_sockets", str(second))
        yield Stage(site, postgres, web, worker, textbook, bare, tokens, sessions)
