"""What still stands between an auction and its announcement, or its start."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.urls import reverse
from django.utils.translation import gettext_noop

from ..auctions.models import Decision, Participant, Status
from ..journal.encoding import time_text
from ..market.models import Member, Role, User, trading_calendar
from ..rules.calendar import market_date
from ..rules.contracts import parse_contract
from ..rules.cur.bids import not_in_good_standing
from ..rules.cur.deadlines import Deadline, missed
from ..rules.cur.procedure.start import start_time_faults
from ..rules.cur.terms import Model, cite, terms_faults
from ..rules.reasons import Reason
from .facts import facts_at
from .models import CurAuction, Declaration, Lot, LotStatus
from .positions import lot_terms


@dataclass(frozen=True)
class Blocker:
    reason: Reason
    fix: str  # the address of the page that mends it


def _page(name: str, auction: CurAuction, *args: object) -> str:
    return reverse(name, args=[auction.pk, *args])


def _member_page(member: Member) -> str:
    return reverse("admin:market_member_change", args=[member.pk])


def first_timers(auction: CurAuction, member_ids: list[int]) -> set[int]:
    """Those whom §16 binds: they have taken part in no real auction, here or elsewhere."""
    earlier = Participant.objects.filter(
        state=Decision.ACCEPTED, auction__practice=False, auction__kind=auction.kind, auction__round__isnull=False
    )
    known = {*earlier.values_list("member", flat=True)}
    known |= {*Member.objects.filter(took_part_before=True).values_list("pk", flat=True)}
    return {*member_ids} - known - {*Member.objects.filter(last_resort=True).values_list("pk", flat=True)}


def deadlines_missed_by_draft(auction: CurAuction, now: datetime) -> list[tuple[Deadline, Reason]]:
    """The deadlines that announcing now would waive: the notice's, and those of the members whom the draft lists."""
    if auction.practice or auction.starts_at is None:
        return []
    listed = dict(auction.participants.exclude(member__last_resort=True).values_list("member", "received_at"))
    times = {
        Deadline.NOTICE: [now],
        Deadline.APPLICATION: [listed[member] for member in first_timers(auction, list(listed))],
        Deadline.DECLARATION: list(listed.values()),
    }
    calendar = trading_calendar()
    return [
        (deadline, reason)
        for deadline, done_at in times.items()
        if done_at and (reason := missed(deadline, max(done_at), auction.starts_at, calendar))
    ]


def announcing_blockers(auction: CurAuction, now: datetime) -> Iterator[Blocker]:
    """Apart from the deadlines, which can be waived."""
    if auction.practice or auction.starts_at is None:
        return
    set_up, calendar = reverse("admin:cur_curauction_change", args=[auction.pk]), trading_calendar()
    day = market_date(auction.starts_at)
    if auction.starts_at <= now:
        text = gettext_noop("The start, %(start)s, has passed.")
        yield Blocker(Reason("start_has_passed", cite("8a"), text, {"start": time_text(auction.starts_at)}), set_up)
    if not calendar.is_trading_day(day):
        yield Blocker(
            Reason("not_a_trading_day", cite("20"), gettext_noop("The start is not on a trading day.")), set_up
        )
    yield from (Blocker(reason, set_up) for reason in expired_lots(auction, day))
    for lot in auction.lots.filter(notice_quantity=0):
        text = gettext_noop("The CUR has no quantity at the reserve price in %(contract)s.")
        yield Blocker(Reason("no_cur_demand", cite("8d"), text, {"contract": lot.contract}), set_up)


def expired_lots(auction: CurAuction, day: date) -> Iterator[Reason]:
    calendar = trading_calendar()
    for lot in auction.lots.filter(final=False).exclude(status=LotStatus.CANCELLED):
        if parse_contract(lot.contract).last_trading_day(calendar) < day:
            text = gettext_noop("%(contract)s is no longer traded on the day of the auction.")
            yield Reason("contract_expired", cite("2"), text, {"contract": lot.contract})


