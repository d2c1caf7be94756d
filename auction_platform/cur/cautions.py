"""What the operator should know before it confirms, and in good time."""

from collections.abc import Iterator

from django.utils.translation import gettext_noop

from ..auctions.models import LIVE, Decision
from ..rules.calendar import market_date
from ..rules.contracts import parse_contract
from ..rules.cur.procedure.phase_ends import expiry_faults
from ..rules.cur.procedure.supervision import voided_bid_faults
from ..rules.cur.terms import cite
from ..rules.reasons import Reason
from .facts import StoredFacts


def cautions(facts: StoredFacts) -> Iterator[Reason]:
    if facts.rows.auction.has_ended:
        return
    yield from voided_bid_faults(facts)
    if facts.status in LIVE:
        yield from expiry_faults(facts, facts.now)
        text = gettext_noop("%(member)s is not in good standing. Its bid or default bid still counts, and can win.")
        for member in members_out_of_standing(facts):
            yield Reason("counts_without_standing", cite("11, §44"), text, {"member": member})
    yield from _last_days(facts)


def members_out_of_standing(facts: StoredFacts) -> list[str]:
    """Those that still buy or hold something in a lot that is not decided."""
    if facts.practice:
        return []
    unfit = facts.rows.auction.participants.filter(state=Decision.ACCEPTED, member__in_good_standing=False)
    codes = unfit.order_by("member__code").values_list("member__code", flat=True)
    return [code for code in codes if _has_a_stake(code, facts)]


def _has_a_stake(member: str, facts: StoredFacts) -> bool:
    for lot in facts.lots().values():
        buyers = {entry.member for entry in facts.lot_terms(lot.contract).demand}
        if lot.is_undecided and (member in buyers or facts.held(lot.contract, member)):
            return True
    return False


def _last_days(facts: StoredFacts) -> Iterator[Reason]:
    """From the draft on, for a lot whose last trading day is the auction's day or the next."""
    if facts.practice or facts.starts_at is None:
        return
    calendar, day = facts.calendar(), market_date(max(facts.now, facts.starts_at))
    text = gettext_noop("The last trading day of %(contract)s is %(day)s. A result that is not final by then is lost.")
    for lot in facts.lots().values():
        last_day = parse_contract(lot.contract).last_trading_day(calendar)
        if lot.is_undecided and day <= last_day <= calendar.after(day):
            yield Reason("last_trading_day", cite("2, §20"), text, {"contract": lot.contract, "day": str(last_day)})
