from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "auction_platform.reports"

    def ready(self) -> None:
        from ..auctions.changes import auction_changed
        from .evidence.mail import mail_when_ended

        auction_changed.connect(mail_when_ended)
