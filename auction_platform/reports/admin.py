"""Trades in the console, to read and to export. Only the end of an auction makes them."""

from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from ..auctions.models import Auction
from ..market.admin.base import RecordedAdmin
from ..market.models import Trade
from ..market.wording import number
from ..rules.amounts import amount


@admin.register(Trade)
class TradeAdmin(RecordedAdmin):
    list_display = ("trade_date", "auction", "contract", "member_code", "side", "quantity", "price", "value", "export")
    list_display_links = ("contract",)
    list_select_related = ("member",)
    search_fields = ("contract", "member__code", "member__name", "account__code")
    date_hierarchy = "trade_date"
    ordering = ("-trade_date", "auction_id", "contract", "side", "member__code")
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Trade]:
        name = Subquery(Auction.objects.filter(pk=OuterRef("auction_id")).values("name"))
        return Trade.objects.annotate(auction_name=name).order_by(*self.ordering)

    def has_add_permission(self, request: HttpRequest, obj: Trade | None = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

    @admin.display(description=_("auction"))
    def auction(self, trade: Any) -> str:
        return format_html('<a href="{}">{}</a>', reverse("auction", args=[trade.auction_id]), trade.auction_name)

    @admin.display(description=_("member"), ordering="member__code")
    def member_code(self, trade: Trade) -> str:
        return trade.member.code

    @admin.display(description=_("Value, €"))
    def value(self, trade: Trade) -> str:
        return number(amount(trade.mwh, trade.price))

    @admin.display(description=_("For registration"))
    def export(self, trade: Trade) -> str:
        addresses = [reverse(name, args=[trade.auction_id]) for name in ("api-trades-xlsx", "api-trades-csv")]
        return format_html('<a href="{}">XLSX</a> · <a href="{}">CSV</a>', *addresses)
