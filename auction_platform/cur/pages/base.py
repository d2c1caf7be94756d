from abc import ABC

from django import forms
from django.utils.translation import gettext_lazy as _

from ...auctions.action_page import ActionPage
from ..models import CurAuction, LotStatus


class CurActionPage(ActionPage[CurAuction], ABC):
    table = CurAuction

    def lot_field(self, empty_label: str | None = None) -> forms.ModelChoiceField:
        lots = self.auction.lots.exclude(status=LotStatus.CANCELLED)
        initial = self.request.GET.get("lot")
        return forms.ModelChoiceField(
            lots, label=_("Lot"), to_field_name="contract", empty_label=empty_label, initial=initial
        )
