"""The fields that every view has, whatever the kind of auction."""

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _

from ..journal.encoding import optional_time_text, time_text
from ..market.models import User
from .clock import site_clock
from .kinds import View, Viewer, kind_of, specific
from .models import Auction, Status
from .shapes import ProgressFields, PublicFields


def public_fields(auction: Auction) -> PublicFields:
    """The public learns that an auction runs or is suspended, and not how far it has got."""
    return {
        "id": str(auction.pk),
        "status": auction.status,
        "round": None,
        "phase": None,
        "phase_ends_at": None,
        "name": auction.name,
        "status_label": auction.get_status_display(),
        "practice": auction.practice,
        "supervised": auction.supervised,
        "starts_at": optional_time_text(auction.postponed_to or auction.starts_at),
        "resumes_at": optional_time_text(auction.resumes_at),
        "ended_at": optional_time_text(auction.ended_at),
        "stop_reason": stop_reason(auction),
    }


def progress_fields(auction: Auction) -> ProgressFields:
    return {
        "round": auction.round,
        "phase": auction.phase or None,
        "phase_ends_at": optional_time_text(auction.phase_ends_at) if auction.status == Status.RUNNING else None,
        "checkpoint": auction.checkpoint,
    }


def stop_reason(auction: Auction) -> str | None:
    causes = {
        "outage": _("The platform could not take bids for a time. Bidding reopens when the operator resumes."),
        "database_went_back": _("The database has gone back to an earlier state, and bids may be missing."),
        "unsound_result": _("The result did not pass the platform's own check."),
        "round_limit": _("The auction has reached the greatest number of rounds."),
        "result_refused": _("The regulator has not validated the provisional result."),
    }
    return auction.stop_detail if auction.stop_cause == "operator" else causes.get(auction.stop_cause)


def view_for(auction: Auction, user: User | AnonymousUser) -> View:
    viewer = Viewer.of(user)
    view = kind_of(auction).views(specific(auction), [viewer])[viewer]
    return {**view, "server_time": time_text(site_clock.now())}
