"""The dialogs that only call auctions have."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...access.authentication import member_of
from ...auctions.action_page import ActionPage
from ...auctions.interventions import Extend
from ...market.models import Role
from ...market.wording import number
from ...rules.call.ending import EXTENSION
from ..actions.interruptions import postpone_start
from ..actions.participants import choose_account
from ..actions.results import validate
from ..models import CallAuction
from .forms import NewStartForm


class PostponeCall(ActionPage[CallAuction]):
    table = CallAuction
    title, button = _("Set a new start"), _("Tell the members")
    consequence = _("The auction starts at this time if it is ready. Members see the time and your reason at once.")
    form_class = NewStartForm

    def act(self, data: dict[str, Any]) -> None:
        postpone_start(self.auction, self.user, data["reason"], data["at"])


class ExtendCall(Extend):
    table = CallAuction
    title = _("Extend the call by five minutes")
    consequence = _("A new end is drawn in the new last 30 seconds. Members see the new time and your reason.")

    def prepare(self, form: forms.Form) -> None:
        super().prepare(form)
        del form.fields["seconds"]

    def act(self, data: dict[str, Any]) -> None:
        super().act({**data, "seconds": EXTENSION.seconds})


class Validate(ActionPage[CallAuction]):
    table = CallAuction
    title, button = _("Validate the result"), _("Validate")
    irreversible = True

    def prepare(self, form: forms.Form) -> None:
        if (result := self.auction.result) and result["quantity"]:
            figures = {"quantity": number(result["quantity"]), "price": number(result["price"])}
            self.consequence = gettext("The result becomes firm: %(quantity)s contracts at %(price)s €/MWh.") % figures
        elif result:
            self.consequence = gettext("No orders cross, so nothing trades.")

    def act(self, data: dict[str, Any]) -> None:
        validate(self.auction, self.user)


class ChooseAccount(ActionPage[CallAuction]):
    table = CallAuction
    roles = (Role.TRADER,)
    title, button = _("Choose the account"), _("Save")
    consequence = _("All your trades in this auction go to this account.")

    def prepare(self, form: forms.Form) -> None:
        form.fields["account"] = forms.ModelChoiceField(
            member_of(self.user).accounts.all(), label=_("Account"), to_field_name="code"
        )

    def act(self, data: dict[str, Any]) -> None:
        choose_account(self.auction, self.user, data["account"])
