"""The lists of who has access: the one that a member confirms when it applies, and the one at the start."""

from collections import defaultdict
from dataclasses import asdict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..access import chain, roster
from ..journal.models import Entry
from ..market.models import Member
from ..rules.procedure.access import AccessConfirmed, AccessListed
from .changes import Change
from .messaging import notify
from .models import Decision
from .refusals import Refused


def confirm_access(change: Change, member: Member, seen_digest: str) -> None:
    holders = roster.holders([member.pk])
    if roster.digest(holders) != seen_digest:
        raise Refused("outdated", _("Your users or tokens have changed since you opened this page. Check them again."))
    change.enact(AccessConfirmed(member=member.code, users=[asdict(holder) for holder in holders]))


def list_access(change: Change) -> None:
    if change.auction.practice:
        return
    admitted = change.auction.participants.filter(state=Decision.ACCEPTED)
    member_ids = dict(admitted.values_list("member__code", "member"))
    holders = roster.holders(member_ids.values(), with_overseers=True)
    length, head = chain.head()
    change.enact(AccessListed(users=[asdict(holder) for holder in holders], record_sequence=length, record_hash=head))
    for code, usernames in _unconfirmed(change, holders).items():
        headline = gettext_noop("An operator lately made or recovered these users: %(users)s. Check them under Access.")
        notify(change, headline, "", member_ids[code], users=", ".join(usernames))


def _unconfirmed(change: Change, holders: list[roster.Holder]) -> dict[str, list[str]]:
    """A user could have been planted before the notice, and could then have confirmed the list itself."""
    confirmations = Entry.objects.filter(auction_id=change.auction.pk, action=AccessConfirmed.action)
    confirmers = set(confirmations.values_list("actor", flat=True))
    confirmed = {holder.member for holder in holders if holder.username in confirmers and not holder.recent_hands}
    found = defaultdict(list)
    for holder in holders:
        if holder.member and holder.member not in confirmed and holder.recent_hands:
            found[holder.member].append(holder.username)
    return found
