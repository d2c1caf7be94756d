"""A real PostgreSQL standby on loopback, set up and promoted by the very commands of docs/standby.md."""

import os
import re
import secrets
import subprocess

import psycopg

from tests.support.servers import Postgres, Server
from tests.support.site import ROOT
from tests.support.waiting import wait_until


def guide_commands():
    """The guide's shell commands, by their heading."""
    commands = {}
    for section in (ROOT / "docs" / "standby.md").read_text().split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        commands[heading] = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL))
    return commands


def ask(server, sql, *values):
    with psycopg.connect(server.url("postgres"), autocommit=True, connect_timeout=30) as connection:
        cursor = connection.execute(sql, values or None)
        return cursor.description and cursor.fetchall()


class Standby(Postgres):
    """`with Postgres() as primary, Standby(primary) as standby`. A primary can have one, once."""

    def __init__(self, primary, *, synchronous=True):
        Server.__init__(self)  # a copy of the primary takes the place of initdb
        self.primary, self.synchronous = primary, synchronous
        self.password, self.owner, self.bin = primary.password, primary.owner, primary.bin
        self.replication_password = secrets.token_hex(8)
        self.followed = set()
        if self.owner:
            os.chown(self.folder, self.owner["user"], self.owner["group"])

    def __enter__(self):
        self.follow_guide("Let the standby in", on=self.primary)
        self.follow_guide("Copy the primary", on=self)
        self.start()
        self._wait_until_it_is("async")
        if self.synchronous:
            self.make_synchronous()
        return self

    def follow_guide(self, heading, *, on):
        variables = {
            "PATH": f"{self.bin}:{os.environ['PATH']}",
            "PGDATA": str(on.folder / "data"),
            "PRIMARY_HOST": "127.0.0.1",
            "PRIMARY_PORT": str(self.primary.port),
            "STANDBY_ADDRESS": "127.0.0.1",
            "STANDBY_PASSWORD": self.replication_password,
            # What a server's owner gets from its local socket.
            "PGHOST": "127.0.0.1",
            "PGPORT": str(on.port),
            "PGUSER": "auction",
            "PGPASSWORD": self.password,
            "PGDATABASE": "postgres",
        }
        script = ["sh", "-euc", guide_commands()[heading]]
        done = subprocess.run(
            script, env=variables, cwd=on.folder, capture_output=True, text=True, timeout=120, **self.owner
        )
        assert done.returncode == 0, done.stdout + done.stderr
        self.followed.add(heading)

    def failover_url(self, database_url):
        """A site's DATABASE_URL on the primary, changed to name both servers as the guide says."""
        both = f"127.0.0.1:{self.primary.port},127.0.0.1:{self.port}"
        name = database_url.rpartition("/")[2]
        return f"postgres://auction:{self.password}@{both}/{name}?target_session_attrs=read-write"

    def make_synchronous(self):
        self.follow_guide("Make commits wait for it", on=self.primary)
        self._wait_until_it_is("sync")

    def go_on_without(self):
        """Let the primary commit while this standby is down."""
        self.follow_guide("Go on without the standby", on=self.primary)

    def catch_up(self):
        [(written,)] = ask(self.primary, "SELECT pg_current_wal_flush_lsn()::text")
        replayed = "SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn"
        wait_until(lambda: ask(self, replayed, written) == [(True,)], "the standby to catch up")

    def cut_off(self):
        """It has all that is committed so far, and gets nothing more: an asynchronous standby that lags."""
        self.catch_up()
        ask(self, "ALTER SYSTEM SET primary_conninfo = ''")
        ask(self, "SELECT pg_reload_conf()")
        wait_until(lambda: not ask(self.primary, "SELECT 1 FROM pg_stat_replication"), "the stream to end")

    def stop_primary(self):
        self.follow_guide("Stop the old primary", on=self.primary)
        self.primary.process.wait(60)

    def promote(self):
        """Returns once it takes writes. The primary is left as it is: running, frozen or dead."""
        self.follow_guide("Promote the standby", on=self)

    def _wait_until_it_is(self, sync_state):
        states = "SELECT state, sync_state FROM pg_stat_replication"
        wait_until(lambda: ask(self.primary, states) == [("streaming", sync_state)], self.log.read_text)
