"""What the operator does for a user who cannot get in."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from ...market.models import User
from .. import grants, links, second_factor
from ..authentication import signed_in
from ..form_page import FormPage, Words
from ..forms import ResetForm


def hand_over_link(request: HttpRequest, user: User) -> HttpResponse:
    link = links.make_link(request, user, by=signed_in(request))
    by_mail = links.can_mail(user)
    if by_mail and links.mail_link(user, link):
        messages.success(request, _("A link to set the password was mailed to %(address)s.") % {"address": user.email})
        return redirect("admin:market_user_change", user.pk)
    then = reverse("admin:market_user_change", args=[user.pk])
    context = {"invited": user, "link": link, "mail_failed": by_mail, "days": links.days_valid(), "then": then}
    return render(request, "access/link.html", context)


def give_or_ask(request: HttpRequest, grant: grants.Grant) -> HttpResponse:
    operator = signed_in(request)
    if grants.must_wait(grant, operator):
        return redirect(grants.ask_for(grant, operator))
    user = grants.give(grant, operator)
    if grant.reset_reason:
        messages.success(request, _("The second factor is reset."))
    if grant.link:
        return hand_over_link(request, user)
    return redirect("admin:market_user_change", user.pk)


class UserAction(FormPage):
    extra_context = {"in_console": True}
    consequence: Words

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        self.user = get_object_or_404(User, pk=kwargs["id"])
        self.explanation = str(self.consequence) % {"username": self.user}
        self.way_back = reverse("admin:market_user_change", args=[self.user.pk])


class NewLink(UserAction):
    form_class = forms.Form
    title = _("New password link")
    consequence = _("%(username)s can set a password with it. Earlier links stop working. The second factor stays.")
    button = _("Make the link")

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if not self.user.is_active:
            form.add_error(None, _("This user is disabled. Enable them first."))
            return self.form_invalid(form)
        return give_or_ask(self.request, grants.Grant.to(self.user, link=True))


class ResetSecondFactor(UserAction):
    form_class = ResetForm
    title = button = _("Reset the second factor")
    consequence = _(
        "%(username)s is signed out everywhere, and their app and recovery codes stop working. "
        "Whoever has the password can then set up a new second factor."
    )

    def form_valid(self, form: forms.Form) -> HttpResponse:
        reason, link = form.cleaned_data["reason"], form.cleaned_data["link"]
        if link and not self.user.is_active:
            form.add_error(None, _("This user is disabled. Enable them first."))
            return self.form_invalid(form)
        if not second_factor.is_enrolled(self.user):
            form.add_error(None, _("This user has no second factor. Nothing was changed."))
            return self.form_invalid(form)
        return give_or_ask(self.request, grants.Grant.to(self.user, reset_reason=reason, link=link))
