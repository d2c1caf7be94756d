"""What a member's trader can end: any of the member's users, tokens and sessions."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.mixins import UserPassesTestMixin
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from ..market.models import ApiToken, User
from .account import RevokeToken
from .authentication import member_of, signed_in
from .form_page import FormPage
from .sessions import OpenSession, open_sessions
from .withdrawals import disable, end_session


class MemberAction(UserPassesTestMixin, FormPage):
    form_class = forms.Form
    way_back = reverse_lazy("access")

    def test_func(self) -> bool:
        return self.request.user.is_authenticated and signed_in(self.request).acts_for_member


class RevokeMembersToken(MemberAction, RevokeToken):
    def token(self) -> ApiToken:
        member = member_of(signed_in(self.request))
        return get_object_or_404(ApiToken, user__member=member, digest=self.kwargs["digest"])


class DisableColleague(MemberAction):
    title = _("Disable a user")
    button = _("Disable")

    def colleague(self) -> User:
        """Not oneself, so that a member cannot leave itself without anyone who can act."""
        user = signed_in(self.request)
        return get_object_or_404(member_of(user).users.exclude(pk=user.pk), username=self.kwargs["username"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = _("%(username)s is signed out at once, and their tokens are revoked. Only the operator can undo this.")
        self.explanation = text % {"username": self.colleague()}
        return super().get_context_data(**kwargs)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        disable(self.colleague(), by=signed_in(self.request))
        messages.success(self.request, _("The user is disabled."))
        return redirect(self.way_back)


class EndSession(MemberAction):
    title = _("End a session")
    button = _("End the session")

    def session(self) -> OpenSession:
        for session in open_sessions(member_of(signed_in(self.request)).users.all()):
            if session.digest == self.kwargs["session"]:
                return session
        raise Http404

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = _("%(username)s is signed out of that browser at once. Whoever has the password can sign in again.")
        self.explanation = text % {"username": self.session().user}
        return super().get_context_data(**kwargs)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        end_session(self.session(), by=signed_in(self.request))
        messages.success(self.request, _("The session is ended."))
        return redirect(self.way_back)
