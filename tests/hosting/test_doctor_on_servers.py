"""`doctor` on what docker-compose.yml starts, with a standby beside it, and on each way of breaking that."""

import threading
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import psutil
import psycopg
import pytest
import requests

from tests.support.certificates import make_certificate
from tests.support.compose import Stack
from tests.support.doctor import diagnose, diagnose_until
from tests.support.mail_server import MailServer
from tests.support.servers import Postgres, Redis, new_database
from tests.support.site import ROOT, Site
from tests.support.standby import Standby, ask
from tests.support.waiting import free_port, wait_until

pytestmark = pytest.mark.full("nginx")
FIRST_OPERATOR = ["auction-platform", "createsuperuser", "--noinput", "--username", "first", "--email", "a@example.org"]


def configure(postgres, **settings):
    for name, value in settings.items():
        ask(postgres, f"ALTER SYSTEM SET {name} = '{value}'")
    ask(postgres, "SELECT pg_reload_conf()")


@pytest.fixture(scope="module")
def hosted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosted")
    with Postgres() as postgres, Standby(postgres), Redis() as redis, MailServer() as mail, ExitStack() as running:
        configure(postgres, log_error_verbosity="terse", log_min_error_statement="panic")
        stack = Stack(folder, postgres, redis)
        stack.given.update(
            SSL_CERT_FILE=str(make_certificate(folder).chain), EMAIL_URL=mail.url, METRICS_TOKEN="sample"
        )
        (folder / "nginx.conf").write_text(stack.local((ROOT / "deploy" / "nginx.conf").read_text(), "proxy"))
        stack.run("web1", FIRST_OPERATOR)
        processes = {}
        for name in ("web1", "web2", "worker1", "proxy"):
            processes[name] = stack.start(name)
            running.callback(processes[name].stop if name == "proxy" else processes[name].kill)
        site = Site(folder, **stack.environment("web1"))
        assert site.command("backup", folder / "backup").returncode == 0
        yield SimpleNamespace(site=site, url=stack.url, postgres=postgres, redis=redis, **processes)


@contextmanager
def frozen(server):
    parent = psutil.Process(server.process.pid)
    parent.suspend()
    children = parent.children()
    try:
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.suspend()
        yield
    finally:
        for process in (*children, parent):
            with suppress(psutil.NoSuchProcess):
                process.resume()


def test_the_documented_site_is_fit_with_every_part_good(hosted):
    found = diagnose_until(hosted.site, lambda found: found.exit_code == 0)
    parts = "Database,Standby,Web processes,Redis,Workers,Clocks,Probe,Certificate,Mail,Keys,Backup"
    assert found.subjects("good") >= set(parts.split(",")), found.output
    assert hosted.url in found.of("Probe")
    as_prometheus_asks = {"Host": "web1:8000", "Authorization": "Bearer sample"}
    assert "auction_probe_up 1" in requests.get(f"{hosted.web1.url}/metrics", headers=as_prometheus_asks).text


