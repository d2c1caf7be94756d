"""What is pinned matches what is allowed, and an installed copy runs on its own."""

import json
import os
import site
import subprocess
import sys
import tomllib
from importlib import metadata

import pytest
import requests
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.site import ROOT, Process, clean_environment
from tests.support.waiting import free_port

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def needed(texts):
    """The requirements and everything that they need in turn, on this machine."""
    found, waiting = set(), [(Requirement(text), ("",)) for text in texts]
    while waiting:
        one, extras = waiting.pop()
        if one not in found and (not one.marker or any(one.marker.evaluate({"extra": extra}) for extra in extras)):
            found.add(one)
            waiting += [(Requirement(text), ("", *one.extras)) for text in metadata.requires(one.name) or ()]
    return found


@pytest.mark.parametrize(
    ("file", "allowed"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]),
    ],
    ids=["runtime", "development"],
)
def test_the_pins_are_exactly_what_pyproject_allows(file, allowed):
    """If this fails, run `make requirements`."""
    lines = [Requirement(line) for line in (ROOT / file).read_text().splitlines()]
    pins = {
        canonicalize_name(pin.name): str(pin.specifier).removeprefix("==")
        for pin in lines
        if not pin.marker or pin.marker.evaluate()
    }
    requirements = needed(allowed)
    assert set(pins) == {canonicalize_name(one.name) for one in requirements}
    assert [one for one in requirements if not one.specifier.contains(pins[canonicalize_name(one.name)], True)] == []
    assert {name: metadata.version(name) for name in pins} == pins


@pytest.mark.full
@pytest.mark.long
def test_a_wheel_runs_the_demo_from_another_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    installed = tmp_path / "installed"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--target", installed, wheel],
        check=True,
    )
    # -S leaves out the checkout, which the development install adds. With no PATH there is no gettext either.
    environment = clean_environment(PYTHONPATH=os.pathsep.join([str(installed), *site.getsitepackages()]), PATH="")
    port = free_port()
    command = [sys.executable, "-S", installed / "bin" / "auction-platform", "demo", "--port", str(port)]
    demo = Process(command, environment, tmp_path / "demo.log", port)
    try:
        pages = [
            requests.get(demo.url + path, timeout=60)
            for path in ("/", "/static/css/site.css", "/static/js/room/main.js", "/static/admin/css/base.css")
        ]
        assert [page.status_code for page in pages] == [200] * 4
        for path, language, word in (("/", "pt", "Leilões"), ("/", "es", "Subastas"), ("/texts.js", "pt", "oferta")):
            assert word in requests.get(demo.url + path, headers={"Accept-Language": language}, timeout=60).text
        accounts = tmp_path / "auction-demo" / "demo-accounts.json"
        first = json.loads(accounts.read_text())
        assert accounts.stat().st_mode & 0o777 == 0o600
        assert {one["member"] for one in first} == {None, "CUR", "R1", "R2", *(f"S{number}" for number in range(1, 10))}
        assert {tuple(one) for one in first} == {("username", "password", "token", "role", "member")}
        assert demo.stop() == 0
        demo.start()
        assert demo.output.count(first[0]["password"]) == 2
        listed = requests.get(
            f"{demo.url}/api/v1/auctions/", headers={"Authorization": f"Token {first[0]['token']}"}, timeout=60
        )
        assert [(one["status"], one["waiting_for"]) for one in listed.json()] == [("announced", "start")]
    finally:
        demo.kill()
