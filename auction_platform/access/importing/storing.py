"""Stores a plan whole, through the same functions and record as the console's forms."""

from dataclasses import dataclass, field

from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest

from ...market.models import Member, TradingAccount, User
from .. import grants, links
from ..authentication import signed_in
from .plan import Plan


@dataclass
class Outcome:
    waiting: list[str] = field(default_factory=list)  # usernames
    mailed: list[User] = field(default_factory=list)
    to_pass_on: list[tuple[User, str]] = field(default_factory=list)  # each with its link
    mail_failed: bool = False


def store(request: HttpRequest, plan: Plan) -> Outcome:
    operator, outcome = signed_in(request), Outcome()
    invitations = []
    with transaction.atomic():
        _store_members(request, plan)
        for wanted in plan.users:
            wanted.member = wanted.member  # takes up the key of a member that was saved just now
            grant = grants.Grant.adding(wanted)
            if grants.must_wait(grant, operator):
                grants.ask_for(grant, operator)
                outcome.waiting.append(wanted.username)
            else:
                user = grants.give(grant, operator)
                invitations.append((user, links.make_link(request, user, by=operator)))
    for user, link in invitations:
        _hand_over(user, link, outcome)
    return outcome


def _store_members(request: HttpRequest, plan: Plan) -> None:
    console = admin.site.get_model_admin(Member)
    for member in plan.members:
        member.save()
        console.log_addition(request, member, [{"added": {}}])
    for account in plan.accounts:
        account.save()
        added = {"name": TradingAccount._meta.verbose_name_raw, "object": account.code}
        console.log_change(request, account.member, [{"added": added}])


def _hand_over(user: User, link: str, outcome: Outcome) -> None:
    """After one failure no more is tried, as each could wait for a mail server that hangs."""
    if links.can_mail(user) and not outcome.mail_failed:
        if links.mail_link(user, link):
            outcome.mailed.append(user)
            return
        outcome.mail_failed = True
    outcome.to_pass_on.append((user, link))
