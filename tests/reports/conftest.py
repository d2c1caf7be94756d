import json
import sys

import pytest

from auction_platform.cli import main


@pytest.fixture
def verify(tmp_path, capsys, monkeypatch):
    """Runs the command on a dossier's bytes and on held documents, and returns its exit code and its words."""

    def saved(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return str(path)

    def run(dossier=None, *held, key=None, witness=None):
        words = [] if dossier is None else [saved("report.zip", dossier)]
        for number, one in enumerate(held):
            words += ["--receipt", saved(f"held-{number}.json", one)]
        if key is not None:
            words += ["--public-key", saved("key.pem", key)]
        if witness is not None:
            words += ["--witness", str(witness)]
        monkeypatch.setattr(sys, "argv", ["auction-platform", "verify", *words])
        capsys.readouterr()
        code = main()
        return code, "".join(capsys.readouterr())

    return run
