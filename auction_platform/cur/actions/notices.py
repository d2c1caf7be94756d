"""New notices for an announced auction: holding, postponing and amending it."""

from datetime import datetime

from django.utils.translation import gettext_noop

from ...access.news import News, mail_news
from ...auctions.changes import Change, changing
from ...auctions.grave import may_be_grave
from ...auctions.messaging import notify
from ...auctions.models import Decision
from ...journal.encoding import optional_time_text, time_text
from ...market.models import Member, Side, User, trading_calendar
from ...rules.cur.deadlines import Deadline, missed
from ...rules.cur.procedure.notices import NewNotice, NoticeAmended, NoticeHeld, NoticePostponed, needs_full_notice
from ...rules.prices import parse_tick_price, price_text
from ...rules.procedure.events import Json
from ..facts import facts_of
from ..models import CurAuction, Declaration, Lot, LotStatus
from ..positions import accepted_declarations
from .announcing import waive

HEADLINES = {
    NoticeHeld.action: gettext_noop("Notice %(number)s: the auction is on hold. A later notice will give its start."),
    NoticePostponed.action: gettext_noop("Notice %(number)s: the auction now starts at %(time)s. Deadlines follow."),
    NoticeAmended.action: gettext_noop(
        "Notice %(number)s: the terms of %(contracts)s have changed. Quantities there must be declared again."
    ),
}


def hold(auction: CurAuction, actor: User, number: int, reason: str) -> None:
    with changing(auction, actor) as change:
        _issue(change, NoticeHeld(number, reason))
        _set_start(change.auction, None)


@may_be_grave
def postpone(auction: CurAuction, actor: User, number: int, reason: str, starts_at: datetime, waiver: str = "") -> None:
    """Publication moves with the start."""
    with changing(auction, actor) as change:
        auction = change.auction
        if needs_full_notice(starts_at, facts_of(auction)):
            _waive_if_late(change, starts_at, waiver)
        publish_at = auction.publish_at
        if publish_at and auction.announced_start:
            publish_at += starts_at - auction.announced_start
        _issue(change, NoticePostponed(number, reason, starts_at, publish_at), time=time_text(starts_at))
        _set_start(auction, starts_at)
        auction.publish_at = publish_at


@may_be_grave
def amend(
    auction: CurAuction, actor: User, number: int, reason: str, conditions: str, lots: list[Json], waiver: str = ""
) -> None:
    """Each lot has its contract, reserve_price, notice_quantity and seller_limit, changed or not."""
    with changing(auction, actor) as change:
        auction = change.auction
        wanted = {lot["contract"]: lot for lot in lots}
        amended = {
            lot: _new_terms(lot, wanted[lot.contract])
            for lot in auction.lots.filter(status=LotStatus.OPEN, contract__in=wanted)
            if conditions != auction.conditions or wanted[lot.contract] != amendable_terms(lot)
        }
        if auction.starts_at and amended:
            _waive_if_late(change, auction.starts_at, waiver)
        event = NoticeAmended(number, reason, conditions, list(amended.values()))
        _issue(change, event, contracts=", ".join(lot.contract for lot in amended))
        auction.conditions = conditions
        for lot, terms in amended.items():
            _announce_anew(change, lot, terms, reason)


def amendable_terms(lot: Lot) -> Json:
    return {
        "contract": lot.contract,
        "reserve_price": price_text(lot.reserve_price),
        "notice_quantity": lot.notice_quantity,
        "seller_limit": lot.seller_limit,
    }


def _new_terms(lot: Lot, wanted: Json) -> Json:
    """The CUR keeps its steps. Closing prices were given for the old reserve price, so they go with it."""
    of_the_cur = accepted_declarations(lot.auction).filter(lot=lot, side=Side.BUY, member__last_resort=True)
    demand: list[Json] = []
    for line in of_the_cur.select_related("member").order_by("-price", "pk"):
        entry = {"member": line.member.code, "quantity": line.quantity, "price": price_text(line.price)}
        if line.price == lot.reserve_price:
            entry["price"] = wanted["reserve_price"]
        if line.price == lot.reserve_price and not demand:
            entry["quantity"] = line.quantity + wanted["notice_quantity"] - lot.notice_quantity
        demand.append(entry)
    keeps_price = wanted["reserve_price"] == price_text(lot.reserve_price)
    return {
        **{name: wanted[name] for name in ("contract", "reserve_price", "seller_limit")},
        "closing_prices": lot.closing_prices if keeps_price else [],
        "demand": demand,
    }


def _announce_anew(change: Change[CurAuction], lot: Lot, terms: Json, reason: str) -> None:
    standing = lot.declarations.filter(state__in=(Decision.PENDING, Decision.ACCEPTED))
    standing.filter(member__last_resort=True).update(state=Decision.REPLACED)
    standing.update(state=Decision.REFUSED, refusal=reason)
    lot.reserve_price, lot.seller_limit = parse_tick_price(terms["reserve_price"]), terms["seller_limit"]
    lot.closing_prices = terms["closing_prices"]
    lot.notice_quantity = sum(line["quantity"] for line in terms["demand"] if line["price"] == terms["reserve_price"])
    lot.save()
    for line in terms["demand"]:
        Declaration.objects.create(
            lot=lot,
            member=Member.objects.get(code=line["member"]),
            side=Side.BUY,
            quantity=line["quantity"],
            price=parse_tick_price(line["price"]),
            state=Decision.ACCEPTED,
            received_at=change.now,
            entered_at=change.now,
        )


def _waive_if_late(change: Change[CurAuction], starts_at: datetime, waiver: str) -> None:
    """Without a reason to waive, the notice's own guard refuses, after its graver faults."""
    if waiver and not change.auction.practice:
        waive(change, Deadline.NOTICE, missed(Deadline.NOTICE, change.now, starts_at, trading_calendar()), waiver)


def _set_start(auction: CurAuction, starts_at: datetime | None) -> None:
    auction.starts_at = auction.due_at = starts_at
    auction.postponed_to, auction.waiting_for = None, ""


def _issue(change: Change[CurAuction], event: NewNotice, **details: str) -> None:
    auction = change.auction
    change.enact(event)
    params = {"number": str(event.number), **details}
    issued = {"action": event.action, "at": time_text(change.now), "reason": event.reason, "params": params}
    auction.later_notices = [*auction.later_notices, {**issued, "start": optional_time_text(auction.announced_start)}]
    notify(change, HEADLINES[event.action], event.reason, None, **params)
    if not auction.practice:
        applicants = auction.participants.exclude(state=Decision.REFUSED).values("member")
        readers = list(User.objects.filter(member__in=applicants, is_active=True))
        mail_news(readers, News(HEADLINES[event.action], params, auction.name, auction.get_absolute_url()))
