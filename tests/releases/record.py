"""`make record-release`: keeps what a release offers and stores, as its own code gives them."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.support.servers import Postgres, new_database
from tests.support.site import clean_environment

HERE = Path(__file__).parent


def run_on(checkout, script, folder, **variables):
    environment = clean_environment(
        PYTHONPATH=str(checkout),
        PYTHONDONTWRITEBYTECODE="1",
        DJANGO_SETTINGS_MODULE="auction_platform.settings",
        AUCTION_DATA_DIR=str(folder / "data"),
        **variables,
    )
    command = [sys.executable, "-P", HERE / script, folder]
    return subprocess.run(command, env=environment, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def fill_sqlite(checkout, folder):
    (folder / "held.json").write_text(run_on(checkout, "fill_site.py", folder))


def fill_postgresql(checkout, folder):
    with Postgres() as postgres:
        url = new_database(postgres.url("postgres"))
        (folder / "held.json").write_text(run_on(checkout, "fill_site.py", folder, DATABASE_URL=url))
        dump = subprocess.check_output([postgres.bin / "pg_dump", "--inserts", "--no-owner", url], text=True)
    # Plain SQL that any client can run: without psql's own commands, and without a setting of newer servers.
    kept = (line for line in dump.splitlines(True) if not line.startswith(("\\", "SET transaction_timeout")))
    (folder / "database.sql").write_text("".join(kept))


def record(checkout):
    version = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["version"]
    kept = HERE / version
    if kept.exists():
        sys.exit(f"{kept} is already there, and what a release wrote is never made again. Is the version right?")
    with tempfile.TemporaryDirectory() as scratch:
        offers = run_on(checkout, "offers.py", Path(scratch))
        sites = {Path(scratch, "sqlite"): fill_sqlite, Path(scratch, "postgresql"): fill_postgresql}
        for folder, fill in sites.items():
            folder.mkdir()
            fill(checkout, folder)
        kept.mkdir()
        (kept / "offers.json").write_text(offers)
        for folder in sites:
            with ZipFile(kept / f"{folder.name}.zip", "w", ZIP_DEFLATED, compresslevel=9) as archive:
                for file in sorted(folder.rglob("*")):
                    archive.write(file, file.relative_to(folder))
    print(f"Commit {kept}.")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
