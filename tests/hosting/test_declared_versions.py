import tomllib
from importlib import metadata

from packaging.requirements import Requirement

from tests.support.site import ROOT


def test_we_allow_no_redis_client_that_kombu_refuses():
    """An installer does not see to it, since kombu names the client only in an extra."""

    def redis_among(texts):
        (found,) = (need for need in map(Requirement, texts) if need.name == "redis")
        return found.specifier

    ours = redis_among(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    kombus = redis_among(metadata.requires("kombu"))
    versions = [f"{major}.{minor}" for major in range(30) for minor in range(10)]
    assert set(ours.filter(versions)) <= set(kombus.filter(versions))
