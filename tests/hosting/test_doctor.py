"""`doctor` as a command, on an embedded site and on none."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing

from tests.support.doctor import diagnose, diagnose_until, read_diagnosis
from tests.support.site import Site, clean_environment, run_command


def test_it_makes_no_site_where_there_is_none(tmp_path):
    (tmp_path / "data").mkdir()
    for site in (Site(tmp_path), Site(tmp_path / "missing")):
        found = diagnose(site)
        assert found.exit_code == 1
        assert "unfit: The database cannot be opened." in found.of("Database")
        assert "--data-dir" in found.of("Database")
    assert list(tmp_path.rglob("*")) == [tmp_path / "data"]


def test_a_malformed_variable_is_named(tmp_path):
    found = diagnose(Site(tmp_path), PROBE_URL="auctions.example.org")
    assert (found.exit_code, found.of("Settings").split()[:2]) == (1, ["unfit:", "PROBE_URL"])


def test_it_gives_up_on_a_data_folder_that_hangs(tmp_path):
    os.mkfifo(tmp_path / "secret-key")
    script = "import sys, auction_platform.commands.doctor as d; d.LOADING_SECONDS = 2; d.doctor(sys.argv[1])"
    command = [sys.executable, "-c", script, tmp_path]
    found = read_diagnosis(subprocess.run(command, env=clean_environment(), capture_output=True, text=True, timeout=60))
    assert (found.exit_code, "does not answer" in found.of("Settings")) == (1, True)


def test_an_embedded_site_is_fit_while_it_runs_and_is_left_as_it_was(tmp_path):
    def contents():
        with closing(sqlite3.connect(site.data / "database.sqlite3")) as database:
            rows = list(database.iterdump())
        return rows, {file.name: file.read_bytes() for file in site.data.iterdir()}

    with Site(tmp_path) as site:
        web = site.web("serve")
        assert run_command("backup", tmp_path / "backup", "--data-dir", site.data).returncode == 0
        found = diagnose_until(site, lambda found: found.exit_code == 0)
        assert found.subjects("warning") == {"Database", "Standby", "Web processes", "Probe", "Certificate", "Mail"}
        assert {"Redis", "Workers", "Clocks", "Keys", "Backup"} <= found.subjects("good")
        assert "This site is fit to hold an auction." in found.output

        web.stop()
        before, found = contents(), diagnose(site)
        assert (found.exit_code, "auction-platform serve" in found.of("Web processes")) == (1, True)
        assert contents() == before
