import os

from auction_platform.data_folder import DataFolder
from tests.support.servers import Postgres, new_database
from tests.support.site import run_command
from tests.support.standby import ask


def test_the_dump_connects_with_the_sites_options_and_shows_no_password(tmp_path):
    data = DataFolder(tmp_path / "data")
    data.prepare()
    data.signing_key.touch()
    with Postgres() as postgres:
        ask(postgres, "ALTER SYSTEM SET log_connections = on")
        ask(postgres, "SELECT pg_reload_conf()")
        spy = tmp_path / "pg_dump"
        spy.write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/arguments\nexec {postgres.bin}/pg_dump "$@"\n')
        spy.chmod(0o755)
        url = new_database(postgres.url("postgres"))

        def back_up(folder, options):
            variables = {"DATABASE_URL": f"{url}?{options}", "PATH": f"{tmp_path}:{os.environ['PATH']}"}
            return run_command("backup", tmp_path / folder, "--data-dir", data.path, **variables)

        done = back_up("first", "application_name=it%27s+a+sample&sslmode=disable&keepalives=1")
        assert done.returncode == 0, done.stderr
        assert "application_name=it's a sample" in postgres.log.read_text()
        assert postgres.password not in (tmp_path / "arguments").read_text()

        refused = back_up("second", "target_session_attrs=standby")
        assert (refused.returncode, "not in hot standby mode" in refused.stderr) == (2, True)
        assert not (tmp_path / "second").exists()
