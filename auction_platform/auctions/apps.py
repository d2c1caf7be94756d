from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AuctionsConfig(AppConfig):
    name = "auction_platform.auctions"
    verbose_name = _("Auctions")

    def ready(self) -> None:
        from ..access.approvals import MATTERS
        from ..access.chain import change_recorded
        from ..access.sign_ins import sign_in_noted
        from ..access.stakes import register_finder
        from . import access_news, grave_requests, standing
        from .alerts import mail_operators
        from .at_stake import real_auctions_open_to
        from .lifecycle import auction_halted

        auction_halted.connect(mail_operators)
        register_finder(real_auctions_open_to)
        change_recorded.connect(access_news.on_change_recorded)
        sign_in_noted.connect(access_news.on_sign_in_noted)
        MATTERS[grave_requests.MATTER] = grave_requests.GraveMatter()
        MATTERS[standing.MATTER] = standing.StandingMatter()
