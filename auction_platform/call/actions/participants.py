"""Who takes part. Every member may (§1), so nobody applies."""

from collections.abc import Collection
from typing import Any

from ...auctions.changes import Change, changing
from ...auctions.models import LIVE, Decision, Participant, Status
from ...auctions.refusals import refuse_if_any, require_status
from ...market.models import Member, TradingAccount, User
from ...rules.call.procedure.accounts import Admitted, account_change_faults
from ..facts import facts_at
from ..models import CallAuction


def admit(change: Change[CallAuction], members: Collection[Member]) -> dict[int, Participant]:
    """Each member's place, made on its default account if it has none yet."""
    auction = change.auction
    known = auction.participants.filter(member__in=members).select_related("member", "account")
    places = {one.member_id: one for one in known}
    if unsettled := [one for one in members if one.pk not in places or places[one.pk].account is None]:
        defaults = {one.member_id: one for one in TradingAccount.objects.filter(member__in=unsettled, is_default=True)}
        new = [
            Participant(
                auction=auction,
                member=member,
                account=defaults.get(member.pk),
                state=Decision.ACCEPTED,
                received_at=change.now,
            )
            for member in unsettled
            if member.pk not in places or member.pk in defaults
        ]
        if new:
            change.enact(Admitted([_identity(place) for place in new]))
            auction.participants.filter(member__in=[one.member for one in new]).delete()
            places |= {one.member_id: one for one in Participant.objects.bulk_create(new)}
    return places


def use_account(change: Change[CallAuction], account: TradingAccount) -> None:
    place = admit(change, [account.member])[account.member_id]
    if place.account != account:
        place.account = account
        change.enact(Admitted([_identity(place)]))
        place.save(update_fields=["account"])


def choose_account(auction: CallAuction, actor: User, account: TradingAccount) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED, *LIVE)
        refuse_if_any("call_has_ended", account_change_faults(facts_at(change.auction, change.now)))
        change.only_members = {account.member_id}
        use_account(change, account)


def _identity(place: Participant) -> dict[str, Any]:
    member, account = place.member, place.account
    return {
        "member": member.code,
        "name": member.name,
        "last_resort": member.last_resort,
        "eic": member.eic,
        "lei": member.lei,
        "account": account.code if account else None,
        "settlement": account.settlement if account else None,
    }
