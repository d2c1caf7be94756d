from django.apps import AppConfig


class AccessConfig(AppConfig):
    name = "auction_platform.access"
