"""Applications and quantities: members send them, and the operator decides or enters what came by e-mail."""

from abc import ABC
from datetime import datetime
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...access import roster
from ...access.authentication import member_of
from ...auctions.forms import ActionForm, MomentField, WholeField, reason_field, received_at_field, soon, waiver_field
from ...auctions.models import Decision
from ...auctions.refusals import Invalid, Refused
from ...market.models import Member, Role, Side, TradingAccount
from ...market.wording import moment, number
from ..actions import applications, declarations, interruptions
from ..models import Declaration, LotStatus
from .base import CurActionPage


class AccountField(forms.ModelChoiceField):
    def label_from_instance(self, account: Any) -> str:
        return f"{account.member.code} · {account}"


def side_field(label: Any, **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(Side.SELL, _("Sell")), (Side.BUY, _("Buy"))], **options)


def add_decision(form: forms.Form, *, may_accept: bool = True) -> None:
    choices = [("accept", _("Accept")), ("refuse", _("Refuse"))][0 if may_accept else 1 :]
    form.fields["decision"] = forms.ChoiceField(label=_("Decision"), choices=choices, widget=forms.RadioSelect)
    form.fields["reason"] = reason_field(required=False, help_text=_("Needed for a refusal. The member sees it."))


def refusal_reason(data: dict[str, Any]) -> str:
    if not data["reason"]:
        raise Invalid([("reason", gettext("A refusal needs a reason."))])
    return str(data["reason"])


class Apply(CurActionPage):
    title, button = _("Apply to take part"), _("Apply")
    consequence = _("The operator decides on your application. Your trades will be registered on this account (§17).")
    roles = (Role.TRADER,)
    details_template = "access/holders.html"

    def prepare(self, form: forms.Form) -> None:
        accounts = member_of(self.user).accounts.all()
        default = accounts.filter(is_default=True).first()
        form.fields["account"] = forms.ModelChoiceField(accounts, label=_("Trading account"), initial=default)
        self.holders = roster.holders([member_of(self.user).pk])
        self.shown_access = roster.digest(self.holders)  # not a field, which would keep an outdated value

    def act(self, data: dict[str, Any]) -> None:
        applications.apply(self.auction, self.user, data["account"], self.request.POST.get("seen_access", ""))

    def next_page(self) -> str:
        return reverse("notice", args=[self.auction.pk])


class Declare(CurActionPage):
    title, button = _("Declare quantities"), _("Declare")
    consequence = _(
        "Give the contracts that you would trade at the reserve price. They count once the operator accepts them. "
        "Leave a lot empty to change nothing, or enter 0 to withdraw from it."
    )
    roles = (Role.TRADER,)

    def prepare(self, form: forms.Form) -> None:
        self.lots = dict(enumerate(self.auction.lots.all()))
        for index, lot in self.lots.items():
            if lot.status != LotStatus.CANCELLED:  # whether a lot has ended is not for every trader to know
                label = gettext("%(contract)s at %(price)s €/MWh") % {
                    "contract": lot,
                    "price": number(lot.reserve_price),
                }
                form.fields[f"quantity_{index}"] = WholeField(label=label, required=False)
                if self.auction.admits_suppliers:
                    form.fields[f"side_{index}"] = side_field(gettext("Side in %(contract)s") % {"contract": lot})

    def act(self, data: dict[str, Any]) -> None:
        quantities = [
            (lot, data.get(f"side_{index}", Side.SELL.value), data[f"quantity_{index}"])
            for index, lot in self.lots.items()
            if data.get(f"quantity_{index}") is not None
        ]
        if not quantities:
            raise Invalid([("", gettext("Enter a quantity for at least one lot."))])
        declarations.declare(self.auction, self.user, member_of(self.user), quantities)

    def next_page(self) -> str:
        return reverse("notice", args=[self.auction.pk])


class EntryPage(CurActionPage, ABC):
    """For what came by e-mail. A time before the announcement is queried once."""

    def add_time_of_receipt(self, form: forms.Form) -> None:
        form.fields.update(received_at=received_at_field(), waiver=waiver_field())
        shown = forms.CheckboxInput if form.data.get("meant") else forms.HiddenInput
        form.fields["meant"] = forms.BooleanField(
            label=_("I have checked the time, and mean it"), required=False, widget=shown
        )

    def time_of_receipt(self, data: dict[str, Any]) -> datetime:
        received_at: datetime = data["received_at"]
        announced_at = self.auction.announced_at
        if announced_at and received_at < announced_at.replace(second=0, microsecond=0) and not data["meant"]:
            text = gettext(
                "This time is before the auction was announced, at %(time)s. Check it, and confirm that you mean it. "
                "It will stand on the first page of the regulator's report."
            )
            raise Refused("before_announcement", text % {"time": moment(announced_at)})
        return received_at

    def explain(self, form: forms.Form, refusal: Refused) -> None:
        super().explain(form, refusal)
        if refusal.code == "before_announcement":
            form.fields["meant"].widget = forms.CheckboxInput()