class AnotherSite(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(302 if self.path == "/moved" else 200)
        self.send_header("Location", self.server.moved_to)
        self.end_headers()


def test_it_names_a_wrong_probe_url(hosted):
    with ThreadingHTTPServer(("127.0.0.1", 0), AnotherSite) as another, ExitStack() as running:
        another.moved_to = f"{hosted.url}/health/probe"
        threading.Thread(target=another.serve_forever).start()
        running.callback(another.shutdown)
        wrong = {
            f"https://localhost:{free_port()}": ("unfit", "It cannot be reached"),
            f"http://127.0.0.1:{another.server_port}/moved": ("unfit", "redirect"),
            f"http://127.0.0.1:{another.server_port}": ("unfit", "not this site"),
            hosted.web1.url: ("warning", "is not SITE_URL"),
        }
        for url, (verdict, cause) in wrong.items():
            found = diagnose_until(hosted.site, lambda found, cause=cause: cause in found.of("Probe"), PROBE_URL=url)
            assert found.of("Probe").startswith(verdict)
            assert url in found.of("Probe")


def test_it_names_a_wrong_password_and_does_not_print_it(hosted):
    url = hosted.site.variables["DATABASE_URL"].replace(hosted.postgres.password, "hidden")
    found = diagnose(hosted.site, DATABASE_URL=url, REDIS_URL=f"redis://:hidden@127.0.0.1:{free_port()}/0")
    assert "password authentication failed" in found.of("Database")
    assert (found.exit_code, found.subjects("unfit"), "hidden" in found.output) == (1, {"Database", "Redis"}, False)


def test_it_does_not_migrate_an_empty_database(hosted):
    url = new_database(hosted.postgres.url("postgres"))
    assert "auction-platform migrate" in diagnose(hosted.site, DATABASE_URL=url).of("Database")
    with psycopg.connect(url) as connection:
        assert connection.execute("SELECT * FROM pg_tables WHERE schemaname = 'public'").fetchall() == []


def test_it_finds_a_database_that_could_lose_or_log_a_bid(hosted):
    url = hosted.site.variables["DATABASE_URL"] + "?options=-c+synchronous_commit%3Doff+-c+log_statement%3Dall"
    found = diagnose(hosted.site, DATABASE_URL=url)
    assert "unfit: With synchronous_commit off" in found.of("Database")
    assert "log_statement = none" in found.of("Database")
    assert "asynchronous" in found.of("Standby")


def test_it_ends_while_the_proxy_redis_and_the_database_are_frozen(hosted):
    with frozen(hosted.proxy), frozen(hosted.redis), frozen(hosted.postgres):
        found = diagnose(hosted.site)
    assert found.exit_code == 1
    assert found.subjects("unfit", "unknown") >= {"Database", "Redis", "Probe", "Certificate"}
    assert found.subjects("good", "warning") & {"Disk"}


def test_it_finds_a_frozen_web_process_and_a_frozen_worker(hosted):
    diagnose_until(hosted.site, lambda found: "2 web processes" in found.of("Web processes"))
    with frozen(hosted.web2), frozen(hosted.worker1):
        found = diagnose_until(hosted.site, lambda found: {"Workers", "Web processes"} <= found.subjects("unfit"))
    assert "frozen" in found.of("Web processes")
    assert "auction-platform worker" in found.of("Workers")


def test_it_tells_each_state_of_a_standby(tmp_path):
    with Postgres() as primary:
        site = Site(tmp_path, DATABASE_URL=new_database(primary.url("postgres")))
        assert site.command("migrate").returncode == 0
        assert diagnose(site).of("Standby").startswith("warning: There is no standby")
        with Standby(primary, synchronous=False) as standby:
            on_the_standby = site.variables["DATABASE_URL"].replace(f":{primary.port}/", f":{standby.port}/")
            assert "unfit: This server is a standby" in diagnose(site, DATABASE_URL=on_the_standby).of("Database")
            site.variables["DATABASE_URL"] = standby.failover_url(site.variables["DATABASE_URL"])
            assert diagnose(site).of("Standby").startswith("warning: The standby is asynchronous")
            standby.make_synchronous()
            standby.stop()
            assert diagnose(site).of("Standby").startswith("unfit: Commits wait")


def test_the_proxys_log_has_no_link(hosted):
    link = f"{hosted.url}/password/MQ/secret-of-the-link/"
    options = {"headers": {"Referer": link}, "verify": hosted.site.variables["SSL_CERT_FILE"], "timeout": 60}
    assert requests.post(link, b"x" * 3 * 2**20, **options).status_code == 413
    for web in (hosted.web1, hosted.web2):
        web.stop()
    assert requests.get(link, **options).status_code == 502
    assert "secret-of-the-link" not in hosted.proxy.output
    wait_until(lambda: " 502 " in hosted.proxy.output, "the failure's line")
    for web in (hosted.web1, hosted.web2):
        web.start()
