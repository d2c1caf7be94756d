from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from ....market.models import User
from ... import second_factor


class Command(BaseCommand):
    help = "Remove a user's lost second factor, when no other operator can. It ends their sessions and goes on record."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--reason", required=True, help="for the record")

    def handle(self, *args: Any, username: str, reason: str, **options: Any) -> None:
        if not reason.strip():
            raise CommandError("--reason is empty.", returncode=2)
        if not (user := User.objects.filter(username=username).first()):
            raise CommandError(f"There is no user {username!r}.", returncode=2)
        if not second_factor.reset(user, reason.strip(), by=None):
            raise CommandError(f"{username} has no second factor. Nothing was changed.")
        self.stdout.write(f"The second factor of {username} is removed. The password is unchanged.")
