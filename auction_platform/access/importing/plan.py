"""What a table would add to the site. It changes nothing that is there: a cell that says otherwise is a fault."""

from dataclasses import dataclass, field

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ...journal.encoding import sha256
from ...market.models import Member, Role, TradingAccount, User
from ...market.spreadsheets.grid import Fault, Unreadable, tidy
from .. import approvals, grants
from ..models import Approval
from ..stakes import auctions_at_stake
from .columns import VIEW_ONLY
from .table import Row, Table, read_table

MEMBER_TEXTS = ("name", "eic", "lei", "telephone")
MEMBER_FLAGS = ("last_resort", "took_part_before")
# Storing is one transaction, for which bids could have to wait, and each user needs an approval of its own.
MOST_ADDITIONS_DURING_AN_AUCTION = 40


@dataclass
class Plan:
    """Its rows are not saved yet."""

    members: list[Member] = field(default_factory=list)
    accounts: list[TradingAccount] = field(default_factory=list)
    users: list[User] = field(default_factory=list)
    already_asked_for: list[str] = field(default_factory=list)
    not_read: list[str] = field(default_factory=list)

    @property
    def additions(self) -> int:
        return len(self.members) + len(self.accounts) + len(self.users)

    @property
    def digest(self) -> str:
        """Of one file, this tells whether the site has changed since the preview."""
        members = [member.code for member in self.members]
        accounts = [(account.code, account.is_default) for account in self.accounts]
        return sha256(repr((members, accounts, [(user.username, user.language) for user in self.users])))


def plan_import(content: bytes) -> Plan:
    table = read_table(content)
    planner = _Planner(table)
    for row in table.rows:
        planner.take(row)
    if table.faults:
        raise Unreadable(*sorted(table.faults, key=lambda fault: (fault.row or 0, fault.column or 0)))
    if planner.plan.additions > MOST_ADDITIONS_DURING_AN_AUCTION and auctions_at_stake(None):
        cause = _("Until the real auction ends, one file may add at most %(most)s members, accounts and users.")
        raise Unreadable(Fault(cause % {"most": MOST_ADDITIONS_DURING_AN_AUCTION}))
    return planner.plan


class _Planner:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.plan = Plan(not_read=table.not_read)
        self.members = {member.code.casefold(): member for member in Member.objects.all()}
        self.accounts = {account.code.casefold(): account for account in TradingAccount.objects.select_related()}
        self.users = {user.username.casefold(): user for user in User.objects.select_related("member")}
        self.with_an_account = {account.member.code for account in self.accounts.values()}
        requests = approvals.waiting(Approval.objects.filter(matter=grants.MATTER))
        self.asked_for = {request.about.casefold() for request in requests}

    def take(self, row: Row) -> None:
        if "code" in row.wrong:
            return
        member = self._member(row)
        if "account" in row.values and member:
            self._account(row, member)
        if "username" in row.values and "role" not in row.wrong:
            self._user(row, member)
        self._require(row, "code", because_of=(*MEMBER_TEXTS, "account"))
        self._require(row, "account", because_of=("settlement",))
        self._require(row, "username", because_of=("email", "role"))

    def _member(self, row: Row) -> Member | None:
        if "code" not in row.values:
            return None
        code = row.values["code"]
        given: dict[str, object] = {column: row.values[column] for column in MEMBER_TEXTS if column in row.values}
        given |= {column: row.values[column] == "yes" for column in MEMBER_FLAGS if column in row.values}
        if member := self.members.get(code.casefold()):
            if member.origin == Member.Origin.ROBOT:
                self.table.refuse(row.number, "code", _("Another member has this code."))
            for column, value in given.items():
                self._compare(row, column, value, getattr(member, column), member)
            return member
        self._require(row, "name", because_of=("code",))
        member = self.members[code.casefold()] = Member(code=code, **given)
        self.plan.members.append(member)
        return member

    def _account(self, row: Row, member: Member) -> None:
        code, settlement = row.values["account"], row.values.get("settlement")
        if account := self.accounts.get(code.casefold()):
            if account.member.code != member.code:
                cause = _("This account belongs to %(member)s.") % {"member": account.member.code}
                self.table.refuse(row.number, "account", cause)
            self._compare(row, "settlement", settlement, account.settlement, account)
            return
        account = TradingAccount(member=member, code=code, is_default=member.code not in self.with_an_account)
        account.settlement = settlement or TradingAccount.Settlement.FINANCIAL
        self.accounts[code.casefold()] = account
        self.with_an_account.add(member.code)
        self.plan.accounts.append(account)

    def _user(self, row: Row, member: Member | None) -> None:
        role = row.values.get("role", Role.TRADER)
        wanted = User(username=row.values["username"], email=row.values.get("email", ""), member=member)
        wanted.view_only = role == VIEW_ONLY
        wanted.language = row.values.get("language") or get_language() or wanted.language
        if not wanted.view_only:
            wanted.role = role
        if wanted.is_trader != (member is not None):
            cause = _("A trader belongs to a member. An operator or a regulator does not.")
            self.table.refuse(row.number, "role", cause)
        elif user := self.users.get(wanted.username.casefold()):
            self._compare_user(row, wanted, user)
        elif wanted.username.casefold() in self.asked_for:
            self.plan.already_asked_for.append(wanted.username)
        else:
            self.users[wanted.username.casefold()] = wanted
            self.plan.users.append(wanted)

    def _compare_user(self, row: Row, wanted: User, user: User) -> None:
        if str(wanted.member) != str(user.member):
            self.table.refuse(row.number, "username", _("Another user has this username."))
            return
        self._compare(row, "role", (wanted.role, wanted.view_only), (user.role, user.view_only), user)
        self._compare(row, "email", wanted.email.casefold(), user.email.casefold(), user)

    def _compare(
        self, row: Row, column: str, given: object, known: object, owner: Member | TradingAccount | User
    ) -> None:
        if isinstance(known, str):
            known = tidy(known)
        if column not in row.values or given == known:
            return
        cause = _("This differs from the first row that names %(name)s.")
        if owner.pk:
            cause = _(
                "This differs from what the site has for %(name)s. An import only adds: change it in the console."
            )
        self.table.refuse(row.number, column, cause % {"name": owner})

    def _require(self, row: Row, column: str, because_of: tuple[str, ...]) -> None:
        if not row.has(column) and any(map(row.has, because_of)):
            self.table.refuse(row.number, column, _("This row needs a value here."))
