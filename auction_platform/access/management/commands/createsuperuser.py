from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from ....market.models import Role, User
from ...record import Event, entries_about, record


class Command(createsuperuser.Command):
    help = "Add an operator. It goes on record."

    def handle(self, *args: Any, **options: Any) -> None:
        operators = User.objects.filter(role=Role.OPERATOR)
        before = set(operators.values_list("pk", flat=True))
        super().handle(*args, **options)
        # One whom the console added meanwhile has an entry already.
        for operator in operators.exclude(pk__in=before):
            if not entries_about(operator).exists():
                record(Event.ADDED_ON_SERVER, operator)
