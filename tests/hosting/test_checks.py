"""Each check that needs no server of its own, with each thing that it must find."""

import shutil
import socket
import ssl
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone

from auction_platform.data_folder import DataFolder
from auction_platform.hosting.checks import mail, processes, proxy, storage
from auction_platform.journal.keys import rotate_signing_key
from auction_platform.journal.models import PublicKey
from auction_platform.live.models import Service
from tests.support.certificates import make_certificate
from tests.support.mail_server import MailServer
from tests.support.waiting import free_port

pytestmark = pytest.mark.once


def found_by(check):
    return " ".join(f"{finding.verdict}: {finding.message} {finding.detail} {finding.advice}" for finding in check())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("AUCTION_DATA_DIR", str(tmp_path))
    return DataFolder(tmp_path)


def web_process(name="web:1", **fields):
    well = {"reaches_broker": True, "clock_offset_ms": 0, "open_files": 50, "file_limit": 65_536}
    Service.objects.create(name=name, is_worker=False, seen_at=timezone.now(), **{**well, **fields})


@pytest.mark.parametrize(("offset_ms", "verdict"), [(100, "good"), (101, "unfit")])
def test_clocks(world, offset_ms, verdict):
    web_process()
    web_process("web:2", clock_offset_ms=offset_ms)
    assert found_by(processes.clocks).startswith(verdict)


@pytest.mark.parametrize(
    ("used", "limit", "verdict"), [(50, 4096, "good"), (50, 1024, "warning"), (900, 1024, "unfit")]
)
def test_file_limits(world, used, limit, verdict):
    web_process()
    web_process("web:2", open_files=used, file_limit=limit)
    assert found_by(processes.file_limits).startswith(verdict)


@pytest.mark.parametrize(("megabytes", "verdict"), [(199, "unfit"), (1999, "warning"), (2000, "good")])
def test_disk(db, folder, monkeypatch, megabytes, verdict):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=megabytes * 10**6))
    assert found_by(storage.disk).startswith(verdict)


def test_keys(world, folder, settings):
    settings.SIGNING_KEY_FILE = folder.signing_key
    assert "unfit: The signing key cannot be used." in found_by(storage.secret_and_key)
    folder.prepare()
    key = rotate_signing_key()
    assert [finding.verdict for finding in storage.secret_and_key()] == ["good"]
    for file in (folder.secret, folder.signing_key):
        file.chmod(0o644)
        assert f"chmod 600 {file}" in found_by(storage.secret_and_key)
        file.chmod(0o600)
    PublicKey.objects.filter(pk=key).delete()
    assert "unfit: The signing key is not this database's." in found_by(storage.secret_and_key)


def test_a_backup_is_old_once_a_real_auction_has_ended_or_the_key_has_changed(world, folder, settings):
    def back_up():
        folder.last_backup.write_text(timezone.now().isoformat())
        world.clock.shift(timedelta(seconds=1))

    assert found_by(storage.backup).startswith("warning: No backup")
    folder.last_backup.write_text("cut short")
    assert found_by(storage.backup).startswith("warning: No backup")
    back_up()
    world.open().post("operator", "cancel", {"reason": "A rehearsal"})
    assert found_by(storage.backup).startswith("good")
    world.announced(real=True).post("operator", "cancel", {"reason": "A sample"})
    assert found_by(storage.backup).startswith("warning: An auction has ended")
    back_up()
    settings.SIGNING_KEY_FILE = folder.signing_key
    rotate_signing_key()
    assert "lacks the signing key" in found_by(storage.backup)


def test_mail(world, settings):
    assert found_by(mail.mail).startswith("warning: No mail is sent")
    settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    assert found_by(mail.mail).startswith("unfit: The mail server does not let the site in.")
    with MailServer() as server:
        settings.EMAIL_PORT = server.port
        assert found_by(mail.mail).startswith("warning: No operator has")
        world.add_user("on-call", role="operator", email="on-call@example.org")
        assert found_by(mail.mail).startswith("good")
        settings.EMAIL_USE_TLS = True
        assert "STARTTLS" in found_by(mail.mail)
    assert server.delivered_to == []


@pytest.mark.parametrize(("behind_a_proxy", "verdict"), [(True, "unfit"), (False, "warning")])
def test_it_asks_for_a_probe_url_and_sends_nothing_without_one(settings, monkeypatch, behind_a_proxy, verdict):
    settings.PROBE_URL, settings.BEHIND_TLS_PROXY = "", behind_a_proxy
    monkeypatch.setattr(socket.socket, "connect", lambda *address: pytest.fail("It connected."))
    assert found_by(proxy.probe).startswith(f"{verdict}: PROBE_URL is not set")
    assert found_by(proxy.certificate).startswith("warning")


@pytest.mark.parametrize(
    ("host", "days", "expected"),
    [
        ("localhost", 15, "good: The certificate expires on"),
        ("localhost", 13, "warning: The certificate expires on"),
        ("localhost", 0.5, "unfit: The certificate expires on"),
        ("localhost", -1, "unfit: The proxy's certificate is refused. certificate has expired"),
        ("another.example.org", 90, "unfit: The proxy's certificate is refused. Hostname mismatch"),
    ],
)
def test_certificate(settings, monkeypatch, tmp_path, host, days, expected):
    certificate = make_certificate(tmp_path, host, timedelta(days=days))
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate.chain))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate.chain, certificate.key)
    with tls.wrap_socket(socket.create_server(("127.0.0.1", 0)), server_side=True) as server:
        settings.PROBE_URL = f"https://localhost:{server.getsockname()[1]}"
        server.settimeout(60)
        with ThreadPoolExecutor(1) as threads:
            threads.submit(lambda: server.accept()[0].close())
            assert found_by(proxy.certificate).startswith(expected)
