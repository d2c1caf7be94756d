"""Moving through the rounds and their six phases (§27, §58). Only timers and the watchdog come here."""

from ...auctions import windows
from ...auctions.changes import Change
from ...auctions.lifecycle import halt, wait_for
from ...auctions.models import Decision, Status
from ...journal.encoding import time_text
from ...live.clock.closing import Closing, try_to_close
from ...rules.cur.phases import Phase
from ...rules.cur.soundness import UnsoundResult
from ...rules.cur.terms import Model
from ...rules.limits import MAX_ROUNDS
from ...rules.prices import price_text
from ..desk.plans import AutomaticBids
from ..models import Complaint, CurAuction, Lot, LotRound, LotStatus
from ..positions import lot_terms
from ..readiness import starting_blockers
from .ending import finish
from .processing import process, record_minimum_price_resets


def advance(change: Change[CurAuction]) -> bool:
    """True if submission is over and its bids have not drained yet."""
    auction = change.auction
    if auction.status == Status.ANNOUNCED:
        _start(change)
    while auction.status == Status.RUNNING and auction.due_at and auction.due_at <= change.now:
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
    auction.phase, auction.phase_started_at = phase.value, change.now
    auction.phase_ends_at = auction.due_at = ends_at
    auction.waiting_for, auction.confirmed, auction.validated = "", False, False
    if phase is Phase.SUBMISSION:
        windows.open_window(auction, change.now, ends_at)
    change.record("phase_started", round=auction.round, phase=phase.value, ends_at=time_text(ends_at))
    if automatic_bids:
        automatic_bids.place(change)


def lots_with_provisional_results(auction: CurAuction) -> list[Lot]:
    return list(auction.lots.filter(status__in=(LotStatus.CLEARED, LotStatus.NO_TRADE), final=False))


def awaited(auction: CurAuction) -> str:
    """What a supervised phase still needs from a person before it can end, if anything."""
    if not auction.supervised:
        return ""
    if auction.phase == Phase.POST_VALIDATION:
        if Complaint.objects.filter(bid__auction=auction, state=Complaint.State.OPEN).exists():
            return "complaints"
        return "" if auction.confirmed else "confirmation"
    if auction.phase == Phase.PROVISIONAL_RESULTS and lots_with_provisional_results(auction):
        if auction.rules_model is Model.SINGLE_ROUND and not auction.validated:
            return "regulator"
        return "" if auction.confirmed else "confirmation"
    return ""


def _start(change: Change[CurAuction]) -> None:
    auction = change.auction
    if blockers := list(starting_blockers(auction, change.now)):
        # It stays due, because a blocker can be mended outside the auction, on a member's record.
        if auction.waiting_for != "readiness":
            auction.waiting_for = "readiness"
            change.record("waiting", waiting_for="readiness", blockers=[one.reason.message for one in blockers])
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
    terms = lot_terms(auction, auction.lots.filter(status=LotStatus.OPEN))
    auction.status = Status.RUNNING
    change.record(
        "started", participants=participants, lots=[{"contract": lot.contract, **terms[lot].as_json()} for lot in terms]
    )
    _next_round(change)


def _next_round(change: Change[CurAuction]) -> None:
    auction = change.auction
    auction.round, auction.phase = auction.round_number + 1, Phase.INITIAL_INFORMATION.value
    auction.phase_started_at = auction.phase_ends_at = None
    auction.open_periods = []
    _open_round(change)


def _open_round(change: Change[CurAuction]) -> None:
    auction, number = change.auction, change.auction.round_number
    rounds = []
    for lot in auction.lots.filter(status=LotStatus.OPEN):
        closing_price = lot.planned_closing_price(auction.rules_model, number)
        if closing_price is None:
            wait_for(change, "closing_price")
            return
        rounds.append(
            LotRound(lot=lot, number=number, opening_price=lot.prices_before(number)[-1], closing_price=closing_price)
        )
    LotRound.objects.bulk_create(rounds)
    prices = [
        {
            "contract": one.lot.contract,
            "opening_price": price_text(one.opening_price),
            "closing_price": price_text(one.closing_price),
        }
        for one in rounds
    ]
    change.record("round_opened", round=number, lots=prices)
    begin_phase(change, Phase.INITIAL_INFORMATION)


def _end_initial_information(change: Change[CurAuction]) -> None:
    if change.auction.phase_ends_at is None:
        _open_round(change)  # it was waiting for a closing price
    else:
        begin_phase(change, Phase.SUBMISSION)


def _close_submission(change: Change[CurAuction]) -> bool:
    """False while a web process still holds a bid that came in time."""
    auction = change.auction
    closing = try_to_close(change, auction.periods[-1][1])
    if closing is Closing.CLOSED:
        auction.closed_round = auction.round_number
        begin_phase(change, Phase.POST_VALIDATION)
    return closing is not Closing.DRAINING


def _end_post_validation(change: Change[CurAuction]) -> None:
    if what := awaited(change.auction):
        wait_for(change, what)
        return
    if change.auction.rules_model is Model.SINGLE_ROUND:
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
    if what := awaited(change.auction):
        wait_for(change, what)
        return
    ended = lots_with_provisional_results(change.auction)
    change.auction.lots.filter(pk__in=[lot.pk for lot in ended]).update(final=True)
    begin_phase(change, Phase.FINAL_RESULTS)
    if ended:
        change.record("results_final", round=change.auction.round, contracts=[lot.contract for lot in ended])
    change.issue_checkpoint(final=False)


def _end_final_results(change: Change[CurAuction]) -> None:
    if not change.auction.lots.filter(status=LotStatus.OPEN).exists():
        finish(change)
    elif change.auction.round_number >= MAX_ROUNDS:
        halt(change, "round_limit")
    else:
        _next_round(change)


_ENDINGS = {
    Phase.INITIAL_INFORMATION: _end_initial_information,
    Phase.POST_VALIDATION: _end_post_validation,
    Phase.PROCESSING: _end_processing,
    Phase.PROVISIONAL_RESULTS: _end_provisional_results,
    Phase.FINAL_RESULTS: _end_final_results,
}
