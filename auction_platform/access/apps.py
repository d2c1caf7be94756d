from django.apps import AppConfig
from django.db.models.signals import post_migrate, post_save


class AccessConfig(AppConfig):
    name = "auction_platform.access"

    def ready(self) -> None:
        from django.contrib.admin.models import LogEntry

        from . import approvals, chain, grants

        post_save.connect(chain.link_new_row, sender=LogEntry)
        post_migrate.connect(chain.link_earlier_rows, sender=self)
        approvals.MATTERS[grants.MATTER] = grants.AccessMatter()
