from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AuctionsConfig(AppConfig):
    name = "auction_platform.auctions"
    verbose_name = _("Auctions")

    def ready(self) -> None:
        from ..access.stakes import register_finder
        from .alerts import mail_operators
        from .at_stake import real_auctions_open_to
        from .lifecycle import auction_halted

        auction_halted.connect(mail_operators)
        register_finder(real_auctions_open_to)
