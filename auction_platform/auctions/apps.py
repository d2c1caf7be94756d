from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AuctionsConfig(AppConfig):
    name = "auction_platform.auctions"
    verbose_name = _("Auctions")

    def ready(self) -> None:
        from .alerts import mail_operators
        from .lifecycle import auction_halted

        auction_halted.connect(mail_operators)
