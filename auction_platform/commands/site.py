"""The commands that open a site's data: demo, serve, worker and Django's own."""

import gc
import json
import os
import shlex
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.conf import settings
from django.core import management
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, ProgrammingError, connection

from ..celery import app as celery_app
from ..data_folder import VARIABLE, DataFolder
from . import UsageError

DEMO_PORT = 8000
SET_UP_LOCK = 0x61756374  # any number that nothing else in the database locks


@contextmanager
def _explained(folder: DataFolder) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"{error.filename or folder.path}: {error.strerror}") from None
    except ImproperlyConfigured as error:
        raise UsageError(str(error)) from None


def _load_django(data_dir: str, *, prepare: bool = True) -> DataFolder:
    os.environ[VARIABLE] = data_dir
    folder = DataFolder.from_environment()
    with _explained(folder):
        if prepare:
            folder.prepare()
        django.setup()
    return folder


@contextmanager
def _migrated() -> Iterator[None]:
    """Bring the database up to date and make the signing key, one process at a time."""
    from ..journal.keys import SigningKeyError, ensure_signing_key

    try:
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SELECT pg_advisory_lock(%s)", [SET_UP_LOCK])
            management.call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
            yield
            ensure_signing_key()
            if connection.vendor == "postgresql":
                cursor.execute("SELECT pg_advisory_unlock(%s)", [SET_UP_LOCK])
    except OperationalError as error:
        raise UsageError(f"the database cannot be opened: {error}") from None
    except SigningKeyError as error:
        raise UsageError(str(error)) from None
    connection.close()


def _bind(host: str, port: int) -> socket.socket:
    """Take the port now, to say at once if it is in use. The server listens on it only when it can serve."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if listener.family == socket.AF_INET6:
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise _cannot_listen(host, port, error) from None
    return listener


def _cannot_listen(host: str, port: int, error: OSError) -> UsageError:
    cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
    return UsageError(f"cannot listen on {host}, port {port}: {cause}")


def _collect_garbage_seldom() -> None:
    """A push or a round makes thousands of short-lived objects, and a full collection would stall it for 0.2 s."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def _run(listener: socket.socket, greeting: Callable[[str], str]) -> int:
    from ..live.serving.server import AuctionServer  # isort: skip
    from ..asgi import application, gateway
    from ..live.clock.workers import start_embedded_worker
    from ..live.database import enter_service

    host, port = listener.getsockname()[:2]
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    settings.ALLOWED_HOSTS.append(shown)
    text = greeting(settings.SITE_URL or f"http://{shown}:{port}")
    enter_service()
    if not settings.REDIS_URL:
        start_embedded_worker(celery_app)
    _collect_garbage_seldom()
    server = AuctionServer(application, gateway, listener, on_ready=lambda: print(text, flush=True))
    server.run()
    if server.listening_error:
        raise _cannot_listen(host, port, server.listening_error)
    return 0


def demo(data_dir: str, port: int | None) -> int:
    try:
        listener = _bind("127.0.0.1", DEMO_PORT if port is None else port)
    except UsageError:
        if port is not None:
            raise
        listener = _bind("127.0.0.1", 0)
    folder = _load_django(data_dir)
    from ..market.models import User
    from ..practice.demo import NEWCOMER, fill_demo, is_demo_database

    with _migrated():
        if User.objects.exists() and not (folder.is_demo and is_demo_database()):
            raise UsageError(
                f"{folder.path}: this is not a demo's data. Give the demo an empty --data-dir and database"
            )
        settings.DEMO = True
        if not is_demo_database():
            fill_demo(folder.demo_accounts)
    passwords = {one["username"]: one["password"] for one in json.loads(folder.demo_accounts.read_text())}
    parts = {NEWCOMER: "a seller: start here", "cur": "the buyer", "operator": "the console", "regulator": "read-only"}
    sign_ins = "\n".join(f"  {name:<11}{passwords[name]:<17}{part}" for name, part in parts.items())
    more = f"More sign-ins and API tokens are in {folder.demo_accounts}. Ctrl+C stops the demo."
    return _run(listener, lambda address: f"\nOpen {address}/ and sign in:\n\n{sign_ins}\n\n{more}")


def serve(data_dir: str, host: str, port: int) -> int:
    if DataFolder(Path(data_dir)).is_demo:
        raise UsageError(f"{data_dir}: this is a demo's data folder, with sample sign-ins. Give `serve` one of its own")
    listener = _bind(host, port)
    folder = _load_django(data_dir)
    from ..market.models import Role, User
    from ..practice.demo import is_demo_database

    with _migrated():
        if is_demo_database():
            raise UsageError("this is a demo's database, with sample sign-ins. Give `serve` one of its own")
    advice = ""
    if not User.objects.filter(role=Role.OPERATOR).exists():
        command = f"auction-platform createsuperuser --data-dir {shlex.quote(str(folder.path))}"
        advice = f"\nAdd the first operator with:\n  {command}"
    if host in ("0.0.0.0", "::") and not settings.SITE_URL:
        advice += "\nSet SITE_URL to the site's public address. Until then it answers only on loopback."
    return _run(listener, lambda address: f"Serving {address}/{advice}")


def worker(data_dir: str) -> int:
    _load_django(data_dir, prepare=False)
    if not settings.REDIS_URL:
        raise UsageError("REDIS_URL is not set. Without Redis, `serve` and `demo` run the worker themselves")
    from ..live.clock.workers import run_worker

    _collect_garbage_seldom()
    return run_worker(celery_app)


def django_command(data_dir: str, words: list[str]) -> int:
    name, folder = words[0], _load_django(data_dir, prepare=False)
    providers = management.get_commands()
    if name not in (*providers, "help", "version"):
        raise UsageError(f"there is no command {name!r}. See `auction-platform --help`")
    if name not in ("help", "version") and not {"-h", "--help"} & {*words}:
        needs_a_site = name != "createsuperuser" and providers[name].startswith("auction_platform.")
        if needs_a_site and connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
            raise UsageError(f"{folder.path}: there is no site's database here. Check --data-dir")
        with _explained(folder):
            folder.prepare()
        settings.SECRET_KEY = folder.read_secret()
        if name == "createsuperuser":
            with _migrated():
                pass
    try:
        management.execute_from_command_line(["auction-platform", *words])
    except (OperationalError, ProgrammingError) as error:
        cause = str(error).partition("\n")[0]
        raise UsageError(f"the database cannot be used: {cause}. Has `serve` been run on it?") from None
    return 0
