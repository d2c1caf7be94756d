"""Timers and pushes reach a `rediss://` server only if its certificate is good."""

import asyncio
import runpy

import pytest
from celery import Celery
from channels_redis.utils import create_pool
from django.core.exceptions import ImproperlyConfigured
from kombu.exceptions import OperationalError
from redis import RedisError
from redis.asyncio import Redis as Client

from auction_platform import environment
from auction_platform import settings as real_settings
from tests.support.certificates import make_certificate
from tests.support.servers import Redis
from tests.support.waiting import free_port


class TlsRedis(Redis):
    def __init__(self):
        super().__init__()
        self.tls_port, self.certificate = free_port(), make_certificate(self.folder)

    def command(self):
        files = ["--tls-cert-file", self.certificate.chain, "--tls-key-file", self.certificate.key]
        return [*super().command(), "--tls-port", str(self.tls_port), "--tls-auth-clients", "no", *files]


@pytest.fixture(scope="module")
def server():
    with TlsRedis() as running:
        yield running


def connect_as_the_broker(settings):
    app = Celery(set_as_current=False)
    app.config_from_object(settings, namespace="CELERY")
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)


def connect_as_the_channel_layer(settings):
    async def ping():
        async with Client.from_pool(create_pool(settings["CHANNEL_LAYERS"]["default"]["CONFIG"]["hosts"][0])) as client:
            await client.ping()

    asyncio.run(ping())


@pytest.mark.parametrize("connect", [connect_as_the_broker, connect_as_the_channel_layer])
@pytest.mark.parametrize(
    ("url", "trusted", "refusal"),
    [
        ("rediss://localhost:{port}/0", True, None),
        ("rediss://localhost:{port}/0", False, "self.signed certificate"),
        ("rediss://127.0.0.1:{port}/0", True, "mismatch"),
        ("rediss://localhost:{port}/0?ssl_ca_certs={authority}", False, None),
        ("rediss://localhost:{port}/0?ssl_cert_reqs=CERT_REQUIRED", True, None),
        ("rediss://localhost:{port}/0?ssl_cert_reqs=none", False, None),
    ],
    ids=["good", "unknown authority", "another name", "authority in the URL", "Celery's spelling", "told not to check"],
)
def test_the_certificate_is_checked(server, monkeypatch, connect, url, trusted, refusal):
    monkeypatch.setenv("REDIS_URL", url.format(port=server.tls_port, authority=server.certificate.chain))
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(server.certificate.chain))
    settings = runpy.run_path(real_settings.__file__, run_name="auction_platform.fresh_settings")
    if refusal:
        with pytest.raises((OperationalError, RedisError), match=refusal):
            connect(settings)
    else:
        connect(settings)


def test_a_misspelt_check_is_named(monkeypatch):
    monkeypatch.setenv("REDIS_URL", "rediss://localhost/0?ssl_cert_reqs=requird")
    with pytest.raises(ImproperlyConfigured, match=r"^REDIS_URL .*ssl_cert_reqs"):
        environment.redis_url()
