"""Users in the console."""

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group

from ..models import User

admin.site.unregister(Group)


@admin.register(User)
class UserAdmin(DjangoUserAdmin):
    list_display = ("username", "role", "member", "view_only", "is_active")
    list_filter = ("role", "is_active")
    fieldsets = ((None, {"fields": ("username", "password", "email", "role", "member", "view_only", "is_active")}),)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "role", "member", "view_only")}),)
    filter_horizontal = ()
