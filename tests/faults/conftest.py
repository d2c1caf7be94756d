import pytest

from tests.faults.cluster import Cluster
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
