"""What the control room offers now: the one next thing to do, the two quick actions, and the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.urls import reverse
from django.utils.translation import gettext as _

from ...auctions.models import LIVE, Status
from ...market.models import User
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ...rules.cur.terms import Model
from ..models import LotStatus
from ..views.shapes import CurOverseerView


@dataclass(frozen=True)
class Offer:
    label: str
    address: str
    in_dialog: bool = True


@dataclass
class Offered:
    need: str = ""  # what the auction waits for, in a sentence
    next: list[Offer] = field(default_factory=list)  # the first is the thing to do, and any other is its opposite
    quick: list[Offer] = field(default_factory=list)
    more: list[Offer] = field(default_factory=list)


class Desk:
    def __init__(self, view: CurOverseerView, user: User) -> None:
        self.view, self.user = view, user
        self.status, self.phase = view["status"], view["phase"]
        self.open_lots = [lot for lot in view["lots"] if lot["status"] == LotStatus.OPEN]
        self.is_under_way = self.status in (Status.ANNOUNCED, *LIVE)
        self.takes_prices = self.is_under_way and view["model"] == Model.CLOCK and bool(self.open_lots)

    def offered(self) -> Offered:
        offered = self._next_thing()
        if self.user.is_operator:
            offered.quick = list(self._quick())
            offered.more = list(self._operators_others())
        elif self.takes_prices:
            offered.more = [self._advice()]
        if self.view["round"]:
            offered.more.append(Offer(_("Market monitor"), self._page("monitor"), in_dialog=False))
        offered.more.append(Offer(_("Call notice"), self._page("notice"), in_dialog=False))
        offered.more = [offer for offer in offered.more if offer not in offered.next]
        return offered

    def _page(self, name: str) -> str:
        return reverse(name, args=[self.view["id"]])

    def _offer(self, label: str, page: str) -> Offer:
        return Offer(label, self._page(page))

    def _for_operator(self, need: str, label: str, page: str) -> Offered:
        return Offered(need, [self._offer(label, page)] if self.user.is_operator else [])

    def _advice(self) -> Offer:
        return self._offer(_("Send closing prices"), "advise-closing-prices")

    def _next_thing(self) -> Offered:
        view, awaited = self.view, self.view["awaited"]
        if self.status == Status.DRAFT:
            return self._for_operator("", _("Announce"), "announce")
        if self.status == Status.SUSPENDED:
            label = _("Submit the result again") if view["stop_cause"] == "result_refused" else _("Resume")
            return self._for_operator("", label, "resume")
        if view["on_hold"]:
            return self._for_operator(_("The auction is on hold."), _("Set a new start"), "postpone-notice")
        if any(point["code"] == "start_is_late" for point in view["readiness"]):
            return self._for_operator(_("The auction has missed its start."), _("Set a new start"), "postpone-start")
        if sum(point["code"] in ("application_pending", "declaration_pending") for point in view["readiness"]) > 1:
            return self._for_operator("", _("Decide on several"), "decide-several")
        if awaited == "complaints":
            return Offered(_("An open complaint holds the round."))  # each stands above, with its button
        if awaited == "expired_lot":
            return self._for_operator("", _("Cancel a lot"), "cancel-lot")
        if awaited == "regulator":
            verdicts = [self._offer(_("Validate"), "validate-result"), self._offer(_("Refuse"), "refuse-result")]
            need = _("The provisional result waits for the regulator's validation (§58e).")
            return Offered(need, verdicts if self.user.is_regulator else [])
        if awaited == "confirmation":
            label = (
                _("Confirm the validation") if self.phase == Phase.POST_VALIDATION else _("Confirm the final result")
            )
            return self._for_operator(_("This phase cannot end before the operator confirms it."), label, "confirm")
        return self._prices_needed()

    def _prices_needed(self) -> Offered:
        view = self.view
        unpriced = [lot for lot in self.open_lots if lot["next_closing_price"] is None]
        is_waiting = view["waiting_for"] == "closing_price"
        is_due = is_waiting or (self.status == Status.RUNNING and self.phase not in BEFORE_PROCESSING)
        differing = [lot for lot in self.open_lots if lot["advised_price"] not in (None, lot["next_closing_price"])]
        which = {"round": view["round_to_price"]}
        if self.takes_prices and differing:
            need = _("The regulator has sent closing prices for round %(round)s.") % which
            return self._for_operator(need, _("Enter the regulator's prices"), "enter-advised-prices")
        if not (self.takes_prices and unpriced and is_due):
            return Offered()
        need = _("Round %(round)s needs its closing prices.") % which
        if is_waiting:
            need = _("Round %(round)s waits for its closing prices.") % which
        if self.user.is_regulator:
            return Offered(need, [self._advice()])
        return self._for_operator(need, _("Enter closing prices"), "enter-closing-prices")

    def _quick(self) -> Iterator[Offer]:
        if self.status == Status.DRAFT:
            yield Offer(_("Edit the draft"), self._page("admin:cur_curauction_change"), in_dialog=False)
        if self.status == Status.ANNOUNCED:
            yield Offer(_("Enter quantities"), self._page("enter-quantities"), in_dialog=False)
            yield self._offer(_("Enter a quantity"), "enter-quantity")
        if self.status == Status.RUNNING:
            if self.view["phase_ends_at"]:
                yield self._offer(_("Extend"), "extend")
            yield self._offer(_("Suspend"), "suspend")

    def _operators_others(self) -> Iterator[Offer]:
        view = self.view
        is_running = self.status == Status.RUNNING
        before_processing = self.status in LIVE and self.phase in BEFORE_PROCESSING
        if self.status == Status.ANNOUNCED:
            yield self._offer(_("Enter an application"), "enter-application")
        if is_running and view["backup_bids"] and self.phase == Phase.SUBMISSION:
            yield self._offer(_("Enter a backup bid"), "backup-bid")
        if is_running and view["blind_validation"] and self.phase == Phase.POST_VALIDATION:
            yield self._offer(_("Reopen submission"), "reopen")
        if self.status == Status.ANNOUNCED and (view["starts_at"] or view["on_hold"]):
            yield self._offer(_("Amend the notice"), "amend-notice")
            yield self._offer(_("Postpone the auction"), "postpone-notice")
            if not view["on_hold"]:
                yield self._offer(_("Put the auction on hold"), "hold-notice")
        if self.takes_prices:
            yield self._offer(_("Enter closing prices"), "enter-closing-prices")
            if self.phase == Phase.INITIAL_INFORMATION and view["waiting_for"] != "closing_price":
                yield self._offer(_("Correct a closing price"), "correct-closing-prices")
            yield self._offer(_("Change the rule for proposed prices"), "step-rule")
        if before_processing and view["round"] == 1:
            yield self._offer(_("Correct a quantity"), "correct-quantity")
        has_rejected_bid = any(seller["rejected"] for lot in view["lots"] for seller in lot["sellers"])
        if before_processing and view["supervised"] and has_rejected_bid:
            yield self._offer(_("Enter a complaint"), "enter-complaint")
        is_undecided = any(not lot["final"] and lot["status"] != LotStatus.CANCELLED for lot in view["lots"])
        if self.is_under_way and is_undecided:
            yield self._offer(_("Cancel a lot"), "cancel-lot")
        if is_undecided and not view["ended_at"]:
            yield self._offer(_("Cancel the auction"), "cancel")
        yield Offer(_("Copy as a draft"), self._page("admin:cur_curauction_copy"), in_dialog=False)
