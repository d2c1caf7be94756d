"""Where a site keeps its files: the embedded database, its secrets and the demo's sign-ins."""

import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .journal.private_files import create_private_file

VARIABLE = "AUCTION_DATA_DIR"
DEFAULT = "auction-data"
DEMO_DEFAULT = "auction-demo"


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def from_environment(cls) -> Self:
        return cls(Path(os.environ.get(VARIABLE) or DEFAULT).absolute())

    @property
    def database(self) -> Path:
        return self.path / "database.sqlite3"

    @property
    def secret(self) -> Path:
        return self.path / "secret-key"

    @property
    def signing_key(self) -> Path:
        return self.path / "signing-key.pem"

    @property
    def demo_accounts(self) -> Path:
        return self.path / "demo-accounts.json"

    @property
    def last_backup(self) -> Path:
        return self.path / "last-backup"

    @property
    def is_demo(self) -> bool:
        return self.demo_accounts.exists()

    def read_secret(self) -> str:
        """Empty until the folder is prepared, and Django then refuses to sign anything."""
        return self.secret.read_text().strip() if self.secret.exists() else ""

    def prepare(self) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        create_private_file(self.secret, secrets.token_urlsafe(50).encode())
