"""The product as real processes on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

import requests
from websockets.sync.client import connect

from tests.support import terms as shapes
from tests.support.waiting import free_port, wait_until

ROOT = Path(__file__).parents[2]
SITE_VARIABLES = ("DATABASE_URL", "REDIS_URL", "SITE_URL", "EMAIL_URL", "AUCTION_DATA_DIR", "DJANGO_SETTINGS_MODULE")


def clean_environment(**variables):
    kept = {name: value for name, value in os.environ.items() if name not in SITE_VARIABLES}
    return {**kept, "PYTHONPATH": str(ROOT), **variables}


def run_command(*words, cwd=None, **variables):
    command = [sys.executable, "-m", "auction_platform", *map(str, words)]
    return subprocess.run(
        command, cwd=cwd, env=clean_environment(**variables), capture_output=True, text=True, timeout=120
    )


class Process:
    def __init__(self, command, environment, log, port=None, ready=None):
        self.ready = ready or (("Open http", "Serving http") if port else ("The worker is ready",))
        self.command, self.environment, self.log, self.port = command, environment, log, port
        self.url = f"http://127.0.0.1:{port}"
        self.start()

    def start(self):
        self.log.touch()
        before = len(self.output)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command, env=self.environment, stdout=log, stderr=log, cwd=self.log.parent
            )
        wait_until(
            lambda: self.process.poll() is not None or any(word in self.output[before:] for word in self.ready),
            lambda: self.output,
            120,
        )
        assert self.process.poll() is None, self.output

    @property
    def output(self):
        return self.log.read_text()

    def stop(self, how=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(how)
        return self.process.wait(60)

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self):
        return self.stop(signal.SIGKILL)


class Site:
    """With clock_at, its processes believe that it is then, and `travel` moves them on."""

    demo_settings = "auction_platform.settings"

    def __init__(self, folder, *, clock_at=None, **variables):
        self.folder, self.data = folder, folder / "data"
        self.variables = {name: value for name, value in variables.items() if value}
        self.module, self.processes, self._numbers = "auction_platform", [], count(1)
        if clock_at:
            self.module, self.variables["TEST_CLOCK_FILE"] = "tests.support.travelling", str(folder / "clock")
            self.travel(clock_at)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.kill()
            print(f"--- {process.log.name}\n{process.output[-4000:]}")

    def _start(self, verb, *words, port=None):
        command = [sys.executable, "-m", self.module, verb, "--data-dir", str(self.data), *words]
        log = self.folder / f"{verb}-{next(self._numbers)}.log"
        environment = clean_environment(**self.variables)
        if verb == "demo":
            environment.setdefault("DJANGO_SETTINGS_MODULE", self.demo_settings)
        self.processes.append(Process(command, environment, log, port))
        return self.processes[-1]

    def web(self, verb="demo", port=None):
        port = port or free_port()
        return self._start(verb, "--port", str(port), port=port)

    def worker(self):
        return self._start("worker")

    def command(self, *words, **variables):
        return run_command(*words, "--data-dir", self.data, **self.variables, **variables)

    def travel(self, moment):
        (self.folder / "clock.new").write_text(moment.isoformat())
        (self.folder / "clock.new").replace(self.folder / "clock")

    @property
    def url(self):
        """Of the first web process that is up."""
        return next(one.url for one in self.processes if one.port and one.process.poll() is None)

    def account(self, who):
        """A demo's sign-in, by role or by member."""
        accounts = json.loads((self.data / "demo-accounts.json").read_text())
        return next(one for one in accounts if who in (one["member"], one["username"]))

    def authorization(self, who):
        return {"Authorization": f"Token {self.account(who)['token']}"}

    def api(self, who, method, path, body=None, headers=None, url=None):
        with requests.Session() as session:
            session.trust_env = False  # never through a proxy
            signed = {**self.authorization(who), **(headers or {})}
            return session.request(method, f"{url or self.url}/api/v1/{path}", json=body, headers=signed, timeout=60)

    def announce(self, *lots, seconds=(0, 4, 0, 0, 0, 0), **fields):
        terms = shapes.terms(*lots, **{"starts_at": datetime.now(UTC), "seconds": seconds, **fields})
        draft = self.api("operator", "POST", "auctions/", terms)
        assert draft.status_code == 201, draft.text
        live = LiveRun(self, draft.json()["id"])
        assert live.post("operator", "announce").status_code == 200
        return live


class LiveRun:
    def __init__(self, site, auction_id):
        self.site, self.id = site, auction_id

    def view(self, who="operator", **options):
        return self.site.api(who, "GET", f"auctions/{self.id}/", **options).json()

    def lot(self, who, index=0):
        return self.view(who)["lots"][index]

    def post(self, who, route, body=None, **options):
        return self.site.api(who, "POST", f"auctions/{self.id}/{route}/", body, **options)

    def bid(self, who, closing_quantity=0, exits=None, *, key=None, url=None, **which):
        headers = {} if key is None else {"Idempotency-Key": key}
        return self.post(who, "bids", shapes.bid(closing_quantity, exits, **which), headers=headers, url=url)

    def until(self, phase_or_status, round=None, who="operator", timeout=60):
        def reached():
            view = self.view(who)
            return (
                phase_or_status in (view.get("phase"), view.get("status")) and round in (None, view["round"]) and view
            )

        return wait_until(reached, lambda: f"{phase_or_status}: {str(self.view(who))[:600]}", timeout)

    def socket(self, who=None, url=None, **options):
        address = f"{(url or self.site.url).replace('http', 'ws')}/ws/auctions/{self.id}/"
        headers = self.site.authorization(who) if who else {}
        return connect(
            address, **{"additional_headers": headers, "proxy": None, "max_queue": None, "open_timeout": 60, **options}
        )


def next_view(socket, wanted=lambda view: True, messages=120):
    """Keep-alives come once a second, so this gives up after about two minutes."""
    for _ in range(messages):
        message = json.loads(socket.recv(timeout=60))
        if message["type"] == "view" and wanted(message["view"]):
            return message["view"]
    raise AssertionError("the view never came")
