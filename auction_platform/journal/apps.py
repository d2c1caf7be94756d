from django.apps import AppConfig
from django.db.models.signals import post_migrate


class JournalConfig(AppConfig):
    name = "auction_platform.journal"

    def ready(self) -> None:
        from .guards import install_guards

        post_migrate.connect(install_guards, sender=self)
