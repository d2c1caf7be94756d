"""Everyone's own page: password, second factor and API tokens."""

from typing import Any

from django import forms
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.mixins import LoginRequiredMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from ..market.models import ApiToken
from . import second_factor
from .authentication import signed_in
from .enrolment import EnrolmentPage, show_recovery_codes
from .form_page import FormPage
from .forms import ChangePasswordForm, ConfirmedCodeForm, ConfirmedForm, TokenForm
from .record import Event, record
from .sessions import end_sessions
from .tokens import make_token, revoke_token


@require_safe
@login_required
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    context = {
        "enrolled": second_factor.is_enrolled(user),
        "required": second_factor.is_required(user),
        "codes_left": second_factor.recovery_codes_left(user),
        "tokens": user.api_tokens.filter(revoked_at=None).order_by("-created_at"),
    }
    return render(request, "access/account.html", context)


class AccountPage(LoginRequiredMixin, FormPage):
    form_class: type[forms.Form] = ConfirmedForm
    way_back = reverse_lazy("account")

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        self.user = signed_in(request)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "request": self.request}


class ChangePassword(AccountPage):
    form_class = ChangePasswordForm
    title = button = _("Change password")
    explanation = _("This signs you out in every other browser.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}

    def form_valid(self, form: Any) -> HttpResponse:
        form.save()
        record(Event.PASSWORD_SET, self.user)
        auth.update_session_auth_hash(self.request, self.user)
        messages.success(self.request, _("Your password is changed."))
        return redirect("account")


class SetUpSecondFactor(AccountPage, EnrolmentPage):
    form_class = ConfirmedCodeForm
    replacing = True

    def enrolled(self) -> str:
        end_sessions(self.user, keeping=self.request.session.session_key)
        return reverse("account")


class RenewRecoveryCodes(AccountPage):
    title = button = _("Make new recovery codes")
    explanation = _("Your old recovery codes will stop working.")

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if not second_factor.is_enrolled(self.user):
            form.add_error(None, _("Set up a second factor first."))
            return self.form_invalid(form)
        return show_recovery_codes(self.request, second_factor.renew_recovery_codes(self.user), reverse("account"))


class TurnOffSecondFactor(AccountPage):
    title = _("Turn off your second factor")
    explanation = _("Your password alone will then sign you in.")
    button = _("Turn off")

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if second_factor.is_required(self.user):
            form.add_error(None, _("Your role needs a second factor, so it stays on."))
            return self.form_invalid(form)
        second_factor.turn_off(self.user)
        messages.success(self.request, _("Your second factor is off."))
        return redirect("account")


class MakeToken(AccountPage):
    form_class = TokenForm
    title = _("New API token")
    explanation = _("A program with the token can do through the API whatever you can.")
    button = _("Make the token")

    def form_valid(self, form: forms.Form) -> HttpResponse:
        key = make_token(self.user, form.cleaned_data["name"], form.cleaned_data["days"])
        return render(self.request, "access/new_token.html", {"key": key})


class RevokeToken(LoginRequiredMixin, FormPage):
    form_class = forms.Form
    title = _("Revoke an API token")
    button = _("Revoke")
    way_back = reverse_lazy("account")

    def token(self) -> ApiToken:
        # By its digest, as its number would count other members' tokens.
        return get_object_or_404(signed_in(self.request).api_tokens, digest=self.kwargs["digest"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        token = self.token()
        names = {"name": token.name, "username": token.user}
        self.explanation = _("“%(name)s” of %(username)s will stop working at once. This cannot be undone.") % names
        return super().get_context_data(**kwargs)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if revoke_token(self.token(), by=signed_in(self.request)):
            messages.success(self.request, _("The token is revoked."))
        else:
            messages.error(self.request, _("This token had been revoked already."))
        return redirect(self.way_back)
