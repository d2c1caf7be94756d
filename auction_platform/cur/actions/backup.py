"""Backup bids: a seller that has lost its connection telephones, and the desk enters its bid."""

import secrets
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import changing
from ...auctions.grave import may_be_grave
from ...auctions.messaging import notify
from ...auctions.refusals import Refused, refuse_if_any
from ...journal.models import Entry
from ...live.receiving.intake import Incoming, NotTaken
from ...market.models import Member, User
from ...rules.cur import bids as rules
from ...rules.cur.procedure.backup import (
    ALPHABET,
    CODE_LENGTH,
    BackupCodesIssued,
    BackupCodeUsed,
    code_digest,
    plain_code,
)
from ...rules.limits import MAX_BIDS_PER_ROUND
from ..models import BackupCode, CurAuction
from .bidding import Judge, LotBid, take_bids

CODES_IN_A_SET = 20
MOST_SETS = 20  # each lengthens the journal for good


def issue_backup_codes(auction: CurAuction, user: User, member: Member) -> list[str]:
    """Returns the codes, which are not stored."""
    codes = ["".join(secrets.choice(ALPHABET) for _letter in range(CODE_LENGTH)) for _code in range(CODES_IN_A_SET)]
    digests = [code_digest(member.code, code) for code in codes]
    with changing(auction, user) as change:
        issued = Entry.objects.filter(auction_id=auction.pk, action=BackupCodesIssued.action, actor=user.username)
        if issued.count() >= MOST_SETS:
            raise Refused(
                "too_many_codes", _("You can make %(most)s sets of codes in an auction.") % {"most": MOST_SETS}
            )
        change.enact(BackupCodesIssued(member.code, digests))
        BackupCode.objects.filter(auction=auction, member=member).delete()
        BackupCode.objects.bulk_create(BackupCode(auction=auction, member=member, digest=digest) for digest in digests)
        headline = gettext_noop("%(user)s has made new backup codes. Earlier ones no longer work.")
        notify(change, headline, "", member.pk, user=user.username)
        change.only_members = {member.pk}
    return codes


@may_be_grave
def enter_backup_bids(
    auction: CurAuction, actor: User, member: Member, code: str, bids: list[dict[str, Any]], heard_by: str = ""
) -> None:
    """Each bid has the API's shape. If one would be rejected, none is entered and the code stays unused."""
    with changing(auction, actor) as change:
        change.only_members = {member.pk}
        contracts, code = [bid["contract"] for bid in bids], plain_code(code)
        change.enact(BackupCodeUsed(member.code, code, contracts, heard_by))
        judge = Judge(change.auction, [member.pk])
        called = [LotBid(bid["contract"], bid["round"], rules.Bid.from_json(bid), is_backup=True) for bid in bids]
        for sent in called:
            _refuse_if_invalid(judge, member, sent)
        requests = [Incoming(change.auction, member, actor.username, change.now, sent) for sent in called]
        if any(isinstance(answer, NotTaken) for answer in take_bids(change, judge, requests)):
            raise Refused(
                "too_many_bids", _("A member may send %(most)s bids in a round.") % {"most": MAX_BIDS_PER_ROUND}
            )
        BackupCode.objects.filter(auction=auction, member=member, digest=code_digest(member.code, code)).delete()
        headline = gettext_noop("%(operator)s has entered your backup bid in %(contracts)s. Check it.")
        notify(change, headline, "", member.pk, operator=actor.username, contracts=", ".join(contracts))


def _refuse_if_invalid(judge: Judge, member: Member, sent: LotBid) -> None:
    try:
        refuse_if_any("bid_invalid", judge.content_faults(member, sent.contract, sent.round, sent.bid))
    except Refused as refusal:
        raise Refused(refusal.code, f"{sent.contract}: {refusal.message}", refusal.reasons) from None
