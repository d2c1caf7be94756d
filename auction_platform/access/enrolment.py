"""The page that sets up an authenticator app: on the way in, or from the account page."""

from abc import ABC, abstractmethod
from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from ..market.models import User
from . import second_factor
from .form_page import FormPage

OFFERED_KEY = "offered_key"  # in the session, so that only the browser that was shown a key can confirm it


class EnrolmentPage(FormPage, ABC):
    template_name = "access/enrolment.html"
    title = _("Set up your second factor")
    button = _("Confirm")
    replacing = False
    user: User

    @abstractmethod
    def enrolled(self) -> str:
        """Returns where to go on."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        device = TOTPDevice(user=self.user, key=self._key())
        return super().get_context_data(
            qr_code=segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
            secret=" ".join(wrap(b32encode(device.bin_key).decode(), 4)),
            **kwargs,
        )

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            codes = second_factor.enrol(self.user, self._key(), form.cleaned_data["code"], replacing=self.replacing)
        except forms.ValidationError as error:
            form.add_error("code", error)
            return self.form_invalid(form)
        del self.request.session[OFFERED_KEY]
        return show_recovery_codes(self.request, codes, self.enrolled())

    def _key(self) -> str:
        return str(self.request.session.setdefault(OFFERED_KEY, default_key()))


def show_recovery_codes(request: HttpRequest, codes: list[str], then: str) -> HttpResponse:
    return render(request, "access/recovery_codes.html", {"codes": codes, "then": then})
