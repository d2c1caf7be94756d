"""A member's one-time codes, and the desk's form for a bid that comes by telephone."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...access.authentication import member_of
from ...auctions.forms import WholeField, typed_price
from ...auctions.refusals import Invalid, Refused
from ...market.models import Role
from ...market.wording import number, words
from ...rules.cur.bids import Bid, Exit
from ...rules.limits import MAX_EXITS_IN_REQUEST
from ..actions import backup
from ..facts import facts_of
from .admission import admitted_field
from .base import CurActionPage

GROUP = 4


class BackupCodes(CurActionPage):
    title, button = _("Make backup codes"), _("Make new codes")
    consequence = _(
        "If you lose your connection, telephone the desk during submission, and give one of these codes with your bid. "
        "They are shown once, so print them. Any earlier codes of your member stop working."
    )
    roles = (Role.TRADER,)

    def act(self, data: dict[str, Any]) -> None:
        self.codes = backup.issue_backup_codes(self.auction, self.user, member_of(self.user))

    def done(self) -> HttpResponse:
        grouped = ["-".join(code[start : start + GROUP] for start in range(0, len(code), GROUP)) for code in self.codes]
        return render(self.request, "cur/backup_codes.html", {"auction": self.auction, "codes": grouped})


class ExitsField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        exits: list[Exit] = []
        for item in filter(str.strip, (super().to_python(value) or "").split(";")):
            quantity, at, price = item.partition("@")
            if not at or not quantity.strip() or len(exits) == MAX_EXITS_IN_REQUEST:
                raise forms.ValidationError(_("Write each exit as contracts @ price, with a semicolon between exits."))
            exits.append(Exit(typed_price(price.strip()), WholeField(1).clean(quantity)))
        return exits


class BackupBid(CurActionPage):
    title, button = _("Enter a backup bid"), _("Enter the bid")
    consequence = _(
        "Read the bid back to the caller before you enter it. It passes the usual checks, and replaces the seller's "
        "earlier bid. The member sees it at once, and the report's first page says who heard it."
    )

    def prepare(self, form: forms.Form) -> None:
        facts = facts_of(self.auction)
        self.lots = {index: lot for index, lot in enumerate(facts.lots().values()) if lot.is_open and lot.round}
        form.fields["round"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.auction.round_number)
        form.fields["member"] = admitted_field(self)
        form.fields["code"] = forms.CharField(
            label=_("The caller's one-time code"), max_length=40, widget=forms.TextInput({"autocomplete": "off"})
        )
        for index, lot in self.lots.items():
            assert lot.round is not None
            where = {"contract": lot.contract, "price": number(lot.round.closing_price)}
            if self.auction.model == "clock":
                label = gettext("%(contract)s: contracts that stay at %(price)s") % where
                form.fields[f"stay_{index}"] = WholeField(label=label, required=False)
            form.fields[f"exits_{index}"] = ExitsField(
                label=gettext("%(contract)s: exits") % where,
                required=False,
                widget=forms.TextInput(
                    {"autocomplete": "off", "placeholder": f"10 @ {number(lot.round.opening_price)}; …"}
                ),
            )
        form.fields["heard_by"] = forms.CharField(label=_("Who else heard the call"), max_length=200, required=False)

    def act(self, data: dict[str, Any]) -> None:
        bids = []
        for index, lot in self.lots.items():
            stay, exits = data.get(f"stay_{index}"), data[f"exits_{index}"]
            if stay is not None or exits:
                bids.append(
                    {"contract": lot.contract, "round": data["round"], **Bid(stay or 0, tuple(exits)).as_json()}
                )
        if not bids:
            raise Invalid([("", gettext("Enter a bid for at least one lot."))])
        backup.enter_backup_bids(self.auction, self.user, data["member"], data["code"], bids, data["heard_by"])

    def explain(self, form: forms.Form, refusal: Refused) -> None:
        if refusal.code == "wrong_backup_code":
            form.add_error("code", words(refusal.reasons[0]))
        else:
            super().explain(form, refusal)
