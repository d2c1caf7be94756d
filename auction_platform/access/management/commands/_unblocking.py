"""django-axes' commands that lift a stop after wrong passwords, on record."""

from typing import Any

from axes.models import AccessAttempt
from django.core.management import BaseCommand

from ....market.models import User
from ...record import Event, record


class Unblocking(BaseCommand):
    def handle(self, *args: Any, **options: Any) -> None:
        before = dict(AccessAttempt.objects.values_list("pk", "username"))
        super().handle(*args, **options)
        left = set(AccessAttempt.objects.values_list("pk", flat=True))
        for user in User.objects.filter(username__in={name for pk, name in before.items() if pk not in left}):
            record(Event.UNBLOCKED_ON_SERVER, user)
