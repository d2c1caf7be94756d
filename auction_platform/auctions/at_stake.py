"""Which auctions a change of someone's access touches."""

from datetime import datetime
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from ..market.models import Member
from .kinds import KINDS
from .models import LIVE, Auction, Decision, Participant, Status


def real_auctions_open_to(member: Member | None) -> dict[UUID, datetime]:
    """Also those that the member could still join, or a user could be planted first and the member entered later."""
    auctions = Auction.objects.filter(practice=False, status__in=(Status.ANNOUNCED, *LIVE))
    if member:
        admitted = Participant.objects.filter(auction=OuterRef("pk"), member=member, state=Decision.ACCEPTED)
        open_kinds = [kind.name for kind in KINDS.values() if kind.open_to_all]
        auctions = auctions.filter(Q(status=Status.ANNOUNCED) | Q(kind__in=open_kinds) | Q(Exists(admitted)))
    return {auction_id: announced for auction_id, announced in auctions.values_list("pk", "announced_at") if announced}
