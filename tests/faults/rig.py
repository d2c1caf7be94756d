"""A whole site on loopback, behind the project's own nginx configuration, and the ways to break its parts."""

import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta

import psutil
import psycopg
import requests

from tests.support.certificates import make_certificate
from tests.support.servers import Postgres, Redis, Server, new_database
from tests.support.site import ROOT, Process, Site, clean_environment
from tests.support.standby import Standby, ask
from tests.support.waiting import free_port, wait_until

IS_WELL = """
SELECT (SELECT count(*) FROM live_uptime WHERE NOT stopped AND NOT broken AND beat_at > now() - interval '6 s') = 2
   AND (SELECT count(*) FROM live_uptime WHERE NOT stopped AND NOT broken AND beat_at > %(now)s) = 2
   AND (SELECT count(DISTINCT process) FROM live_reach WHERE outcome = 'prompt' AND until > %(now)s) = 2
"""


class Nginx(Server):
    """Only addresses and paths differ from deploy/nginx.conf."""

    def __init__(self, web_ports):
        super().__init__()
        self.url = f"https://localhost:{self.port}"
        self.folder.chmod(0o755)  # under root, its workers run as nobody
        self.certificate = make_certificate(self.folder)
        places = {
            **dict.fromkeys(("/etc/tls", "/var/cache/nginx", "/run"), str(self.folder)),
            "0.0.0.0:443": f"127.0.0.1:{self.port}",
            "web1:8000": f"127.0.0.1:{web_ports[0]}",
            "web2:8000": f"127.0.0.1:{web_ports[1]}",
        }
        text = (ROOT / "deploy" / "nginx.conf").read_text()
        text = re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)
        (self.folder / "nginx.conf").write_text(text)

    def command(self):
        return ["nginx", "-e", "stderr", "-c", self.folder / "nginx.conf", "-g", "daemon off;"]

    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class ProxiedSite(Site):
    def __init__(self, folder, proxy, **variables):
        self.proxy, self.authorities = proxy, folder / "authorities.pem"
        self.expired = make_certificate(folder / "expired", valid_for=timedelta(days=-1), subject="Expired")
        self.authorities.write_text(proxy.certificate.chain.read_text() + self.expired.chain.read_text())
        addresses = {"SITE_URL": proxy.url, "PROBE_URL": proxy.url, "SSL_CERT_FILE": str(self.authorities)}
        super().__init__(folder, **addresses, **variables)

    @property
    def url(self):
        return self.proxy.url

    def launch(self, name, verb, port=None):
        command = [sys.executable, "-m", "tests.faults.skewed", verb, "--data-dir", str(self.data)]
        if port:
            command += ["--port", str(port)]
        environment = clean_environment(**self.variables, TEST_SKEW_FILE=str(self.folder / f"{name}.skew"))
        process = Process(command, environment, self.folder / f"{name}.log", port)
        self.processes.append(process)
        return process

    def request(self, method, path, *, url=None, headers=None, timeout=60, **options):
        """Through the proxy, or with url straight to a process as the proxy would."""
        headers = {"X-Forwarded-Proto": "https", **(headers or {})}
        with requests.Session() as session:
            session.trust_env, session.verify = False, str(self.authorities)
            address = (url or self.url) + path
            return session.request(method, address, headers=headers, timeout=timeout, allow_redirects=False, **options)

    def api(self, who, method, path, body=None, headers=None, **options):
        signed = {**self.authorization(who), **(headers or {})}
        return self.request(method, f"/api/v1/{path}", json=body, headers=signed, **options)


class Rig:
    """nginx, two web processes, a worker, Redis and PostgreSQL, with a standby if asked."""

    def __init__(self, folder, running, *, with_standby):
        self._running = running
        ports = [free_port(), free_port()]
        self.proxy = running.enter_context(Nginx(ports))
        self.redis = running.enter_context(Redis())
        self.database = running.enter_context(Postgres())
        # No drill cuts the power, and a disk that other tests keep busy would be a second fault.
        ask(self.database, "ALTER SYSTEM SET fsync = off")
        ask(self.database, "SELECT pg_reload_conf()")
        self.database_url = new_database(self.database.url("postgres"))
        self.standby = self._old_primary = None
        if with_standby:
            self.standby = running.enter_context(Standby(self.database, synchronous=False))
            self.database_url = self.standby.failover_url(self.database_url)
        urls = {"DATABASE_URL": self.database_url, "REDIS_URL": self.redis.url}
        self.site = running.enter_context(ProxiedSite(folder, self.proxy, **urls))
        first = self.site.launch("web1", "demo", ports[0])
        with ThreadPoolExecutor() as threads:
            second = threads.submit(self.site.launch, "web2", "demo", ports[1])
            self.worker = self.site.launch("worker", "worker")
        self.webs = (first, second.result())

    @property
    def parts(self):
        return [part for part in (self.database, self.standby, self.redis, self.proxy, *self.webs, self.worker) if part]

    def connect(self, **options):
        name = self.database_url.rpartition("/")[2].partition("?")[0]
        return psycopg.connect(self.database.url(name), **options)

    def query(self, sql, *values):
        with self.connect(autocommit=True) as connection:
            return connection.execute(sql, values or None).fetchall()

    def step_clock(self, process, seconds):
        written = process.log.with_suffix(".new")
        written.write_text(str(seconds))
        written.replace(process.log.with_suffix(".skew"))

    def revive(self):
        for process in (*self.webs, self.worker):
            self.step_clock(process, 0)
        for part in self.parts:
            if part.process.poll() is None:
                thaw(part)
            else:
                part.start()

    def heal(self):
        """Returns once both web processes beat and probe, and a process that died has been given up."""
        self.revive()
        with self.connect(autocommit=True) as connection:
            (now,) = connection.execute("SELECT now()").fetchone()
            wait_until(lambda: connection.execute(IS_WELL, {"now": now}).fetchone()[0], "a healthy site", 120)

    def set_standby(self, *, synchronous):
        if synchronous:
            self.standby.make_synchronous()
        else:
            self.standby.go_on_without()
        recorded = "SELECT bool_and(synchronous = %s) FROM live_uptime WHERE beat_at > now() - interval '2 s'"
        wait_until(lambda: self.query(recorded, synchronous) == [(True,)], "the heartbeats to note it")
        self.standby.catch_up()

    def thaw_all(self):
        for part in filter(None, (*self.parts, self._old_primary)):
            thaw(part)

    def promote_standby(self):
        """The old primary is left dead or frozen, as it is, until `replace_standby`."""
        self.standby.promote()
        self._old_primary, self.database, self.standby = self.database, self.standby, None

    def replace_standby(self):
        """A new standby at the old primary's address, so that the site's DATABASE_URL holds."""
        if self._old_primary.process.poll() is None:
            self._old_primary.kill()
        ask(self.database, "DROP ROLE standby")
        standby = Standby(self.database, synchronous=False)
        standby.port = self._old_primary.port
        self.standby = self._running.enter_context(standby)


@contextmanager
def rig_in(folder, *, with_standby=False):
    with ExitStack() as running:
        rig = Rig(folder, running, with_standby=with_standby)
        running.callback(rig.thaw_all)
        yield rig


def freeze(part):
    _signal_all(part, signal.SIGSTOP)


def thaw(part):
    _signal_all(part, signal.SIGCONT)


def _signal_all(part, number):
    if part.process.poll() is not None:
        return
    part.process.send_signal(number)
    for child in psutil.Process(part.process.pid).children():
        with suppress(psutil.NoSuchProcess):
            child.send_signal(number)
