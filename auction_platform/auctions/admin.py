"""A member's standing decides whether it can bid, so a change of it is a change of access."""

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from ..access.admin.asking import AskingAdmin
from ..access.authentication import signed_in
from ..market.admin.members import MemberAdmin
from ..market.models import Member
from .standing import change_standing


@admin.register(Member)
class StandingMemberAdmin(AskingAdmin, MemberAdmin):
    def save_model(self, request: HttpRequest, obj: Member, form: forms.ModelForm, change: bool) -> None:
        if not change:
            obj.save()
            return
        changes_standing = "in_good_standing" in form.changed_data
        if changes_standing:
            form.changed_data.remove("in_good_standing")  # it has an entry of its own in the record
        obj.save(update_fields=form.changed_data)
        if changes_standing and (waiting := change_standing(obj, obj.in_good_standing, by=signed_in(request))):
            self.lead_to(request, waiting)
