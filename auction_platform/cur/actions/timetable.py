"""Moving through the rounds and their six phases (§27, §58). Only timers and the watchdog come here."""

from django.db.models import F

from ...auctions import windows
from ...auctions.changes import Change
from ...auctions.lifecycle import halt, wait_for
from ...auctions.models import Decision, Status
from ...live.clock.closing import Closing, has_drained, try_to_close
from ...rules.cur.phases import Phase
from ...rules.cur.procedure import phase_ends
from ...rules.cur.procedure.ending import ResultsFinal
from ...rules.cur.procedure.prices import ClosingPriceEntered, price_for_lot_without_sellers, round_terms
from ...rules.cur.procedure.start import Started
from ...rules.cur.procedure.timetable import PhaseStarted, RoundOpened
from ...rules.cur.sealing import unseals
from ...rules.cur.soundness import UnsoundResult
from ...rules.limits import MAX_ROUNDS
from ...rules.prices import price_text
from ...rules.procedure.lifecycle import Waiting
from ..desk.plans import AutomaticBids
from ..facts import facts_at, facts_of
from ..models import CurAuction, Lot, LotRound, LotStatus
from ..positions import accepted_declarations, lot_terms
from ..readiness import starting_blockers
from .ending import finish
from .lost_time import give_back_lost_time, site_is_up, trouble_began
from .processing import process, record_lack_of_standing, record_minimum_price_resets


def advance(change: Change[CurAuction]) -> bool:
    """True if a phase is over, and a web process has not yet said that it was up to the end."""
    auction = change.auction
    if auction.status == Status.ANNOUNCED:
        _start(change)
    while auction.status == Status.RUNNING and auction.due_at and auction.due_at <= change.now:
        if auction.phase == Phase.POST_VALIDATION and auction.supervised and auction.phase_ends_at:
            if not has_drained(auction.phase_ends_at, change.now):
                return True
            if trouble_began(auction, change.now) and not site_is_up(change.now):
                return False  # it stays due, and the first web process to return gives the time back
        if auction.phase != Phase.SUBMISSION:
            _ENDINGS[Phase(auction.phase)](change)
        elif not _close_submission(change):
            return True
    return False


def begin_phase(change: Change[CurAuction], phase: Phase) -> None:
    """However late it starts, a phase gets its whole length."""
    auction = change.auction
    automatic_bids = AutomaticBids(auction) if phase is Phase.SUBMISSION and auction.allows_plans else None
    change.read_clock()
    ends_at = change.now + auction.length_of(phase)
    change.enact(PhaseStarted(auction.round_number, phase.value, ends_at))
    auction.phase, auction.phase_started_at = phase.value, change.now
    auction.phase_ends_at = auction.due_at = ends_at
    auction.waiting_for, auction.confirmed, auction.validated = "", False, False
    if phase is Phase.SUBMISSION:
        windows.open_window(auction, change.now, ends_at)
    if unseals(phase, blind=auction.blind_validation):
        auction.closed_round = auction.round_number
    if automatic_bids:
        automatic_bids.place(change)


def lots_with_provisional_results(auction: CurAuction) -> list[Lot]:
    return list(auction.lots.filter(status__in=(LotStatus.CLEARED, LotStatus.NO_TRADE), final=False))


def awaited(auction: CurAuction) -> str:
    """What a supervised phase still needs from a person before it can end, if anything."""
    return phase_ends.awaited(facts_of(auction)).value


def _waits_for_someone(change: Change[CurAuction]) -> bool:
    what = phase_ends.awaited(facts_at(change.auction, change.now))
    if what:
        wait_for(change, what.value)
    return bool(what)


def _start(change: Change[CurAuction]) -> None:
    auction = change.auction
    if blockers := list(starting_blockers(auction, change.now)):
        # It stays due, because a blocker can be mended outside the auction, on a member's record.
        if auction.waiting_for != "readiness":
            change.enact(Waiting("readiness", [blocker.reason.message for blocker in blockers]))
            auction.waiting_for = "readiness"
        return
    admitted = auction.participants.filter(state=Decision.ACCEPTED).select_related("member", "account")
    participants = [
        {
            "member": one.member.code,
            "name": one.member.name,
            "last_resort": one.member.last_resort,
            "eic": one.member.eic,
            "lei": one.member.lei,
            "account": one.account.code if one.account else None,
            "settlement": one.account.settlement if one.account else None,
        }
        for one in admitted.order_by("member__code")
    ]
    accepted_declarations(auction).update(ranks_from=F("received_at"))
    terms = lot_terms(auction, auction.lots.filter(status=LotStatus.OPEN))
    change.enact(Started(participants, [{"contract": lot.contract, **terms[lot].as_json()} for lot in terms]))
    auction.status = Status.RUNNING
    _move_to_round(auction, 1)
    _price_lots_without_sellers(change)
    _open_round(change, 1)


