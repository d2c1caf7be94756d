"""Where each released module went. Its old path still imports, and gives the same objects."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "auction_platform"

# A module that was split names each of its heirs.
MOVED: dict[str, tuple[str, ...]] = {
    "cur.desk.files.grid": ("market.spreadsheets.grid",),
    "cur.desk.files.text": ("market.spreadsheets.text",),
    "cur.desk.files.workbook": ("market.spreadsheets.workbook",),
    "live.audience": ("live.pushing.audience",),
    "live.credentials": ("live.pushing.credentials",),
    "live.gateway": ("live.serving.gateway",),
    "live.health": ("live.monitoring.health",),
    "live.heartbeat": ("live.monitoring.heartbeat",),
    "live.hub": ("live.pushing.hub",),
    "live.intake": ("live.receiving.intake",),
    "live.intake_api": ("live.receiving.intake_api",),
    "live.logs": ("live.monitoring.logs",),
    "live.metrics": ("live.monitoring.metrics",),
    "live.presence": ("live.pushing.presence",),
    "live.probes": ("live.monitoring.probes",),
    "live.process": ("live.serving.process",),
    "live.push": ("live.pushing.push",),
    "live.rush": ("live.receiving.bid_path",),
    "live.server": ("live.serving.server",),
    "live.sockets": ("live.serving.sockets",),
    "live.timers": ("live.clock.timers",),
    "live.transport": ("live.serving.transport",),
    "live.watchdog": ("live.clock.watchdog",),
    "live.windows": ("auctions.windows", "live.clock.closing"),
    "live.workers": ("live.clock.workers",),
    "market.access": ("access",),
    "market.access.account": ("access.account",),
    "market.access.enrolment": ("access.enrolment",),
    "market.access.form_page": ("access.form_page",),
    "market.access.forms": ("access.forms",),
    "market.access.links": ("access.links",),
    "market.access.passwords": ("access.passwords",),
    "market.access.record": ("access.record",),
    "market.access.second_factor": ("access.second_factor",),
    "market.access.session_store": ("access.session_store",),
    "market.access.sessions": ("access.sessions",),
    "market.access.signing_in": ("access.signing_in",),
    "market.access.throttling": ("access.throttling",),
    "market.access.tokens": ("access.tokens",),
    "market.admin.overview": ("access.admin.overview",),
    "market.admin.record": ("access.admin.record",),
    "market.admin.tokens": ("access.admin.tokens",),
    "market.admin.user_actions": ("access.admin.user_actions",),
    "market.admin.users": ("access.admin.users",),
    "market.authentication": ("access.authentication",),
    "market.console": ("access.console",),
    "market.headers": ("access.headers",),
    "market.language": ("access.language",),
    "market.management": ("access.management",),
    "market.management.commands": ("access.management.commands",),
    "market.management.commands.reset_second_factor": ("access.management.commands.reset_second_factor",),
    "market.urls": ("access.urls",),
    "reports.call.clock": ("reports.call.replay",),
    "reports.cur.timetable": ("reports.cur.replay",),
}


class OldPaths(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old_path = fullname.partition(".")
        if package != PACKAGE or old_path not in MOVED:
            return None
        return ModuleSpec(fullname, self, loader_state=MOVED[old_path])

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        heirs = [import_module(f"{PACKAGE}.{path}") for path in module.__spec__.loader_state]
        if len(heirs) == 1:
            # The module itself, so that its state is shared and a patch made through either path holds.
            sys.modules[module.__name__] = heirs[0]
            return
        for heir in reversed(heirs):
            public = {name: value for name, value in vars(heir).items() if not name.startswith("_")}
            vars(module).update(public)


def keep_old_paths() -> None:
    # First, or a moved package's modules would be found in its new folder and loaded a second time.
    sys.meta_path.insert(0, OldPaths())
