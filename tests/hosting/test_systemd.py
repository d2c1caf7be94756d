"""deploy/systemd under systemd's own checker, and its commands as plain processes. No service is started."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import requests

from tests.support.servers import Postgres, Redis, new_database
from tests.support.site import ROOT, Process, clean_environment
from tests.support.waiting import free_port

pytestmark = pytest.mark.full("systemd-analyze")
WEB, WORKER = "auction-platform-web@.service", "auction-platform-worker.service"
INSTANCES = ["auction-platform-web@8001.service", WORKER]


@pytest.fixture
def units(tmp_path):
    """Only the place of the program differs."""
    folder = shutil.copytree(ROOT / "deploy" / "systemd", tmp_path / "units")
    for unit in (folder / WEB, folder / WORKER):
        unit.write_text(unit.read_text().replace("/opt/auction-platform/bin", str(Path(sys.executable).parent)))
    return folder


def analyze(*words):
    return subprocess.run(["systemd-analyze", *words], capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("unit", INSTANCES)
def test_systemd_finds_no_fault(units, unit):
    checked = analyze("verify", "--man=no", "--recursive-errors=no", units / unit)
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")


@pytest.mark.parametrize("unit", INSTANCES)
def test_the_shared_confinement_reaches_each_service(units, unit):
    checked = analyze("security", "--offline=yes", "--json=short", units / unit)
    met = {row["json_field"] for row in json.loads(checked.stdout) if row["set"]}
    assert {"UserOrDynamicUser", "NoNewPrivileges", "ProtectSystem", "UMask", "ProtectClock"} <= met


def test_the_units_commands_start_a_site_and_stop_in_good_order(units, tmp_path):
    port = free_port()

    def start(unit, port=None):
        (command,) = re.findall(r"^ExecStart=(.*)", (units / unit).read_text(), re.MULTILINE)
        return Process(shlex.split(command.replace("%i", str(port))), environment, tmp_path / f"{unit}.log", port)

    with Postgres() as postgres, Redis() as redis, ExitStack() as running:
        urls = {"DATABASE_URL": new_database(postgres.url("postgres")), "REDIS_URL": redis.url}
        environment = clean_environment(**urls, AUCTION_DATA_DIR=str(tmp_path / "data"))
        web = start(WEB, port)
        running.callback(web.kill)
        worker = start(WORKER)
        running.callback(worker.kill)
        assert requests.get(f"{web.url}/health/ready", timeout=60).ok
        assert (web.stop(), worker.stop()) == (0, 0)
