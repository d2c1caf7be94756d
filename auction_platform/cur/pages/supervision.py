"""What the operator and the regulator decide while an auction runs."""

from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...auctions.forms import (
    ActionForm,
    ReasonForm,
    WholeField,
    reason_field,
    received_at_field,
)
from ...auctions.views import view_for
from ...market.models import Role
from ...market.wording import cited, moment
from ...rules.cur.phases import Phase
from ...rules.cur.procedure.interruptions import LEAST_REOPENED_SECONDS
from ...rules.limits import MAX_PHASE_SECONDS
from ..actions import complaints, interruptions, supervision
from ..actions.timetable import lots_with_provisional_results
from ..cautions import cautions
from ..facts import facts_of
from ..models import Complaint
from .base import CurActionPage


class ConfirmationForm(ActionForm):
    round = forms.IntegerField(widget=forms.HiddenInput)
    phase = forms.CharField(widget=forms.HiddenInput)


class Confirm(CurActionPage):
    form_class = ConfirmationForm
    irreversible = True

    def prepare(self, form: forms.Form) -> None:
        form.initial.update(round=self.auction.round, phase=self.auction.phase)
        self.cautions = [cited(caution) for caution in cautions(facts_of(self.auction))]
        if self.auction.phase == Phase.PROVISIONAL_RESULTS:
            self.title = self.button = gettext("Confirm the final result")
            self.consequence = gettext(
                "These results become final when the phase ends, and final results are firm (§79)."
            )
            self.details_template, self.lots = "cur/details/results.html", lots_with_provisional_results(self.auction)
        else:
            self.title = self.button = gettext("Confirm the validation")
            self.consequence = gettext("When the phase ends, the round is processed with the bids that stand (§27c).")

    def act(self, data: dict[str, Any]) -> None:
        supervision.confirm(self.auction, self.user, data["round"], data["phase"])


class ValidateResult(CurActionPage):
    title, button = _("Validate the provisional result"), _("Validate")
    consequence = _("The operator can then make these results final (§58e).")
    roles = (Role.REGULATOR,)
    irreversible = True
    details_template = "cur/details/results.html"

    def prepare(self, form: forms.Form) -> None:
        self.cautions = [cited(caution) for caution in cautions(facts_of(self.auction))]
        self.lots = lots_with_provisional_results(self.auction)

    def act(self, data: dict[str, Any]) -> None:
        supervision.validate_result(self.auction, self.user)


class RefuseResult(CurActionPage):
    title, button = _("Refuse the provisional result"), _("Refuse")
    consequence = _(
        "The auction is suspended until the operator submits the result again or cancels. Members see no reason."
    )
    roles = (Role.REGULATOR,)
    form_class = ReasonForm

    def act(self, data: dict[str, Any]) -> None:
        supervision.refuse_result(self.auction, self.user, data["reason"])


class CancelLot(CurActionPage):
    title, button = _("Cancel a lot"), _("Cancel the lot")
    consequence = _("The lot ends with no trade, and the others go on. Members see your reason at once.")
    irreversible = True

    def prepare(self, form: forms.Form) -> None:
        # No lot is chosen beforehand unless the link names one.
        form.fields.update(lot=self.lot_field(empty_label="–"), reason=reason_field())

    def act(self, data: dict[str, Any]) -> None:
        interruptions.cancel_lot(self.auction, self.user, data["lot"], data["reason"])


class DecideComplaint(CurActionPage):
    title, button = _("Decide on a complaint"), _("Record the decision")
    consequence = _("Upholding it enters this same bid, with its arrival time (§49c). The member sees your reason.")
    irreversible = True
    details_template = "cur/details/complaint.html"

    def prepare(self, form: forms.Form) -> None:
        self.complaint = get_object_or_404(Complaint, bid__auction=self.auction, bid__public_id=self.kwargs["bid"])
        shown = view_for(self.auction, self.user)["complaints"]
        self.shown = next(one for one in shown if one["bid"] == str(self.kwargs["bid"]))
        choices = [("uphold", _("Uphold, and enter the bid")), ("dismiss", _("Dismiss"))]
        form.fields["decision"] = forms.ChoiceField(label=_("Decision"), choices=choices, widget=forms.RadioSelect)
        form.fields["reason"] = reason_field()

    def act(self, data: dict[str, Any]) -> None:
        decide = complaints.uphold if data["decision"] == "uphold" else complaints.dismiss
        decide(self.auction, self.user, self.complaint, data["reason"])


class RejectedBidField(forms.ModelChoiceField):
    def label_from_instance(self, bid: Any) -> str:
        return f"{bid.member.code} · {bid.contract} · {moment(bid.arrived_at, date=False, seconds=True)}"


class EnterComplaint(CurActionPage):
    title, button = _("Enter a complaint"), _("Enter")
    consequence = _(
        "For one that came by e-mail or recorded telephone (§49c). The member sees it at once, and it holds the round "
        "until you decide. It unseals no bid."
    )

    def prepare(self, form: forms.Form) -> None:
        this_round = self.auction.bids.filter(during_round=self.auction.round_number)
        rejected = this_round.filter(accepted=False, complaint__isnull=True).select_related("member")
        form.fields.update(
            bid=RejectedBidField(
                rejected.order_by("member__code", "-arrived_at"), label=_("Rejected bid"), to_field_name="public_id"
            ),
            channel=forms.ChoiceField(label=_("How it came"), choices=Complaint.Channel, widget=forms.RadioSelect),
            received_at=received_at_field(),
            text=reason_field(_("What the member said")),
            replaces_later=forms.BooleanField(
                label=_("The member asks that it replace its later bid."), required=False
            ),
        )

    def act(self, data: dict[str, Any]) -> None:
        fields = ("bid", "channel", "received_at", "text", "replaces_later")
        complaints.enter_complaint(self.auction, self.user, **{field: data[field] for field in fields})


class ReopeningForm(ActionForm):
    seconds = WholeField(LEAST_REOPENED_SECONDS, MAX_PHASE_SECONDS, label=_("Seconds to bid"), initial=120)
    reason = reason_field()


class Reopen(CurActionPage):
    title, button = _("Reopen submission"), _("Reopen")
    consequence = _(
        "Every seller may bid again, and every bid is kept. Members see your reason at once, and it stands on the "
        "first page of the report."
    )
    irreversible = True
    form_class = ReopeningForm

    def act(self, data: dict[str, Any]) -> None:
        interruptions.reopen(self.auction, self.user, data["reason"], data["seconds"])
