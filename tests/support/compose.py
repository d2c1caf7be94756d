"""docker-compose.yml's services as plain processes."""

import os
import re
import subprocess
import sys
from pathlib import Path

import yaml

from tests.support.servers import new_database
from tests.support.site import ROOT, Process, clean_environment
from tests.support.waiting import free_port

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


class Stack:
    """Only addresses and paths differ from the file: what Docker would provide is put on loopback."""

    def __init__(self, folder, postgres, redis):
        self.folder, self.ports = folder, {name: free_port() for name in ("web1", "web2", "proxy")}
        self.url = f"https://localhost:{self.ports['proxy']}"
        self.given = {"SITE_URL": self.url, "POSTGRES_PASSWORD": postgres.password}
        self.places = {
            "database:5432/auction": new_database(postgres.url("postgres")).partition("@")[2],
            "redis:6379": f"127.0.0.1:{redis.port}",
            **dict.fromkeys(("/etc/nginx", "/etc/tls", "/var/cache/nginx", "/run"), str(folder)),
            "0.0.0.0:443": f"127.0.0.1:{self.ports['proxy']}",
            "0.0.0.0": "127.0.0.1",
            "$$": "$",
            **{f"{name}:8000": f"127.0.0.1:{port}" for name, port in self.ports.items()},
        }

    def local(self, text, name):
        places = {**self.places, "8000": str(self.ports.get(name))}
        text = re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)
        return re.sub(r"\$\{(\w+)[^}]*}", lambda found: self.given.get(found[1], ""), text)

    def command(self, name, words=None):
        return [self.local(word, name) for word in words or SERVICES[name]["command"]]

    def environment(self, name):
        own = {}
        for variable, value in SERVICES[name].get("environment", {}).items():
            if value is not None:
                own[variable] = self.local(value, name)
            elif variable in self.given:
                own[variable] = self.given[variable]
        image = {
            "AUCTION_DATA_DIR": str(self.folder / "data"),
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        }
        return clean_environment(**own, **image)

    def run(self, name, words=None):
        done = subprocess.run(self.command(name, words), env=self.environment(name), capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def start(self, name):
        ready = ("start worker process",) if name == "proxy" else None
        return Process(
            self.command(name), self.environment(name), self.folder / f"{name}.log", self.ports.get(name), ready
        )

    def check_health(self, name):
        how, *words = SERVICES[name]["healthcheck"]["test"]
        self.run(name, words if how == "CMD" else ["sh", "-c", *words])
