"""The database server and its standby."""

from typing import Any

from django.conf import settings as site_settings
from django.db import Error as DatabaseError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...live.models import Service
from ...live.monitoring.health import SILENT_AFTER
from ..findings import Findings, good, unfit, warning

WORKER_CONNECTIONS = 4
SPARE_CONNECTIONS = 15  # for these checks, a backup and an administrator
# With any other value, an acknowledged bid can be lost in a crash.
DURABLE = {"fsync": ("on",), "synchronous_commit": ("on", "remote_apply", "remote_write", "local")}
# With any other value, the server's log can quote a sealed bid. The first is the one to advise.
DISCREET = {
    "log_statement": ("none", "ddl"),
    "log_min_duration_statement": ("-1",),
    "log_min_error_statement": ("panic",),
    "log_error_verbosity": ("terse",),
}
WAITS_FOR_A_STANDBY = ("on", "remote_apply")


def _rows(sql: str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return list(cursor.fetchall())


def _server_settings() -> dict[str, str]:
    return dict(_rows("SELECT name, setting FROM pg_settings"))


def server() -> Findings:
    try:
        migrations = MigrationExecutor(connection)
    except DatabaseError as error:
        remedy = _("Check that its server runs, and check DATABASE_URL and --data-dir. `serve` makes a new site.")
        yield unfit(_("The database cannot be opened."), remedy, cause=error)
        return
    if migrations.migration_plan(migrations.loader.graph.leaf_nodes()):
        yield unfit(_("The database is empty, or of an older version."), _("Run `%(program)s migrate`."))
    elif connection.vendor == "sqlite":
        remedy = _("For a real auction, set DATABASE_URL to a PostgreSQL server.")
        yield warning(_("The site runs on SQLite, so on one machine and one disk."), remedy)
    else:
        yield from list(_postgresql_faults()) or [good(_("PostgreSQL answers, and stores each commit on disk."))]


def _postgresql_faults() -> Findings:
    settings = _server_settings()
    [(is_standby,)] = _rows("SELECT pg_is_in_recovery()")
    if is_standby:
        yield unfit(_("This server is a standby, and takes no bids."), _("Promote it, or name the primary instead."))
    for name, values in DURABLE.items():
        if settings[name] not in values:
            text = _("With %(name)s off, a crash can lose a bid that has a receipt.")
            yield unfit(text, _("Set in PostgreSQL: %(change)s"), name=name, change=f"{name} = on")
    changes = [f"{name} = {values[0]}" for name, values in DISCREET.items() if settings[name] not in values]
    if changes:
        text = _("PostgreSQL's log can quote a sealed bid.")
        yield warning(text, _("Set in PostgreSQL: %(change)s"), change=", ".join(changes))
    needed = _connections_needed()
    if int(settings["max_connections"]) < needed:
        text = _("PostgreSQL allows fewer connections than the site's processes may need in a rush.")
        yield unfit(text, _("Set in PostgreSQL: %(change)s"), change=f"max_connections = {needed}")


def _connections_needed() -> int:
    running = Service.objects.filter(seen_at__gte=timezone.now() - SILENT_AFTER)
    pool_size: int = site_settings.DATABASES["default"]["OPTIONS"]["pool"]["max_size"]
    for_web = pool_size * running.filter(is_worker=False).count()
    return for_web + WORKER_CONNECTIONS * running.filter(is_worker=True).count() + SPARE_CONNECTIONS


def standby() -> Findings:
    guide = _("Follow docs/standby.md.")
    none = warning(_("There is no standby, so a lost disk loses bids that have receipts."), guide)
    if connection.vendor != "postgresql":
        yield none
        return
    settings = _server_settings()
    is_awaited = bool(settings["synchronous_standby_names"])
    states = {state for (state,) in _rows("SELECT sync_state FROM pg_stat_replication")}
    if None in states:
        remedy = _("Grant pg_read_all_stats to the site's role.")
        yield warning(_("A standby is connected, but the site may not see its state."), remedy)
    elif states & {"sync", "quorum"} and settings["synchronous_commit"] in WAITS_FOR_A_STANDBY:
        yield good(_("A synchronous standby has every commit."))
    elif is_awaited and not states & {"sync", "quorum"}:
        remedy = _("Start the standby, or go on without it as docs/standby.md says.")
        yield unfit(_("Commits wait for a standby that is not there."), remedy)
    elif states:
        yield warning(_("The standby is asynchronous, so promoting it can lose bids that have receipts."), guide)
    else:
        yield none