class EnterApplication(EntryPage):
    title, button = _("Enter an application"), _("Enter and accept")
    consequence = _("For one that came by e-mail. For a member who already takes part, this changes its account.")

    def prepare(self, form: forms.Form) -> None:
        accounts = TradingAccount.objects.select_related("member").order_by("member__code", "code")
        form.fields["account"] = AccountField(accounts, label=_("Member and trading account"))
        self.add_time_of_receipt(form)

    def act(self, data: dict[str, Any]) -> None:
        received_at = self.time_of_receipt(data)
        applications.enter_application(self.auction, self.user, data["account"], received_at, data["waiver"])


class DecideApplication(CurActionPage):
    title, button = _("Decide on an application"), _("Record the decision")

    def prepare(self, form: forms.Form) -> None:
        self.application = one = get_object_or_404(self.auction.participants, pk=self.kwargs["application"])
        facts = {"member": one.member, "account": one.account or "–", "time": moment(one.received_at)}
        text = gettext("%(member)s applied at %(time)s, with account %(account)s. A refusal also drops its quantities.")
        self.consequence = text % facts
        add_decision(form, may_accept=form.is_bound or one.state == Decision.PENDING)
        # A refusal meant for a waiting application must not undo a colleague's acceptance.
        form.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=one.state)

    def act(self, data: dict[str, Any]) -> None:
        if data["decision"] == "accept":
            applications.accept_application(self.auction, self.user, self.application)
        else:
            applications.refuse_application(
                self.auction, self.user, self.application, refusal_reason(data), data["seen"]
            )


class EnterQuantity(EntryPage):
    title, button = _("Enter a quantity"), _("Enter and accept")
    consequence = _(
        "For one that came by e-mail. It replaces the member's earlier quantity in the lot; 0 withdraws it."
    )

    def prepare(self, form: forms.Form) -> None:
        form.fields.update(member=admitted_field(self), lot=self.lot_field(), side=side_field(_("Side")))
        form.fields["quantity"] = WholeField(label=_("Contracts"))
        self.add_time_of_receipt(form)

    def act(self, data: dict[str, Any]) -> None:
        entered = {field: data[field] for field in ("lot", "member", "side", "quantity", "waiver")}
        declarations.enter_declaration(self.auction, self.user, received_at=self.time_of_receipt(data), **entered)


class DecideQuantity(CurActionPage):
    title, button = _("Decide on a quantity"), _("Record the decision")

    def prepare(self, form: forms.Form) -> None:
        self.declaration = one = get_object_or_404(
            Declaration, lot__auction=self.auction, pk=self.kwargs["declaration"]
        )
        selling = gettext("At %(time)s, %(member)s declared that it sells %(quantity)s of %(contract)s.")
        buying = gettext("At %(time)s, %(member)s declared that it buys %(quantity)s of %(contract)s.")
        facts = {
            "member": one.member,
            "quantity": number(one.quantity),
            "contract": one.lot,
            "time": moment(one.received_at),
        }
        self.consequence = (selling if one.side == Side.SELL else buying) % facts
        add_decision(form)

    def act(self, data: dict[str, Any]) -> None:
        if data["decision"] == "accept":
            declarations.accept_declaration(self.auction, self.user, self.declaration)
        else:
            declarations.refuse_declaration(self.auction, self.user, self.declaration, refusal_reason(data))


class CorrectQuantity(CurActionPage):
    title, button = _("Correct a seller's quantity"), _("Correct")
    consequence = _(
        "Only for a wrong entry of the operator's. A bid that added up to the old quantity stops counting, so the "
        "seller must bid again or have its complaint upheld. The seller is told at once. Submission is extended for "
        "everyone if it has under 60 seconds left, and the correction stands on the first page of the report."
    )

    def prepare(self, form: forms.Form) -> None:
        form.fields.update(member=admitted_field(self), lot=self.lot_field())
        form.fields.update(quantity=WholeField(label=_("Right quantity")), reason=reason_field())

    def act(self, data: dict[str, Any]) -> None:
        declarations.correct_declaration(
            self.auction, self.user, data["lot"], data["member"], data["quantity"], data["reason"]
        )


class NewStartForm(ActionForm):
    at = MomentField(label=_("Starts at"), initial=soon)
    reason = reason_field()


class PostponeStart(CurActionPage):
    title, button = _("Set a new start"), _("Tell the members")
    consequence = _("The auction starts at this time if it is ready. Members see the time and your reason at once.")
    form_class = NewStartForm

    def act(self, data: dict[str, Any]) -> None:
        interruptions.postpone_start(self.auction, self.user, data["reason"], data["at"])


def admitted_field(page: CurActionPage) -> forms.ModelChoiceField:
    members = Member.objects.filter(
        participations__auction=page.auction, participations__state=Decision.ACCEPTED, last_resort=False
    )
    return forms.ModelChoiceField(
        members, label=_("Member"), to_field_name="code", initial=page.request.GET.get("member")
    )
