"""The secret end of a call (§5). Every read of a drawn end that has not been revealed is in this file."""

import secrets
from datetime import datetime
from uuid import UUID

from ...auctions.changes import Change
from ...journal.encoding import time_text
from ...rules.call import ending
from ...rules.call.procedure.draws import EndDrawn, EndRevealed
from ..models import CallAuction, Draw
from ..views.shapes import DrawView


def draw(change: Change[CallAuction], latest_end: datetime) -> None:
    auction = change.auction
    set_aside(auction)
    if auction.ends_at_random:
        end, salt = ending.draw_end(latest_end, secrets.randbelow), secrets.token_hex(32)
        commitment = ending.commitment(str(auction.pk), end, salt)
        change.enact(EndDrawn(commitment, latest_end))
        auction.draws.create(commitment=commitment, latest_end=latest_end, end=end, salt=salt)


def set_aside(auction: CallAuction) -> None:
    auction.draws.filter(in_force=True).update(in_force=False)


def passed_end(auction: CallAuction, moment: datetime) -> datetime | None:
    """The drawn end, if it is no later than this moment."""
    return auction.draws.filter(in_force=True, end__lte=moment).values_list("end", flat=True).first()


def secretly_due(now: datetime) -> list[UUID]:
    return list(Draw.objects.filter(in_force=True, end__lte=now).values_list("auction", flat=True))


def reveal(change: Change[CallAuction]) -> None:
    """Those that an extension or a suspension superseded, too."""
    for secret in change.auction.draws.filter(revealed=False):
        change.enact(EndRevealed(secret.commitment, secret.end, secret.salt))
    change.auction.draws.update(in_force=False, revealed=True)


def draws_view(auction: CallAuction) -> list[DrawView]:
    return [
        {
            "commitment": one.commitment,
            "latest_end": time_text(one.latest_end),
            "end": time_text(one.end) if one.revealed else None,
            "salt": one.salt if one.revealed else None,
        }
        for one in auction.draws.all()
    ]
