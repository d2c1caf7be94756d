"""Members and their trading accounts in the console."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ..models import Member, TradingAccount
from .base import KeptAdmin


class RegistryCode(forms.CharField):
    """Registries print their codes in groups, and people type them in any case."""

    def to_python(self, value: Any) -> str:
        return "".join((super().to_python(value) or "").split()).upper()


class MemberForm(forms.ModelForm):
    eic = RegistryCode(label=_("EIC code"), required=False)
    lei = RegistryCode(label=_("LEI"), required=False)

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if Member.objects.filter(code__iexact=code).exists():
            raise forms.ValidationError(_("Another member has this code."))
        return code


class AccountRows(forms.BaseInlineFormSet):
    FROZEN = ("code", "settlement", "DELETE")

    def add_fields(self, form: forms.ModelForm, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            if not field.widget.is_hidden:
                field.widget.attrs["aria-label"] = field.label  # admin's table has only column heads
        if form.instance.pk and form.instance.is_used:
            for name in self.FROZEN:
                form.fields[name].disabled = True

    def clean(self) -> None:
        super().clean()
        # A browser leaves disabled fields out, so a value comes from a page that was opened before the freeze.
        for form in self.initial_forms:
            for field in (form[name] for name in self.FROZEN if form.fields[name].disabled):
                if field.data and field.data != field.initial:
                    frozen = _("An auction or a trade uses %(account)s, so it cannot be changed or deleted.")
                    raise forms.ValidationError(frozen % {"account": form["code"].initial})
        if any(self.errors):
            return
        kept = self._kept()
        if len(kept) > 1 and sum(account.is_default for account in kept) != 1:
            raise forms.ValidationError(_("Mark exactly one account as the default."))

    def save(self, commit: bool = True) -> list[TradingAccount]:
        """The old default goes first, as the database allows no moment with two."""
        accounts = TradingAccount.objects.filter(member=self.instance)
        staying = [account.pk for account in self._kept() if account.pk and account.is_default]
        accounts.exclude(pk__in=staying).update(is_default=False)
        saved = super().save(commit)
        if accounts.count() == 1:
            accounts.update(is_default=True)
        return saved

    def _kept(self) -> list[TradingAccount]:
        return [form.instance for form in self.forms if form.cleaned_data and not form.cleaned_data["DELETE"]]


class AccountInline(admin.TabularInline):
    model = TradingAccount
    formset = AccountRows

    def get_extra(self, request: HttpRequest, obj: Member | None = None, **kwargs: Any) -> int:
        return 0 if obj and obj.accounts.exists() else 1


class MemberAdmin(KeptAdmin):
    """Registered by the auctions layer, which knows whether a change of standing must wait."""

    form = MemberForm
    fields = ("code", "name", "last_resort", "in_good_standing", "took_part_before", "eic", "lei", "telephone")
    list_display = ("code", "name", "cur", "in_good_standing")
    search_fields = ("code", "name", "eic", "lei")
    inlines = (AccountInline,)

    @admin.display(description=_("last-resort supplier (CUR)"), ordering="last_resort")
    def cur(self, member: Member) -> str:
        return gettext("Yes") if member.last_resort else ""

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member]:
        return Member.objects.exclude(origin=Member.Origin.ROBOT)

    def get_readonly_fields(self, request: HttpRequest, obj: Member | None = None) -> tuple[str, ...]:
        if obj is None:
            return ()
        return ("code", "last_resort") if obj.has_been_in_an_auction else ("code",)
