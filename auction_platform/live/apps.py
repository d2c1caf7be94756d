from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "auction_platform.live"

    def ready(self) -> None:
        from .. import celery  # noqa: F401  (or tasks would go to Celery's default broker)
        from ..auctions.api import auction_polled
        from ..auctions.changes import auction_changed
        from .clock import timers
        from .clock.history import history
        from .monitoring import metrics
        from .pushing import presence, push

        auction_changed.connect(timers.set_timer)
        auction_changed.connect(push.publish)
        auction_changed.connect(metrics.note_lateness)
        auction_changed.connect(history.remember)
        auction_polled.connect(presence.note_poll)
