"""The pages for someone who has no password yet, or has forgotten it."""

from typing import Any

from axes.utils import reset as forget_failures
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import PasswordResetConfirmView
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from ..market.models import User
from .form_page import FormPage
from .forms import ForgottenForm, NewPasswordForm
from .links import link_tokens, mail_forgotten
from .record import Event, record


class ForgottenPassword(FormPage):
    form_class = ForgottenForm
    title = _("Forgot your password?")
    explanation = _("We will mail you a link to set a new one.")
    button = _("Send the link")

    def get_template_names(self) -> list[str]:
        return super().get_template_names() if settings.SENDS_MAIL else ["access/no_mail.html"]

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if not settings.SENDS_MAIL:
            return self.form_invalid(form)
        mail_forgotten(self.request, form.cleaned_data["email"])
        sent = _("If a user has this address, a link is on its way. If none comes, ask the operator.")
        messages.success(self.request, sent)
        return redirect("sign-in")


class SetPassword(PasswordResetConfirmView):
    """It signs nobody in, so a link is no way round the second factor."""

    template_name = "access/set_password.html"
    http_method_names = ["get", "head", "post"]
    form_class = NewPasswordForm
    token_generator = link_tokens
    success_url = reverse_lazy("sign-in")

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def render_to_response(self, context: dict[str, Any], **response_kwargs: Any) -> HttpResponse:
        if self.validlink:
            return super().render_to_response(context, **response_kwargs)
        return TemplateResponse(self.request, "access/dead_link.html", status=404)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        user: User = form.user
        record(Event.PASSWORD_SET, user)
        forget_failures(username=user.username)
        messages.success(self.request, _("Your password is set. Sign in as %(username)s.") % {"username": user})
        return response
