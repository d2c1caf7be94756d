from typing import Any

from django.core.management.base import BaseCommand

from ...keys import rotate_signing_key


class Command(BaseCommand):
    help = "Sign with a new key from now on. Earlier public keys stay published, so earlier receipts still verify."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"The new key's fingerprint is {rotate_signing_key()}. Back up the data folder now.")
