"""The one way in. Nobody is signed in until the last step, so nothing else has to ask about the second factor."""

import time
from typing import Any

from django import forms
from django.contrib import auth, messages
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from ..market.models import User
from . import second_factor
from .enrolment import OFFERED_KEY, EnrolmentPage
from .form_page import FormPage
from .forms import CodeForm, SignInForm
from .sign_ins import note_sign_in

BACKEND = "django.contrib.auth.backends.ModelBackend"
HALFWAY = "password_accepted"
HALFWAY_SECONDS = 15 * 60  # long enough to install an app


class SignIn(LoginView):
    template_name = "access/sign_in.html"
    http_method_names = ["get", "head", "post"]
    form_class = SignInForm

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user, session = form.get_user(), self.request.session
        session.pop(HALFWAY, None)
        session.pop(OFFERED_KEY, None)
        enrolled = second_factor.is_enrolled(user)
        if not enrolled and not second_factor.is_required(user):
            response = super().form_valid(form)
            note_sign_in(self.request, user)
            return response
        if not self.request.user.is_authenticated:
            session.cycle_key()  # whoever planted the old key must not share this progress
        session[HALFWAY] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": time.time() + HALFWAY_SECONDS,
            "next": self.get_success_url(),
        }
        return redirect("sign-in-code" if enrolled else "sign-in-enrol")


class SecondStep(FormPage):
    """Reached only with the password, so a rival without it can neither guess codes nor cause the wait."""

    form_class = CodeForm
    for_the_enrolled: bool

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        halfway = request.session.get(HALFWAY)
        if not halfway:
            return redirect("sign-in")
        user = User.objects.filter(pk=halfway["user"], is_active=True).first()
        if (
            user is None
            or time.time() > halfway["until"]
            or not constant_time_compare(halfway["password"], user.get_session_auth_hash())
            or second_factor.is_enrolled(user) != self.for_the_enrolled
        ):
            del request.session[HALFWAY]
            messages.error(request, _("This sign-in has expired. Start again."))
            return redirect("sign-in")
        self.user = user
        return super().dispatch(request, *args, **kwargs)

    def let_in(self) -> str:
        then: str = self.request.session.pop(HALFWAY)["next"]
        auth.login(self.request, self.user, BACKEND)
        note_sign_in(self.request, self.user)
        return then


class AnswerCode(SecondStep):
    for_the_enrolled = True
    title = _("Enter your code")
    explanation = _(
        "Enter the code from your authenticator app, or one of your recovery codes. "
        "If you have lost both, ask the operator."
    )
    button = _("Sign in")

    def get_form(self, form_class: Any = None) -> forms.Form:
        form: forms.Form = super().get_form(form_class)
        form.fields["code"].widget.attrs["autofocus"] = True
        return form

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            second_factor.check(self.user, form.cleaned_data["code"])
        except forms.ValidationError as error:
            form.add_error("code", error)
            return self.form_invalid(form)
        return HttpResponseRedirect(self.let_in())


class EnrolFirst(SecondStep, EnrolmentPage):
    for_the_enrolled = False

    def enrolled(self) -> str:
        return self.let_in()
