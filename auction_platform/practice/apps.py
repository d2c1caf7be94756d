from django.apps import AppConfig


class PracticeConfig(AppConfig):
    name = "auction_platform.practice"

    def ready(self) -> None:
        from ..live.serving.process import web_process
        from .calls import let_robots_order
        from .robots import let_robots_bid

        web_process.chores["robots"] = let_robots_bid
        web_process.chores["call robots"] = let_robots_order
