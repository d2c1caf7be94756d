"""docker-compose.yml's own commands as plain processes, and a backup restored. No container is run."""

import json
import os
import shutil
import ssl
import subprocess
from contextlib import ExitStack
from datetime import UTC, datetime

import pytest
import requests
import yaml
from websockets.sync.client import connect

from tests.support.compose import Stack
from tests.support.servers import Postgres, Redis, new_database
from tests.support.site import ROOT, Site, next_view, run_command
from tests.support.terms import bid, terms

MAKE_CERTIFICATE = [
    "openssl",
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-subj",
    "/CN=localhost",
    "-addext",
    "subjectAltName=DNS:localhost",
]
ADD_PEOPLE = """
import json
from auction_platform.market.models import ApiToken, Member, User
users = [User.objects.create_user("operator", role="operator")]
for code in ("CUR", "S1", "S2"):
    users.append(User.objects.create_user(code, member=Member.objects.create(code=code, last_resort=code == "CUR")))
print(json.dumps({user.username: ApiToken.issue(user, "test") for user in users}))
"""


def require(program):
    if not shutil.which(program):
        pytest.skip(f"This needs {program} on PATH: `apt-get install {program}`.")


def test_the_compose_file_is_valid():
    require("docker-compose")
    environment = {
        **os.environ,
        "SITE_URL": "https://auctions.example.org",
        "POSTGRES_PASSWORD": "sample",
        "TLS_DIR": "/tls",
    }
    done = subprocess.run(["docker-compose", "config"], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {
        name for name, service in yaml.safe_load(done.stdout)["services"].items() if "healthcheck" not in service
    } == {"migrate", "proxy"}


def test_the_compose_commands_run_an_auction_through_the_tls_proxy(tmp_path):
    require("nginx")
    require("openssl")
    with Postgres() as postgres, Redis() as redis, ExitStack() as running:
        stack = Stack(tmp_path, postgres, redis)
        authority = str(tmp_path / "fullchain.pem")
        subprocess.run(
            [*MAKE_CERTIFICATE, "-keyout", tmp_path / "privkey.pem", "-out", authority], check=True, capture_output=True
        )
        stack.given["SSL_CERT_FILE"] = authority
        (tmp_path / "nginx.conf").write_text(stack.local((ROOT / "deploy" / "nginx.conf").read_text(), "proxy"))
        stack.run("migrate")
        processes = {}
        for name in ("web1", "web2", "worker1", "worker2", "proxy"):
            processes[name] = stack.start(name)
            running.callback(processes[name].stop if name == "proxy" else processes[name].kill)
        stack.check_health("web2")
        stack.check_health("worker1")
        tokens = json.loads(stack.run("web1", ["auction-platform", "shell", "--no-imports", "-c", ADD_PEOPLE]))

        def post(who, path, body):
            answer = requests.post(
                f"{stack.url}/api/v1/{path}",
                json=body,
                headers={"Authorization": f"Token {tokens[who]}"},
                verify=authority,
                timeout=60,
            )
            assert answer.ok, answer.text
            return answer.json()

        assert processes["web1"].stop() == 0  # as in a rolling upgrade: the proxy uses the other
        draft = post("operator", "auctions/", terms(starts_at=datetime.now(UTC), seconds=(0, 8, 0, 0, 0, 0)))
        auction = f"auctions/{draft['id']}/"
        post("operator", f"{auction}announce/", {})
        signed = {"Authorization": f"Token {tokens['S1']}"}
        tls = ssl.create_default_context(cafile=authority)
        tls.maximum_version = ssl.TLSVersion.TLSv1_2  # this client's two threads can race over the tickets of 1.3
        with connect(
            f"{stack.url.replace('http', 'ws')}/ws/{auction}", ssl=tls, additional_headers=signed, proxy=None
        ) as socket:
            next_view(socket, lambda view: view["phase"] == "submission")
            post("S1", f"{auction}bids/", bid(0, {"58.00": 40}))
            assert next_view(socket, lambda view: view["status"] == "finished")["lots"][0]["awarded"] == 40


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_restores_with_its_bids_and_signing_key(tmp_path, database):
    backup = tmp_path / "backup"
    with ExitStack() as running:
        variables = {}
        if database == "postgresql":
            postgres = running.enter_context(Postgres())
            variables = {
                "DATABASE_URL": new_database(postgres.url("postgres")),
                "PATH": f"{postgres.bin}:{os.environ['PATH']}",
            }
        (tmp_path / "old").mkdir()
        old = running.enter_context(Site(tmp_path / "old", **variables))
        web = old.web()
        run = old.announce(seconds=(0, 600, 0, 0, 0, 0))
        run.until("submission")
        receipt = run.bid("S1", 40, key="kept").json()["receipt"]
        assert old.command("backup", backup).returncode == 0
        assert "needs a new folder" in old.command("backup", backup).stderr
        web.kill()
        shutil.rmtree(old.data)

        if database == "postgresql":
            variables["DATABASE_URL"] = new_database(postgres.url("postgres"))
            restore = [
                postgres.bin / "pg_restore",
                "--no-owner",
                "--dbname",
                variables["DATABASE_URL"],
                backup / "database.pgdump",
            ]
            subprocess.run(restore, check=True)
        shutil.copytree(backup, tmp_path / "new" / "data")
        run.site = running.enter_context(Site(tmp_path / "new", **variables))
        run.site.web()
        assert run.bid("S1", 40, key="kept").json()["receipt"] == receipt
        assert run.bid("S2", 40).json()["receipt"]["key"] == receipt["key"]
        (tmp_path / "report.zip").write_bytes(run.site.api("regulator", "GET", f"auctions/{run.id}/report.zip").content)
        assert run_command("verify", tmp_path / "report.zip").returncode == 0
