"""The forms of signing in and of the account page."""

from typing import Any

from django import forms
from django.contrib import auth
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from ..market.fields import WholeField
from .authentication import signed_in

MAX_TOKEN_DAYS = 3650


class PlainLabels(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""


class SignInForm(PlainLabels, auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": _("The username or the password is wrong. Capital letters matter in both."),
    }


class CodeForm(PlainLabels):
    code = forms.CharField(
        label=_("Code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}),
    )


class ForgottenForm(PlainLabels):
    email = forms.EmailField(label=_("E-mail address"), widget=forms.EmailInput({"autocomplete": "email"}))


class NewPasswordForm(PlainLabels, auth_forms.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = _("At least 12 characters, not common, and unlike your username.")
        self.fields["new_password2"].help_text = ""


class ConfirmedForm(PlainLabels):
    """Asks for the password again, so that an unattended browser cannot be used to take over the account."""

    password = forms.CharField(
        label=_("Your current password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        self.request = request
        super().__init__(*args, **kwargs)

    def clean_password(self) -> None:
        # Through the backends, so that guesses here are throttled like any other.
        username = signed_in(self.request).username
        if not auth.authenticate(self.request, username=username, password=self.cleaned_data["password"]):
            raise forms.ValidationError(_("This is not your password."))


class ChangePasswordForm(ConfirmedForm, NewPasswordForm):
    field_order = ("password",)


class ConfirmedCodeForm(ConfirmedForm, CodeForm):
    pass


class TokenForm(ConfirmedForm):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("What will use it."))
    days = WholeField(
        label=_("Days until it expires"),
        required=False,
        min_value=1,
        max_value=MAX_TOKEN_DAYS,
        help_text=_("Leave it empty for a token that lasts until it is revoked."),
    )
    field_order = ("name", "days")


class ReasonForm(PlainLabels):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=500,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Say how you made sure who is asking. It goes on record."),
    )


class ResetForm(ReasonForm):
    link = forms.BooleanField(
        label=_("Also make a password link"), required=False, help_text=_("For someone who has lost the password too.")
    )
