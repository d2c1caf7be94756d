import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")

app = Celery("auction_platform")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
