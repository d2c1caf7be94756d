"""The demo's sample members and their sign-ins."""

import json
import secrets
from pathlib import Path
from typing import Any

from django.db import transaction

from ..journal.private_files import replace_private_file
from ..market.models import ApiToken, Member, Role, TradingAccount, User
from ..rules.cur.terms import Model
from .auctions import set_up_practice

MEMBERS = {
    "CUR": "Sample last-resort supplier",
    **{f"R{number}": f"Sample supplier {number}" for number in (1, 2)},
    **{f"S{number}": f"Sample seller {number}" for number in range(1, 10)},
}
NEWCOMER = "s1"
PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another


def is_demo_database() -> bool:
    return Member.objects.filter(origin=Member.Origin.SAMPLE).exists()


@transaction.atomic
def fill_demo(accounts_file: Path) -> None:
    accounts = [_account("operator", Role.OPERATOR), _account("regulator", Role.REGULATOR)]
    for code, name in MEMBERS.items():
        member = Member.objects.create(
            code=code, name=name, last_resort=code == "CUR", took_part_before=True, origin=Member.Origin.SAMPLE
        )
        TradingAccount.objects.create(member=member, code=f"{code}-SAMPLE", is_default=True)
        accounts.append(_account(code.lower(), Role.TRADER, member))
    set_up_practice(User.objects.get(username=NEWCOMER), Model.CLOCK, name="Demo")  # a word of all three languages
    replace_private_file(accounts_file, json.dumps(accounts, indent=1).encode())


def _account(username: str, role: Role, member: Member | None = None) -> dict[str, Any]:
    password = "-".join("".join(secrets.choice(PASSWORD_LETTERS) for _ in range(4)) for _ in range(3))
    user = User.objects.create_user(username, password=password, role=role, member=member)
    token = ApiToken.issue(user, "Demo")
    return {
        "username": username,
        "password": password,
        "token": token,
        "role": role.value,
        "member": member and member.code,
    }
