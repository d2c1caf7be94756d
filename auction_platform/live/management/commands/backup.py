import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.utils import timezone
from psycopg import pq
from psycopg.conninfo import make_conninfo

from ....data_folder import DataFolder
from ....journal.private_files import create_private_file

DUMP = "database.pgdump"


class Command(BaseCommand):
    help = "Copy the database, the signing key and the site's secret into a new folder. The site may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        site, copy = DataFolder.from_environment(), DataFolder(folder)
        if not site.signing_key.exists():
            raise CommandError(f"{site.path} has no signing key, so it is no site's data folder.", returncode=2)
        try:
            folder.mkdir(mode=0o700, parents=True)
        except OSError as error:
            raise CommandError(f"{folder}: {error.strerror}. A backup needs a new folder.", returncode=2) from None
        began_at = timezone.now()
        try:
            # The key first: if it is rotated meanwhile, the database still knows the one that was copied.
            for file in (site.signing_key, site.secret, site.demo_accounts):
                if file.exists():
                    create_private_file(folder / file.name, file.read_bytes())
            if connection.vendor == "postgresql":
                _dump(folder / DUMP)
            else:
                connection.ensure_connection()
                with closing(sqlite3.connect(copy.database)) as target:
                    connection.connection.backup(target)
        except BaseException:
            shutil.rmtree(folder)  # half a backup must not pass for one
            raise
        self.stdout.write(
            f"Backed up to {folder}. It holds the signing key and every bid: keep it as safe as the site."
        )
        try:
            site.last_backup.write_text(began_at.isoformat())
        except OSError as error:
            self.stderr.write(f"{site.last_backup}: {error.strerror}. `doctor` will not know of this backup.")


def _dump(file: Path) -> None:
    if not shutil.which("pg_dump"):
        raise CommandError("pg_dump is not on PATH. Install PostgreSQL's client programs.", returncode=2)
    known = {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    options = {name: value for name, value in connection.get_connection_params().items() if name in known}
    environment = dict(os.environ)
    if "password" in options:
        environment["PGPASSWORD"] = str(options.pop("password"))  # every user of the machine can read arguments
    command = ["pg_dump", "--format=custom", "--no-password", f"--file={file}", f"--dbname={make_conninfo(**options)}"]
    if role := connection.settings_dict["OPTIONS"].get("assume_role"):
        command.append(f"--role={role}")
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise CommandError(done.stderr.strip(), returncode=2)
