import pytest

from tests.faults.cluster import Cluster
from tests.faults.rig import rig_in
from tests.support.servers import Postgres, Redis, new_database
from tests.support.site import Site


@pytest.fixture(scope="module")
def _cluster(tmp_path_factory):
    with Postgres() as postgres, Redis() as redis:
        urls = {"DATABASE_URL": new_database(postgres.url("postgres")), "REDIS_URL": redis.url}
        with Site(tmp_path_factory.mktemp("faults"), **urls, METRICS_TOKEN="sample", LOG_FORMAT="json") as site:
            yield Cluster(site, postgres, redis)


@pytest.fixture
def cluster(_cluster):
    """Two web processes and a worker on PostgreSQL and Redis, all up, whatever the last test did to them."""
    _cluster.heal()
    return _cluster


@pytest.fixture(scope="module")
def _rig(tmp_path_factory, request):
    with rig_in(tmp_path_factory.mktemp("rig"), with_standby=getattr(request.module, "WITH_STANDBY", False)) as started:
        yield started


@pytest.fixture
def rig(_rig):
    """The same behind nginx, with PROBE_URL."""
    _rig.heal()
    return _rig