def _price_lots_without_sellers(change: Change[CurAuction]) -> None:
    facts = facts_of(change.auction)
    for lot in facts.open_lots():
        if (
            round_terms(lot, facts.model, 1) is None
            and (price := price_for_lot_without_sellers(lot, facts)) is not None
        ):
            change.enact(ClosingPriceEntered(lot.contract, 1, price))
            change.auction.lots.filter(contract=lot.contract).update(closing_prices=[price_text(price)])


def _move_to_round(auction: CurAuction, number: int) -> None:
    auction.round, auction.phase = number, Phase.INITIAL_INFORMATION.value
    auction.phase_started_at = auction.phase_ends_at = None
    auction.open_periods = []


def _open_round(change: Change[CurAuction], number: int) -> None:
    auction, facts = change.auction, facts_of(change.auction)
    rounds, prices = [], []
    for lot in facts.open_lots():
        terms = round_terms(lot, facts.model, number)
        if terms is None:
            wait_for(change, "closing_price")
            _move_to_round(auction, number)
            return
        ends = {"opening_price": terms.opening_price, "closing_price": terms.closing_price}
        rounds.append(LotRound(lot=facts.rows.lots[lot.contract], number=number, **ends))
        prices.append({"contract": lot.contract, **{name: price_text(price) for name, price in ends.items()}})
    change.enact(RoundOpened(number, prices), facts)
    _move_to_round(auction, number)
    LotRound.objects.bulk_create(rounds)
    begin_phase(change, Phase.INITIAL_INFORMATION)


def _end_initial_information(change: Change[CurAuction]) -> None:
    if change.auction.phase_ends_at is None:
        _open_round(change, change.auction.round_number)  # it was waiting for a closing price
    else:
        begin_phase(change, Phase.SUBMISSION)


def _close_submission(change: Change[CurAuction]) -> bool:
    """False while a web process still holds a bid that came in time."""
    auction = change.auction
    closing = try_to_close(change, auction.periods[-1][1])
    if closing is Closing.CLOSED:
        begin_phase(change, Phase.POST_VALIDATION)
    return closing is not Closing.DRAINING


def _end_post_validation(change: Change[CurAuction]) -> None:
    if give_back_lost_time(change) or _waits_for_someone(change):
        return
    record_lack_of_standing(change)
    record_minimum_price_resets(change)
    begin_phase(change, Phase.PROCESSING)
    _processed(change)


def _processed(change: Change[CurAuction]) -> bool:
    try:
        process(change)
    except UnsoundResult as fault:
        halt(change, "unsound_result", str(fault))
        return False
    return True


def _end_processing(change: Change[CurAuction]) -> None:
    if _processed(change):  # again, in case its check suspended the auction
        begin_phase(change, Phase.PROVISIONAL_RESULTS)


def _end_provisional_results(change: Change[CurAuction]) -> None:
    if _waits_for_someone(change):
        return
    ended = lots_with_provisional_results(change.auction)
    if ended:
        record_lack_of_standing(change)
    begin_phase(change, Phase.FINAL_RESULTS)
    if ended:
        change.enact(ResultsFinal(change.auction.round_number, [lot.contract for lot in ended]))
        change.auction.lots.filter(pk__in=[lot.pk for lot in ended]).update(final=True)
    change.issue_checkpoint(final=False)


def _end_final_results(change: Change[CurAuction]) -> None:
    if not change.auction.lots.filter(status=LotStatus.OPEN).exists():
        finish(change)
    elif change.auction.round_number >= MAX_ROUNDS:
        halt(change, "round_limit")
    else:
        _open_round(change, change.auction.round_number + 1)


_ENDINGS = {
    Phase.INITIAL_INFORMATION: _end_initial_information,
    Phase.POST_VALIDATION: _end_post_validation,
    Phase.PROCESSING: _end_processing,
    Phase.PROVISIONAL_RESULTS: _end_provisional_results,
    Phase.FINAL_RESULTS: _end_final_results,
}
