"""Many applications and quantities in one form. Each form takes effect whole or not at all."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...auctions.forms import WholeField, received_at_field
from ...auctions.models import Decision
from ...auctions.refusals import Invalid
from ...journal.encoding import time_text
from ...market.models import Member, Side
from ...market.wording import moment, number
from ..actions import applications, declarations
from ..actions.declarations import MailedQuantities
from ..models import Declaration, LotStatus
from .admission import EntryPage, add_decision, refusal_reason, side_field
from .base import CurActionPage


class EnterQuantities(EntryPage):
    title, button = _("Enter quantities"), _("Enter and accept")
    consequence = _(
        "For those that came by e-mail. An empty cell changes nothing, and 0 withdraws a quantity. "
        "A member who does not take part yet is admitted with its default account."
    )

    def prepare(self, form: forms.Form) -> None:
        self.lots = list(self.auction.lots.exclude(status=LotStatus.CANCELLED))
        self.members = list(self._members())
        accepted = Declaration.objects.filter(lot__auction=self.auction, state=Decision.ACCEPTED)
        standing = {(entry.member_id, entry.lot_id): entry.quantity for entry in accepted}
        self.add_time_of_receipt(form)
        self.shared = [form[name] for name in ("received_at", "waiver", "meant")]
        self.rows = []
        for member in self.members:
            cells: dict[str, forms.Field] = {}
            for lot in self.lots:
                quantity = cells[f"quantity_{member.pk}_{lot.pk}"] = WholeField(label=lot.contract, required=False)
                quantity.widget.attrs["placeholder"] = standing.get((member.pk, lot.pk), "")
            if self.auction.admits_suppliers:
                cells[f"side_{member.pk}"] = side_field(_("Side"), required=False)
            own_time = cells[f"received_at_{member.pk}"] = received_at_field()
            own_time.required, own_time.initial, own_time.help_text = False, None, ""
            own_time.label = _("Received at another time")
            for cell in cells.values():
                cell.widget.attrs["aria-label"] = f"{member.code}, {cell.label}"
            form.fields.update(cells)
            self.rows.append((member, [form[name] for name in cells]))

    def act(self, data: dict[str, Any]) -> None:
        mails = []
        for member in self.members:
            typed = {lot.contract: data[f"quantity_{member.pk}_{lot.pk}"] for lot in self.lots}
            quantities = {contract: quantity for contract, quantity in typed.items() if quantity is not None}
            if quantities:
                received_at = data[f"received_at_{member.pk}"] or data["received_at"]
                checked = time_text(self.time_of_receipt({**data, "received_at": received_at}))
                side = data.get(f"side_{member.pk}") or Side.SELL.value
                mails.append(
                    MailedQuantities(member=member.code, received_at=checked, side=side, quantities=quantities)
                )
        if not mails:
            raise Invalid([("", gettext("Enter a quantity for at least one lot."))])
        declarations.enter_declarations(self.auction, self.user, mails, data["waiver"])

    def _members(self) -> QuerySet[Member]:
        return Member.objects.filter(last_resort=False).exclude(origin=Member.Origin.ROBOT)

    def _show(self, form: forms.Form, status: int = 200) -> HttpResponse:
        """Too wide for a dialog."""
        context = {"page": self, "form": form, "auction": self.auction}
        return render(self.request, "cur/quantities.html", context, status=status)


class DecideSeveral(CurActionPage):
    title, button = _("Decide on several"), _("Record the decision")

    def prepare(self, form: forms.Form) -> None:
        # By time too, so that a tick cannot pass to an application that was sent anew since the page was shown.
        applying = self.auction.participants.filter(state=Decision.PENDING).select_related("member", "account")
        self.applications = {f"{row.pk} {time_text(row.received_at)}": row for row in applying.order_by("received_at")}
        declared = Declaration.objects.filter(lot__auction=self.auction, state=Decision.PENDING)
        self.quantities = {str(row.pk): row for row in declared.select_related("member", "lot").order_by("pk")}
        applications_shown = {
            key: f"{row.member} · {row.account or '–'} · {moment(row.received_at)}"
            for key, row in self.applications.items()
        }
        quantities_shown = {
            key: f"{row.member.code} · {row.lot} · {Side(row.side).label} {number(row.quantity)}"
            for key, row in self.quantities.items()
        }
        _add_ticks(form, "applications", _("Applications"), applications_shown)
        _add_ticks(form, "quantities", _("Quantities"), quantities_shown)
        self.consequence = _("The decision holds for everything that is ticked.")
        if not self.applications and not self.quantities:
            self.consequence = _("Nothing waits for your decision.")
        add_decision(form)

    def act(self, data: dict[str, Any]) -> None:
        applying = [self.applications[key] for key in data.get("applications", [])]
        declared = [self.quantities[key] for key in data.get("quantities", [])]
        if not applying and not declared:
            raise Invalid([("", gettext("Tick at least one."))])
        if data["decision"] == "accept":
            for application in applying:
                with declarations.naming(application.member.code):
                    applications.accept_application(self.auction, self.user, application)
            for declaration in declared:
                with declarations.naming(f"{declaration.member.code}, {declaration.lot}"):
                    declarations.accept_declaration(self.auction, self.user, declaration)
            return
        for declaration in declared:  # first, since refusing an application drops its quantities
            declarations.refuse_declaration(self.auction, self.user, declaration, refusal_reason(data))
        for application in applying:
            applications.refuse_application(self.auction, self.user, application, refusal_reason(data))


def _add_ticks(form: forms.Form, name: str, label: Any, choices: dict[str, str]) -> None:
    if not choices and name not in form.data:
        return
    form.fields[name] = forms.MultipleChoiceField(
        label=label,
        choices=list(choices.items()),
        initial=list(choices),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": _("One of these was decided or replaced meanwhile. Check the list again.")},
    )
