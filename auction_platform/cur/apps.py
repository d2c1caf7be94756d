from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CurConfig(AppConfig):
    name = "auction_platform.cur"
    verbose_name = _("Auctions")

    def ready(self) -> None:
        from ..auctions.kinds import register
        from .kind import CUR

        register(CUR)