def starting_blockers(auction: CurAuction, now: datetime) -> Iterator[Blocker]:
    is_draft = auction.status == Status.DRAFT
    enter = reverse("admin:cur_curauction_change", args=[auction.pk]) if is_draft else _page("enter-quantity", auction)
    lots = lot_terms(auction, auction.lots.filter(status=LotStatus.OPEN))
    for terms in lots.values():
        yield from (Blocker(fault, enter) for fault in terms_faults(terms))
    if auction.is_on_hold:
        on_hold = Reason("on_hold", cite("8a"), gettext_noop("The auction is on hold."))
        yield Blocker(on_hold, _page("postpone-notice", auction))
    if auction.practice or auction.starts_at is None:
        return
    if not any(terms.sellers for terms in lots.values()):  # or else such a lot alone ends with no trade (§24)
        yield from (Blocker(_no_sellers(auction, lot), enter) for lot in lots)
    yield from _undecided(auction)
    yield from _unfit_participants(auction)
    if (auction.rules_model is Model.SINGLE_ROUND or auction.regulator_validates) and not User.objects.filter(
        role=Role.REGULATOR, is_active=True
    ).exists():
        text = gettext_noop("The regulator has no user who could validate the result.")
        yield Blocker(Reason("no_regulator", cite("58e"), text), reverse("admin:market_user_add"))
    if is_draft:
        return
    fixes = {
        "day_has_passed": _page("cancel", auction),
        "not_a_trading_day": reverse("admin:market_closure_changelist"),
        "start_is_late": _page("postpone-start", auction),
    }
    yield from (Blocker(fault, fixes[fault.code]) for fault in start_time_faults(facts_at(auction, now)))


def _no_sellers(auction: CurAuction, lot: Lot) -> Reason:
    text = gettext_noop("No seller has a quantity in %(contract)s.")
    return Reason("no_sellers", auction.rules_model.cite("46", "63a"), text, {"contract": lot.contract})


def _undecided(auction: CurAuction) -> Iterator[Blocker]:
    for applicant in auction.participants.filter(state=Decision.PENDING).select_related("member"):
        text = gettext_noop("The application of %(member)s waits for your decision.")
        reason = Reason("application_pending", cite("16"), text, {"member": applicant.member.code})
        yield Blocker(reason, _page("decide-application", auction, applicant.pk))
    pending = Declaration.objects.filter(lot__auction=auction, lot__status=LotStatus.OPEN, state=Decision.PENDING)
    for one in pending.select_related("member", "lot").order_by("pk"):
        text = gettext_noop("The quantity of %(member)s in %(contract)s waits for your decision.")
        reason = Reason(
            "declaration_pending", cite("46"), text, {"member": one.member.code, "contract": one.lot.contract}
        )
        yield Blocker(reason, _page("decide-quantity", auction, one.pk))


def _unfit_participants(auction: CurAuction) -> Iterator[Blocker]:
    can_bid = {*User.objects.filter(is_active=True, view_only=False).values_list("member", flat=True)}
    selling = Declaration.objects.filter(lot__auction=auction, state=Decision.ACCEPTED, side="sell", quantity__gt=0)
    sellers = {*selling.values_list("member", flat=True)}
    for one in auction.participants.filter(state=Decision.ACCEPTED).select_related("member").order_by("member__code"):
        who: dict[str, str | int] = {"member": one.member.code}
        if not one.member.in_good_standing:
            yield Blocker(not_in_good_standing(one.member.code), _member_page(one.member))
        if one.account_id is None:
            text = gettext_noop("%(member)s has named no trading account.")
            fix = _member_page(one.member) if auction.status == Status.DRAFT else _page("enter-application", auction)
            yield Blocker(Reason("no_account", cite("17"), text, who), fix)
        if one.member_id in sellers - can_bid:
            text = gettext_noop("%(member)s has no user who can bid.")
            fix = f"{reverse('admin:market_user_add')}?member={one.member_id}"
            yield Blocker(Reason("no_trader", cite("18"), text, who), fix)


def readiness(auction: CurAuction, now: datetime) -> Iterator[tuple[str, Blocker]]:
    """Each open point with what it blocks: "announcing", "starting", "round_1", or "trade" in its lot."""
    if auction.status not in (Status.DRAFT, Status.ANNOUNCED):
        return
    set_up = reverse("admin:cur_curauction_change", args=[auction.pk])
    if auction.status == Status.DRAFT:
        yield from (("announcing", blocker) for blocker in announcing_blockers(auction, now))
        yield from (("announcing", Blocker(reason, set_up)) for _, reason in deadlines_missed_by_draft(auction, now))
    yield from (("starting", blocker) for blocker in starting_blockers(auction, now))
    lots = lot_terms(auction, auction.lots.filter(status=LotStatus.OPEN))
    for lot, terms in lots.items():
        if not terms.sellers and any(other.sellers for other in lots.values()):
            fix = set_up if auction.status == Status.DRAFT else _page("enter-quantity", auction)
            yield "trade", Blocker(_no_sellers(auction, lot), fix)
        elif lot.planned_closing_price(auction.rules_model, 1) is None:
            text = gettext_noop("%(contract)s has no closing price for round 1.")
            fix = set_up if auction.status == Status.DRAFT else _page("enter-closing-prices", auction)
            yield "round_1", Blocker(Reason("no_closing_price", cite("34b"), text, {"contract": lot.contract}), fix)
