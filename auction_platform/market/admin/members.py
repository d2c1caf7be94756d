"""Members and their trading accounts in the console."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from ..models import Member, TradingAccount


class AccountInline(admin.TabularInline):
    model = TradingAccount
    extra = 1


@admin.register(Member)
class MemberAdmin(admin.ModelAdmin):
    list_display = ("code", "name", "last_resort", "in_good_standing")
    search_fields = ("code", "name")
    inlines = (AccountInline,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member]:
        return Member.objects.exclude(origin=Member.Origin.ROBOT)

    def get_readonly_fields(self, request: HttpRequest, obj: Member | None = None) -> tuple[str, ...]:
        return ("code",) if obj else ()
