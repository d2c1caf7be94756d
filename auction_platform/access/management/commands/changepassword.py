import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword

from ....market.models import User
from ...record import Event, record


class Command(changepassword.Command):
    help = "Set a user's password. It goes on record."

    def handle(self, *args: Any, **options: Any) -> str | None:
        outcome = super().handle(*args, **options)
        record(Event.PASSWORD_SET_ON_SERVER, User.objects.get(username=options["username"] or getpass.getuser()))
        return outcome
