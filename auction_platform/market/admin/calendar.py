"""The trading calendar in the console."""

from django.contrib import admin

from ..models import Closure


@admin.register(Closure)
class ClosureAdmin(admin.ModelAdmin):
    list_display = ("day", "reason")
