"""Every variable that the settings read is in the manual and in docker-compose.yml."""

import os
import re
import runpy

import pytest
import yaml

from auction_platform import settings as real_settings
from tests.support.site import ROOT

SET_BY_THE_IMAGE = {"AUCTION_DATA_DIR"}


def fresh_settings():
    return runpy.run_path(real_settings.__file__, run_name="auction_platform.fresh_settings")


@pytest.fixture
def variables(monkeypatch):
    asked, read = set(), type(os.environ).__getitem__
    with monkeypatch.context() as patch:
        patch.setattr(type(os.environ), "__getitem__", lambda self, name: asked.add(name) or read(self, name))
        fresh_settings()
    assert {"SITE_URL", "EMAIL_FROM", "AUCTION_DATA_DIR"} <= asked
    return asked


def test_compose_passes_every_variable_to_every_process(variables):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    for name in ("migrate", "web1", "web2", "worker1", "worker2"):
        assert variables - SET_BY_THE_IMAGE - set(services[name]["environment"]) == set()


def test_the_manual_lists_every_variable(variables):
    listed = re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs" / "configuration.md").read_text(), re.MULTILINE)
    assert variables - set(listed) == set()


def test_an_empty_variable_means_its_default(variables, monkeypatch):
    """Compose passes what `.env` leaves out as empty."""

    def plain_settings():
        return {name: value for name, value in fresh_settings().items() if name.isupper()}

    for name in variables:
        monkeypatch.delenv(name, raising=False)
    unset = plain_settings()
    for name in variables:
        monkeypatch.setenv(name, "")
    assert plain_settings() == unset
