from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CallConfig(AppConfig):
    name = "auction_platform.call"
    verbose_name = _("Call auctions")

    def ready(self) -> None:
        from ..auctions.kinds import register
        from .kind import CALL

        register(CALL)
