"""What a site needs before its first real auction, and the page that gives it each."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from ...market.models import Fees, Member, Role, SiteIdentity, User
from ..approvals import has_two_operators


@dataclass(frozen=True)
class Step:
    missing: str
    action: str
    page: str


def first_steps() -> list[Step]:
    """Only those that are still open."""
    members = Member.objects.exclude(origin=Member.Origin.ROBOT)
    importing = (_("Import members"), reverse("admin:import"))
    settings = (_("Open the settings"), reverse("admin:settings"))
    add_user = reverse("admin:market_user_add")
    steps = []
    if not members.filter(last_resort=True).exists():
        steps.append(Step(_("No member is the last-resort supplier (CUR)."), *importing))
    if not members.filter(last_resort=False).exists():
        steps.append(Step(_("There is no member who could sell."), *importing))
    if not User.objects.filter(role=Role.REGULATOR, is_active=True).exists():
        steps.append(Step(_("The regulator has no user."), _("Invite a user"), f"{add_user}?role=regulator"))
    if not SiteIdentity.current().telephone:
        steps.append(Step(_("Sellers have no number to ring when they lose their connection."), *settings))
    if not Fees.objects.exclude(trading_rate=0, clearing_rate=0, delivery_rate=0).exists():
        steps.append(Step(_("The fees are zero. Enter them if you charge any."), *settings))
    if not has_two_operators():
        alone = _("You are the only operator. Add a second on the server, who can approve your requests.")
        steps.append(Step(alone, "", ""))
    return steps
