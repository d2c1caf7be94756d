"""What an auction does when its database has lost commits: it stops, tells everyone, and takes members' proof."""

import logging
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..journal.encoding import canonical, sha256
from ..journal.models import Entry, PublicKey
from ..journal.signatures import is_signed_by
from ..market.models import Member, User
from ..rules.procedure.losses import DatabaseWentBack, ReceiptMissing
from .changes import changing
from .kinds import specific
from .lifecycle import halt
from .messaging import notify
from .models import Auction, Status
from .refusals import Invalid

logger = logging.getLogger(__name__)
Receipt = dict[str, Any]


def note_database_went_back(auction: Auction, since: datetime) -> None:
    """Once, however many processes notice that what they had committed by that time is gone."""
    with changing(specific(auction), None) as change:
        is_noted = _entries(auction).filter(action=DatabaseWentBack.action, at__gt=since).exists()
        if is_noted or change.auction.status == Status.DRAFT:
            return
        change.enact(DatabaseWentBack())
        if change.auction.status == Status.RUNNING:
            halt(change, "database_went_back")
        else:
            logger.critical("The database has gone back, and auction %s may have lost entries.", auction.pk)
        warning = gettext_noop(
            "The platform's database has gone back to an earlier state, so your latest bids may be missing. "
            "Check each one, and send again any that is not shown."
        )
        notify(change, warning)


def hand_in(auction: Auction, user: User, member: Member, receipts: Sequence[Receipt]) -> list[str]:
    """Put on record those that the journal lacks, and return their ids. It suspends nothing: a member picks when."""
    if forged := [number for number, receipt in enumerate(receipts) if not _is_own(receipt, auction, member)]:
        cause = _("This is not a receipt that this site signed for your member in this auction.")
        raise Invalid((f"receipts[{number}]", cause) for number in forged)
    missing = [receipt for receipt in receipts if not _is_journalled(receipt, auction)]
    for receipt in missing:
        _put_on_record(auction, user, member, receipt)
    return [receipt["id"] for receipt in missing]


def _entries(auction: Auction) -> QuerySet[Entry]:
    return Entry.objects.filter(auction_id=auction.pk)


def _is_own(receipt: Receipt, auction: Auction, member: Member) -> bool:
    if [receipt.get(name) for name in ("type", "auction", "member")] != ["receipt", str(auction.pk), member.code]:
        return False
    fingerprint = str(receipt.get("key"))
    published = PublicKey.objects.filter(pk=fingerprint).first() if fingerprint.isalnum() else None
    if published is None:
        return False
    key = load_pem_public_key(published.pem.encode())
    if not isinstance(key, Ed25519PublicKey) or not is_signed_by(key, receipt):
        return False
    # The same signature can be spelled in capitals or with spaces, and would then seem to be missing.
    return bool(receipt["signature"] == bytes.fromhex(receipt["signature"]).hex())


def _is_journalled(receipt: Receipt, auction: Auction) -> bool:
    return _entries(auction).filter(content__contains=f'"signature":"{receipt["signature"]}"').exists()


def _put_on_record(auction: Auction, user: User, member: Member, receipt: Receipt) -> None:
    with changing(auction, user) as change:
        if _entries(auction).filter(action=ReceiptMissing.action, content__contains=receipt["id"]).exists():
            return
        change.only_members = {member.pk}
        arrived_at = datetime.fromisoformat(receipt["arrived_at"])
        digest = sha256(canonical(receipt))
        change.enact(ReceiptMissing(receipt["id"], member.code, arrived_at, receipt["status"], digest))
        headline = gettext_noop("%(member)s holds a signed receipt, %(id)s, that the journal lacks. It does not count.")
        notify(change, headline, member_id=member.pk, member=member.code, id=receipt["id"])
        logger.critical("A member holds a signed receipt that the journal of auction %s lacks.", auction.pk)
