"""A site that a release wrote, served by today's command."""

import json
import re
from datetime import datetime, timedelta
from html import unescape
from zipfile import ZipFile

import psycopg
import requests

from tests.support.site import LiveRun, Site

DOWNTIME = timedelta(minutes=10)


class UpgradedSite(Site):
    """`held` is what its users had in hand when the release stopped: see fill_site.py."""

    def __init__(self, folder, release, **variables):
        database = "postgresql" if variables else "sqlite"
        with ZipFile(release / f"{database}.zip") as archive:
            archive.extractall(folder)
        for secret in (folder / "data").iterdir():
            secret.chmod(0o600)
        if variables:
            with psycopg.connect(variables["DATABASE_URL"]) as connection:
                connection.execute((folder / "database.sql").read_text())
        self.held = json.loads((folder / "held.json").read_text())
        super().__init__(folder, clock_at=datetime.fromisoformat(self.held["stopped_at"]) + DOWNTIME, **variables)

    def authorization(self, who):
        return {"Authorization": f"Token {self.held['tokens'][who]}"}

    def auction(self, name):
        return LiveRun(self, self.held["auctions"][name])

    def browser(self, who=None):
        """With the cookie that the release gave to this person, or with none."""
        browser = Browser(self.url)
        if who:
            browser.session.cookies["sessionid"] = self.held["sessions"][who]
        return browser


class Browser:
    def __init__(self, url):
        self.url, self.session = url, requests.Session()
        self.session.trust_env = False

    def get(self, path):
        return self.session.get(self.url + path, timeout=60)

    def submit(self, path, **typed):
        """Open a page, and send its form with the hidden fields that it shows."""
        page = self.get(path)
        assert page.status_code == 200, page.text
        fields = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text)
        hidden = {name: unescape(value) for name, value in fields}
        return self.session.post(self.url + path, {**hidden, **typed}, timeout=60, allow_redirects=False)

    def is_signed_in(self):
        return self.get("/api/v1/auctions/").status_code == 200
