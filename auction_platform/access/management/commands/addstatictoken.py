from typing import Any

from django_otp.plugins.otp_static.management.commands import addstatictoken

from ....market.models import User
from ...record import Event, record


class Command(addstatictoken.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        record(Event.CODE_ADDED_ON_SERVER, User.objects.get(username=options["username"]))
