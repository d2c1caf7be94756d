"""A page, or a dialog, that asks before an action and says what will follow."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any, ClassVar, Generic, cast
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.views import View

from ..access.authentication import signed_in
from ..access.page_user import is_for_another
from ..market.models import Role
from .changes import AnyAuction
from .forms import ActionForm
from .grave_requests import do_or_ask
from .kinds import find, specific
from .models import Auction, UsedForm
from .refusals import Invalid, Refused

Words = str | Promise


def use_once(token: UUID, auction: Auction) -> None:
    """Call it in the action's transaction, which it spoils if the form has been sent before."""
    try:
        UsedForm.objects.create(token=token, auction_id=auction.pk)
    except IntegrityError:
        raise Refused("sent_twice", _("This form has already been sent, and nothing was done again.")) from None


class ActionPage(View, ABC, Generic[AnyAuction]):
    table: ClassVar[type[Auction]] = Auction
    roles: ClassVar[Collection[str]] = (Role.OPERATOR,)
    form_class: ClassVar[type[ActionForm]] = ActionForm
    title: Words
    button: Words
    consequence: Words = ""
    irreversible = False
    details_template = ""
    ready_reasons: Collection[Words] = ()  # each a button that sends the form with that reason
    cautions: Collection[str] = ()

    def prepare(self, form: forms.Form) -> None:
        """Fit the form, the title or the consequence to the auction."""

    @abstractmethod
    def act(self, data: dict[str, Any]) -> None: ...

    def next_page(self) -> str:
        return self.auction.get_absolute_url()

    def dispatch(self, request: HttpRequest, id: UUID, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        self.user = signed_in(request)
        if is_for_another(request, self.user):
            raise PermissionDenied
        self.auction = cast(AnyAuction, specific(find(self.table, self.user, id)))
        if self.user.role not in self.roles or (self.user.is_trader and not self.user.acts_for_member):
            raise PermissionDenied
        return super().dispatch(request)

    def get(self, request: HttpRequest) -> HttpResponse:
        form = self.form_class()
        self.prepare(form)
        return self._show(form)

    def post(self, request: HttpRequest) -> HttpResponse:
        data = request.POST.copy()
        if self.ready_reasons and (reason := request.POST.get("ready_reason")):
            data["reason"] = reason
        form = self.form_class(data)
        self.prepare(form)
        if not form.is_valid():
            return self._show(form, status=400)
        try:
            with transaction.atomic():
                use_once(form.cleaned_data["token"], self.auction)
                waiting = do_or_ask(self.auction, self.user, lambda: self.act(form.cleaned_data))
        except Invalid as invalid:
            for field, cause in invalid.errors:
                form.add_error(field if field in form.fields else None, cause)
            return self._show(form, status=400)
        except Refused as refusal:
            self.explain(form, refusal)
            return self._show(form, status=409)
        if waiting and not self._in_dialog():
            return redirect(waiting)
        return self.done()

    def done(self) -> HttpResponse:
        if self._in_dialog():
            return HttpResponse(status=204)
        messages.success(self.request, _("Done: %(action)s") % {"action": self.title})
        return redirect(self.next_page())

    def explain(self, form: forms.Form, refusal: Refused) -> None:
        form.add_error(None, refusal.message)

    def _in_dialog(self) -> bool:
        return "X-Dialog" in self.request.headers

    def _show(self, form: forms.Form, status: int = 200) -> HttpResponse:
        template = "auctions/action_form.html" if self._in_dialog() else "auctions/action.html"
        return render(self.request, template, {"page": self, "form": form, "auction": self.auction}, status=status)
