"""Users in the console. The operator never sees or chooses a password."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.forms import UsernameField
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from ...market.models import Member, Role, User
from ..authentication import signed_in
from ..grants import Grant, ask_for, give, must_wait
from ..record import Event, entries_about, record
from ..withdrawals import disable, make_view_only
from .asking import AskingAdmin
from .overview import latest
from .user_actions import NewLink, ResetSecondFactor, give_or_ask


class UserForm(forms.ModelForm):
    class Meta:
        field_classes = {"username": UsernameField}
        help_texts = {
            "username": _("Names the user in every record, so it cannot be changed later."),
            "email": _("For the invitation and for a forgotten password."),
            "member": _("For a trader only."),
            "is_active": _("Clearing this signs the user out at once and revokes their API tokens."),
        }

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=username).exists():
            raise forms.ValidationError(_("Another user has this username."))
        return username

    def clean_view_only(self) -> bool:
        view_only: bool = self.cleaned_data["view_only"]
        if view_only and self.cleaned_data.get("role", self.instance.role) != Role.TRADER:
            raise forms.ValidationError(_("Only a trader can be view-only."))
        return view_only

    def clean_is_active(self) -> bool:
        active: bool = self.cleaned_data["is_active"]
        if not active and self.instance.is_operator:
            # Locked, so that two operators cannot disable each other at once.
            operators = User.objects.select_for_update(no_key=True).filter(role=Role.OPERATOR, is_active=True)
            if not any(one != self.instance and one.has_usable_password() for one in operators):
                raise forms.ValidationError(_("This is the last operator who can sign in. Add another one first."))
        return active


class UserAdded(HttpResponse):
    """Carries the unsaved user out of admin's transaction, in which no mail may be sent."""

    def __init__(self, user: User) -> None:
        super().__init__()
        self.user = user


@admin.register(User)
class UserAdmin(AskingAdmin):
    form = UserForm
    list_display = ("username", "shown_role", "member", "email", "state", "second_factor")
    list_filter = ("role", "is_active")
    list_select_related = ("member",)
    search_fields = ("username", "email", "member__code", "member__name")

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.annotate(enrolled=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))))

    def get_fields(self, request: HttpRequest, obj: User | None = None) -> Any:
        if obj is None:
            return ("username", "email", "language", "role", "member", "view_only")
        of_a_trader = ("member", "view_only") if obj.is_trader else ()
        return ("username", "role", *of_a_trader, "email", "language", "is_active")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"language": get_language(), **super().get_changeform_initial_data(request)}

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> tuple[str, ...]:
        return ("username", "role", "member") if obj else ()

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "member":  # a plain list, without admin's pop-ups for editing members
            return db_field.formfield(queryset=Member.objects.exclude(origin=Member.Origin.ROBOT), **kwargs)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    @admin.display(description=_("role"), ordering="role")
    def shown_role(self, user: User) -> str:
        return gettext("trader, view only") if user.view_only else user.get_role_display()

    @admin.display(description=_("state"))
    def state(self, user: User) -> str:
        return user.state

    @admin.display(description=_("second factor"), ordering="enrolled")
    def second_factor(self, user: Any) -> str:
        return gettext("On") if user.enrolled else gettext("Off")

    def save_model(self, request: HttpRequest, obj: User, form: forms.ModelForm, change: bool) -> None:
        """Saves what gives nobody anything. The rest is a grant, which may have to wait."""
        if not change:
            return
        operator, changed = signed_in(request), form.changed_data
        if "language" in changed:
            obj.save(update_fields=["language"])
            record(Event.LANGUAGE_CHANGED, obj, by=operator, detail=obj.language)
        if "is_active" in changed and not obj.is_active:
            disable(obj, by=operator)
        if "view_only" in changed and obj.view_only:
            make_view_only(obj, by=operator)
        grant = Grant.to(
            obj,
            email=obj.email if "email" in changed else None,
            enable="is_active" in changed and obj.is_active,
            lift_view_only="view_only" in changed and not obj.view_only,
        )
        if grant.events and must_wait(grant, operator):
            self.lead_to(request, ask_for(grant, operator))
        elif grant.events:
            give(grant, operator)

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """Each change to a user has an entry of its own in the record."""

    log_change = log_addition

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: str | None = None) -> HttpResponse:
        return UserAdded(obj)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        response = super().add_view(request, form_url)
        if not isinstance(response, UserAdded):
            return response
        return give_or_ask(request, Grant.adding(response.user))

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        if user := context["original"]:
            context.update(entries=latest(entries_about(user)), tokens=user.api_tokens.usable())
        context.update(show_save_and_continue=False, show_save_and_add_another=False)
        return super().render_change_form(request, context, *args, **kwargs)

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("<int:id>/link/", guarded(NewLink.as_view()), name="market_user_link"),
            path("<int:id>/reset-second-factor/", guarded(ResetSecondFactor.as_view()), name="market_user_reset"),
            *super().get_urls(),
        ]
