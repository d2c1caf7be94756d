"""The quantities that members sell or buy at the reserve price (§26, §46, §61, §63a)."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TypedDict

from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.grave import may_be_grave
from ...auctions.messaging import notify
from ...auctions.models import LIVE, Decision, Status
from ...auctions.refusals import Invalid, Refused, refuse_if_any, require_status
from ...market.models import Member, Side, User
from ...rules.cur.deadlines import Deadline
from ...rules.cur.procedure import corrections
from ...rules.cur.procedure.declarations import (
    RULE,
    DeclarationAccepted,
    DeclarationCorrected,
    DeclarationRefused,
    Declared,
)
from ...rules.cur.terms import cite
from ...rules.reasons import Reason
from ..models import CurAuction, Declaration, Lot
from .applications import admit_if_absent, enforce, require_good_standing, require_past, require_state
from .corrections import keep_replaced_bid_out, leave_time_to_bid
from .lost_time import give_back_lost_time


def declare(auction: CurAuction, user: User, member: Member, quantities: Iterable[tuple[Lot, str, int]]) -> None:
    """A member's own lots, sides and quantities. They count once the operator accepts them."""
    with changing(auction, user) as change:
        require_status(change.auction, Status.ANNOUNCED, rule=RULE)
        for lot, side, quantity in quantities:
            _receive(change, lot, member, side, quantity, change.now)
        change.only_members = {member.pk}


@may_be_grave
def enter_declaration(
    auction: CurAuction,
    actor: User,
    lot: Lot,
    member: Member,
    side: str,
    quantity: int,
    received_at: datetime,
    waiver: str = "",
) -> None:
    """One that came by e-mail."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED, rule=RULE)
        require_past(change, received_at)
        enforce(change, Deadline.DECLARATION, member, received_at, waiver)
        _accept(change, _receive(change, lot, member, side, quantity, received_at))


class MailedQuantities(TypedDict):
    """One member's e-mail, in JSON's types, since a request for approval keeps it."""

    member: str
    received_at: str
    side: str
    quantities: dict[str, int]  # by contract


@may_be_grave
def enter_declarations(auction: CurAuction, actor: User, mails: list[MailedQuantities], waiver: str = "") -> None:
    """In the order in which they came, and as one step, so that one approval covers them all."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED, rule=RULE)
        lots = {lot.contract: lot for lot in change.auction.lots.all()}
        for mail in sorted(mails, key=lambda mail: datetime.fromisoformat(mail["received_at"])):
            member = Member.objects.get(code=mail["member"])
            received_at = datetime.fromisoformat(mail["received_at"])
            with naming(member.code):
                require_past(change, received_at)
                admit_if_absent(change, member, received_at, waiver)
            for contract, quantity in mail["quantities"].items():
                with naming(f"{member.code}, {contract}"):
                    enforce(change, Deadline.DECLARATION, member, received_at, waiver)
                    _accept(change, _receive(change, lots[contract], member, mail["side"], quantity, received_at))


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Says which of many a refusal is about."""
    try:
        yield
    except Refused as refusal:
        raise Refused(refusal.code, f"{place}: {refusal.message}", refusal.reasons) from None
    except Invalid as invalid:
        raise Invalid(("", f"{place}: {cause}") for _field, cause in invalid.errors) from None


def accept_declaration(auction: CurAuction, actor: User, declaration: Declaration) -> None:
    with changing(auction, actor) as change:
        declaration.refresh_from_db()
        require_state(declaration, Decision.PENDING)
        _accept(change, declaration)


def refuse_declaration(auction: CurAuction, actor: User, declaration: Declaration, reason: str) -> None:
    with changing(auction, actor) as change:
        declaration.refresh_from_db()
        require_state(declaration, Decision.PENDING)
        change.enact(DeclarationRefused(*_described(declaration), reason))
        declaration.state, declaration.refusal = Decision.REFUSED, reason
        declaration.save(update_fields=["state", "refusal"])
        headline = gettext_noop("Your quantity in %(contract)s is refused.")
        notify(change, headline, reason, declaration.member_id, contract=declaration.lot.contract)


@may_be_grave
def correct_declaration(auction: CurAuction, actor: User, lot: Lot, member: Member, quantity: int, reason: str) -> None:
    """The operator mends its own entry of a seller's quantity (§49c)."""
    with changing(auction, actor) as change:
        require_status(change.auction, *LIVE, rule=corrections.RULE)
        give_back_lost_time(change)
        leave_time_to_bid(change)
        if not lot.declarations.filter(member=member, state=Decision.ACCEPTED, quantity__gt=0).exists():
            enforce(change, Deadline.DECLARATION, member, change.now, waiver=reason)  # a new seller, and a late one
        declaration = _receive(change, lot, member, Side.SELL.value, quantity, change.now)
        _accept(change, declaration)
        change.enact(DeclarationCorrected(*_described(declaration), reason))
        keep_replaced_bid_out(change, lot, member)
        headline = gettext_noop("The operator has corrected your quantity in %(contract)s. Check your bid.")
        notify(change, headline, reason, member.pk, contract=lot.contract)
        if change.auction.waiting_for:
            change.wake()


def _described(declaration: Declaration) -> tuple[str, str, str, int]:
    return declaration.lot.contract, declaration.member.code, declaration.side, declaration.quantity


def _receive(
    change: Change[CurAuction], lot: Lot, member: Member, side: str, quantity: int, received_at: datetime
) -> Declaration:
    # These two rest on the member's record, which the journal does not hold.
    require_good_standing(change.auction, member)
    if member.last_resort:
        text = gettext_noop("The CUR's quantities are fixed by the call notice.")
        refuse_if_any("cur_is_in_the_terms", [Reason("cur_is_in_the_terms", cite("8d"), text)])
    change.enact(Declared(lot.contract, member.code, side, quantity, received_at))
    lot.declarations.filter(member=member, state=Decision.PENDING).update(state=Decision.REPLACED)
    return lot.declarations.create(
        member=member,
        side=side,
        quantity=quantity,
        price=lot.reserve_price,
        state=Decision.PENDING,
        received_at=received_at,
    )


def _accept(change: Change[CurAuction], declaration: Declaration) -> None:
    lot, member = declaration.lot, declaration.member
    change.enact(DeclarationAccepted(*_described(declaration)))
    require_good_standing(change.auction, member)
    lot.declarations.filter(member=member, state=Decision.ACCEPTED).update(state=Decision.REPLACED)
    declaration.state, declaration.entered_at = Decision.ACCEPTED, change.now
    declaration.save(update_fields=["state", "entered_at"])
    headline = gettext_noop("Your quantity of %(quantity)s in %(contract)s is entered.")
    notify(change, headline, "", member.pk, contract=lot.contract, quantity=declaration.quantity)
