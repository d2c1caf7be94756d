"""The pages for actions that every kind of auction has."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ..journal.encoding import optional_time_text
from ..market.models import Member, Role
from ..market.templatetags.figures import duration
from ..market.wording import moment
from ..rules.calendar import market_date
from ..rules.limits import MAX_PHASE_SECONDS
from . import lifecycle
from .action_page import ActionPage
from .forms import ActionForm, MomentField, ReasonForm, WholeField, reason_field, soon, waiver_field
from .kinds import kind_of
from .messaging import send_message, unanswered
from .models import Auction, Decision


class Announce(ActionPage[Auction]):
    title, button = _("Announce the auction"), _("Announce")
    irreversible = True

    def prepare(self, form: forms.Form) -> None:
        if self.auction.practice:
            text = gettext("The terms are frozen, and the members listed see the auction. It starts at %(start)s.")
        else:
            text = gettext("The terms are frozen and the call notice becomes public. The auction starts at %(start)s.")
            if kind_of(self.auction).has_deadlines:
                form.fields["waiver"] = waiver_field()
        self.consequence = text % {"start": moment(self.auction.starts_at or timezone.now())}
        # Nobody announces terms that a colleague has changed since they were read.
        form.fields["revision"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.auction.revision)

    def act(self, data: dict[str, Any]) -> None:
        lifecycle.announce(self.auction, self.user, data.get("waiver", ""), data["revision"])


class Suspend(ActionPage[Auction]):
    title, button = _("Suspend the auction"), _("Suspend")
    consequence = _("The clock stops and no bid is taken. Every bid is kept. Members and the public see your reason.")
    ready_reasons = (
        _("A technical fault is being looked into."),
        _("A member cannot reach the platform."),
        _("The regulator has asked for a pause."),
    )
    form_class = ReasonForm

    def act(self, data: dict[str, Any]) -> None:
        lifecycle.suspend(self.auction, self.user, data["reason"])


class ResumingForm(ActionForm):
    at = MomentField(
        label=_("Resume at"),
        required=False,
        help_text=_(
            "Central European time. Members get a countdown. Left empty, the auction resumes at once, "
            "and the report says that no notice was given."
        ),
    )
    reason = reason_field()


class Resume(ActionPage[Auction]):
    title, button = _("Resume the auction"), _("Resume")
    form_class = ResumingForm

    def prepare(self, form: forms.Form) -> None:
        auction, now = self.auction, timezone.now()
        if auction.stop_cause == "result_refused":
            self.title, self.button = _("Submit the result to the regulator again"), _("Submit again")
        if auction.suspended_at and market_date(now) > market_date(auction.suspended_at):
            form.initial["at"] = auction.resumes_at or soon()  # members have left their desks
        if (left := kind_of(auction).time_on_resuming(auction)) is None:
            self.consequence = gettext("The auction goes on from where it stopped. Members see your reason.")
        else:
            text = gettext("The phase reopens with %(time)s left and every bid kept. Members see your reason.")
            self.consequence = text % {"time": duration(left.days * 86_400 + left.seconds)}

    def act(self, data: dict[str, Any]) -> None:
        if data["at"]:
            lifecycle.announce_resuming(self.auction, self.user, data["reason"], data["at"])
        else:
            lifecycle.resume(self.auction, self.user, data["reason"])


class ExtensionForm(ActionForm):
    seconds = WholeField(1, MAX_PHASE_SECONDS, label=_("Seconds to add"), initial=120)
    reason = reason_field()
    seen_end = forms.DateTimeField(widget=forms.HiddenInput, required=False)


class Extend(ActionPage[Auction]):
    title, button = _("Extend the phase"), _("Extend")
    consequence = _("The phase ends later, and cannot be shortened again. Members see the new time and your reason.")
    ready_reasons = (_("A member has asked for more time."), _("A member has trouble with its connection."))
    form_class = ExtensionForm

    def prepare(self, form: forms.Form) -> None:
        form.initial["seen_end"] = optional_time_text(self.auction.phase_ends_at)

    def act(self, data: dict[str, Any]) -> None:
        lifecycle.extend(self.auction, self.user, data["reason"], data["seconds"], data["seen_end"])


class Cancel(ActionPage[Auction]):
    title, button = _("Cancel the auction"), _("Cancel the auction")
    consequence = _(
        "The auction ends. Only results that are already final stand. Everyone who sees it sees your reason."
    )
    irreversible = True
    form_class = ReasonForm

    def act(self, data: dict[str, Any]) -> None:
        lifecycle.cancel(self.auction, self.user, data["reason"])


class SendMessage(ActionPage[Auction]):
    title, button = _("Send a message"), _("Send")
    roles = (Role.OPERATOR, Role.TRADER)

    def prepare(self, form: forms.Form) -> None:
        if self.user.is_operator:
            self.consequence = gettext("It is shown at once, and stays on record.")
            members = Member.objects.filter(
                participations__auction=self.auction, participations__state=Decision.ACCEPTED
            )
            form.fields["to"] = forms.ModelChoiceField(
                members, label=_("To"), required=False, empty_label=_("Everyone"), initial=self.request.GET.get("to")
            )
        else:
            self.consequence = gettext("The operator and the regulator read it at once, so leave out your prices.")
        form.fields["text"] = reason_field(_("Message"))

    def act(self, data: dict[str, Any]) -> None:
        send_message(self.auction, self.user, data["text"], data.get("to"))


class MessageDealtWith(ActionPage[Auction]):
    title = button = _("Dealt with")
    consequence = _("The message leaves the top of the control room, and stays on record.")

    def act(self, data: dict[str, Any]) -> None:
        unanswered(self.auction).filter(pk=self.kwargs["message"]).update(dealt_with=True)
