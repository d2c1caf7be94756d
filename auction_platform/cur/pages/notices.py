"""The operator's forms for a new notice."""

from abc import ABC
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...auctions.forms import MomentField, PriceField, WholeField, price_to_type, reason_field, waiver_field
from ...rules.prices import price_text
from ..actions import notices
from ..models import LotStatus
from ..serializers import MAX_CONDITIONS_LENGTH
from .base import CurActionPage


class NoticePage(CurActionPage, ABC):
    button = _("Issue the notice")

    def prepare(self, form: forms.Form) -> None:
        form.fields["number"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.auction.notice_number + 1)
        form.fields["reason"] = reason_field(help_text=_("It stands in the public notice."))


class Hold(NoticePage):
    title = _("Put the auction on hold")
    consequence = _("It does not start, and no deadline runs, until you give it a new start. Quantities are kept.")

    def act(self, data: dict[str, Any]) -> None:
        notices.hold(self.auction, self.user, data["number"], data["reason"])


class Postpone(NoticePage):
    title = _("Postpone the auction")
    consequence = _(
        "Deadlines follow the new start, and quantities are kept. Another day needs two trading days' notice."
    )

    def prepare(self, form: forms.Form) -> None:
        form.fields["at"] = MomentField(label=_("Starts at"), initial=self.auction.announced_start)
        super().prepare(form)
        form.fields["waiver"] = waiver_field()

    def act(self, data: dict[str, Any]) -> None:
        notices.postpone(self.auction, self.user, data["number"], data["reason"], data["at"], data["waiver"])


class Amend(NoticePage):
    title = _("Amend the notice")
    consequence = _(
        "In a lot that you change, every quantity but the CUR's lapses and must be declared again. "
        "New conditions change every lot, and a new reserve price drops the lot's closing prices."
    )

    def prepare(self, form: forms.Form) -> None:
        self.lots = {index: lot for index, lot in enumerate(self.auction.lots.all()) if lot.status == LotStatus.OPEN}
        for index, lot in self.lots.items():
            form.fields[f"price_{index}"] = PriceField(
                label=f"{lot.contract}: {gettext('Reserve price, €/MWh')}", initial=price_to_type(lot.reserve_price)
            )
            form.fields[f"quantity_{index}"] = WholeField(
                1, label=f"{lot.contract}: {gettext('The CUR buys')}", initial=lot.notice_quantity
            )
            form.fields[f"limit_{index}"] = WholeField(
                1, label=f"{lot.contract}: {gettext('Limit for each seller')}", initial=lot.seller_limit, required=False
            )
        form.fields["conditions"] = forms.CharField(
            label=_("Further conditions"),
            required=False,
            max_length=MAX_CONDITIONS_LENGTH,
            widget=forms.Textarea({"rows": 3}),
            initial=self.auction.conditions,
        )
        super().prepare(form)
        form.fields["waiver"] = waiver_field()

    def act(self, data: dict[str, Any]) -> None:
        lots = [
            {
                "contract": lot.contract,
                "reserve_price": price_text(data[f"price_{index}"]),
                "notice_quantity": data[f"quantity_{index}"],
                "seller_limit": data[f"limit_{index}"],
            }
            for index, lot in self.lots.items()
        ]
        conditions = data["conditions"]
        if conditions.split() == self.auction.conditions.split():  # a browser rewrites the ends of lines
            conditions = self.auction.conditions
        notices.amend(self.auction, self.user, data["number"], data["reason"], conditions, lots, data["waiver"])
