"""The forms for call auctions, block requests and bilateral deals."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...auctions.forms import ActionForm, MomentField, PriceField, WholeField, reason_field, soon
from ...auctions.refusals import Invalid, Refused
from ...market.models import Member, TradingAccount
from ...market.wording import cited, number, words
from ...rules.contracts import parse_contract
from ...rules.limits import MAX_PHASE_SECONDS, MAX_QUANTITY
from ...rules.reasons import BadValue
from .. import labels
from ..models import Book
from ..readiness import market_of
from ..serializers import LEAST_CALL_SECONDS, MAX_STRIP, USUAL_CALL_SECONDS


@contextmanager
def explaining(form: forms.Form) -> Iterator[None]:
    """Put an action's refusal on its form."""
    try:
        yield
    except Invalid as invalid:
        for field, cause in invalid.errors:
            form.add_error(field if field in form.fields else None, cause)
    except Refused as refusal:
        for message in [cited(reason) for reason in refusal.reasons] or [refusal.message]:
            form.add_error(None, message)


def _code(text: str) -> str:
    try:
        return parse_contract(text).code
    except BadValue as error:
        raise forms.ValidationError(words(error)) from None


class ContractField(forms.CharField):
    def clean(self, value: Any) -> str:
        return _code(super().clean(value))


class ProductField(forms.CharField):
    def __init__(self) -> None:
        help_text = _("A contract such as FPB Q1-28, or a strip such as FPB Q1-28 + FPB Q2-28.")
        super().__init__(label=_("Product"), help_text=help_text, max_length=1000)

    def prepare_value(self, value: Any) -> Any:
        return " + ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        codes = [_code(part) for part in re.split(r"[+,;]", super().clean(value))]
        if len(codes) > MAX_STRIP:
            raise forms.ValidationError(_("A strip has at most %(most)s contracts.") % {"most": MAX_STRIP})
        return codes


def _receipt_field() -> MomentField:
    return MomentField(label=_("Received at"), required=False, help_text=_("Central European time. Empty means now."))


class CallTermsForm(ActionForm):
    """What the operator fixes for any call."""

    starts_at = MomentField(label=_("Starts at"))
    call_seconds = WholeField(
        LEAST_CALL_SECONDS,
        MAX_PHASE_SECONDS,
        label=_("Longest call, in seconds"),
        initial=USUAL_CALL_SECONDS,
        help_text=_("It ends at a random instant in its last 30 seconds."),
    )
    book = forms.ChoiceField(label=_("Book"), choices=Book.choices)
    method = forms.ChoiceField(label=_("Price method"), choices=list(labels.METHODS.items()))
    shows_indicative = forms.BooleanField(
        label=_("An open book shows the indicative price"), required=False, initial=True
    )
    notice = reason_field(_("Notice"), required=False, help_text=_("Needed unless the auction is open and symmetric."))
    min_price = PriceField(label=_("Minimum price"), required=False)
    max_price = PriceField(label=_("Maximum price"), required=False)
    min_quantity = WholeField(1, label=_("Least quantity"), initial=1)
    max_quantity = WholeField(1, label=_("Greatest quantity"), initial=MAX_QUANTITY)
    reference_price = PriceField(
        label=_("Reference price"), required=False, help_text=_("Empty means the market's when the call opens.")
    )
    reference_reason = reason_field(
        _("Reason for another reference price"),
        required=False,
        help_text=_("Needed if it differs from the market's. The notice and the report show both, with this reason."),
    )

    def product(self) -> list[str]:
        contracts: list[str] = self.cleaned_data.get("contracts", [])
        return contracts

    def clean(self) -> dict[str, Any] | None:
        entered = self.cleaned_data
        own, is_explained = entered.get("reference_price"), entered.get("reference_reason") or entered.get("practice")
        if own is not None and not is_explained and self.product():
            market_price = market_of(self.product(), timezone.now()).reference_price
            if market_price is not None and market_price != own:
                text = _("The market's reference price is %(price)s. Say why yours takes its place.")
                self.add_error("reference_reason", text % {"price": number(market_price)})
        return super().clean()


class DraftForm(CallTermsForm):
    name = forms.CharField(label=_("Name"), max_length=200)
    occasion = forms.ChoiceField(label=_("Kind"), choices=[(one, labels.OCCASIONS[one]) for one in labels.SCHEDULED])
    contracts = ProductField()
    starts_at = MomentField(
        label=_("Starts at"), required=False, help_text=_("Central European time. Empty means when it is announced.")
    )
    for_last_resort = forms.BooleanField(label=_("Meant for last-resort suppliers (§31)"), required=False)
    practice = forms.BooleanField(label=_("Practice: at any hour, and with no trades"), required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput, required=False)


class ApprovalForm(CallTermsForm):
    instrumental_product = forms.CharField(label=_("Instrumental product"), max_length=40)
    operator_value = PriceField(label=_("The operator's value for the strip (§17c, §18c)"), required=False)
    waiver = reason_field(
        _("Reason for waiving quantity or price (§20)"),
        required=False,
        help_text=_("Needed only if one of those checks fails. It stays on record."),
    )

    def __init__(self, *args: Any, contracts: list[str], **options: Any) -> None:
        super().__init__(*args, **options)
        self._contracts = contracts
        self.fields["call_seconds"].help_text = _(
            "It ends at a random instant in its last 30 seconds. Under 330, it can end within five minutes (§14a), "
            "and the report says so."
        )
        if len(contracts) == 1:
            del self.fields["operator_value"]

    def product(self) -> list[str]:
        return self._contracts


class NewStartForm(ActionForm):
    at = MomentField(label=_("Starts at"), initial=soon)
    reason = reason_field()


class OrderTermsForm(ActionForm):
    quantity = WholeField(1, label=_("Contracts"))
    price = PriceField(label=_("Price, €/MWh"))


class RequestForm(OrderTermsForm):
    contracts = ProductField()
    side = forms.ChoiceField(
        label=_("Side"), choices=[("buy", _("Buy")), ("sell", _("Sell"))], widget=forms.RadioSelect
    )
    wanted_start = MomentField(label=_("Wanted start"))
    field_order = ["member", "received_at", "contracts", "side", "quantity", "price", "wanted_start"]


class EmailedRequestForm(RequestForm):
    member = forms.ModelChoiceField(
        Member.objects.exclude(origin=Member.Origin.ROBOT), label=_("Member"), to_field_name="code"
    )
    received_at = _receipt_field()


class AccountField(forms.ModelChoiceField):
    def __init__(self, label: Any) -> None:
        accounts = TradingAccount.objects.select_related("member").order_by("member__code", "code")
        super().__init__(accounts, label=label, to_field_name="code")

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.member.code} · {obj}"


class DealForm(OrderTermsForm):
    contract = ContractField(label=_("Contract"), max_length=40)
    buyer = AccountField(_("Buyer"))
    seller = AccountField(_("Seller"))
    received_at = _receipt_field()
    field_order = ["contract", "buyer", "seller", "quantity", "price", "received_at"]


class DealDecisionForm(ActionForm):
    decision = forms.ChoiceField(
        label=_("Decision"),
        widget=forms.RadioSelect,
        choices=[
            ("accept", _("Accept the deal")),
            ("auction", _("Start a volume auction with its two orders, now")),
            ("reject", _("Reject the deal")),
        ],
    )
    reason = reason_field(required=False, help_text=_("Needed for a rejection. Both members see it."))

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("decision") == "reject" and not self.cleaned_data.get("reason"):
            self.add_error("reason", self.fields["reason"].error_messages["required"])
        return super().clean()
