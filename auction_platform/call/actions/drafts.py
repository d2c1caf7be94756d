"""A call auction's terms: writing them, and freezing them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from ...auctions.changes import Change, changing
from ...auctions.models import Status
from ...auctions.refusals import Invalid, Refused, refuse_if_any, require_status
from ...journal.encoding import optional_time_text
from ...market.models import Member, User
from ...rules.call.clearing import Method
from ...rules.call.procedure.announcing import announcing_faults
from ...rules.prices import optional_price_text
from ...rules.procedure.lifecycle import Drafted
from ...rules.reasons import excerpt
from ..facts import facts_at
from ..models import Book, CallAuction
from .participants import admit

Terms = Mapping[str, Any]
PRICES = ("min_price", "max_price", "reference_price")
FIELDS = (
    "name",
    "occasion",
    "contracts",
    "starts_at",
    "call_seconds",
    "book",
    "method",
    "shows_indicative",
    "notice",
    "for_last_resort",
    "min_quantity",
    "max_quantity",
    "practice",
    "supervised",
    "block",
    "reference_reason",
    *PRICES,
)


def create_draft(terms: Terms, actor: User, **settings: Any) -> CallAuction:
    """What the terms leave out takes the table's default. settings are further columns, which no request can set."""
    auction = CallAuction(kind="call", **{field: terms[field] for field in FIELDS if field in terms}, **settings)
    members = _listed_members(auction, terms.get("members", ()))
    _check(auction)
    with transaction.atomic():
        auction.save()
        with changing(auction, actor) as change:
            change.enact(Drafted(terms_of(change.auction)))
            admit(change, members)
    return change.auction


def revise_draft(auction: CallAuction, terms: Terms, actor: User, seen_revision: int) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.DRAFT)
        if change.auction.revision != seen_revision:
            raise Refused("outdated", _("The draft has been saved since you opened it. Open it again to see it."))
        # Whether it is a practice auction is settled at creation: its journal is already marked.
        for field in terms.keys() & set(FIELDS) - {"practice"}:
            setattr(change.auction, field, terms[field])
        _check(change.auction)
        change.enact(Drafted(terms_of(change.auction)))


def announce(change: Change[CallAuction], waiver: str) -> dict[str, Any]:
    auction = change.auction
    refuse_if_any("not_ready", announcing_faults(facts_at(auction, change.now)))
    if auction.starts_at is None and auction.waiting_for != "start":
        auction.starts_at = change.now
    if not (auction.practice and auction.participants.exists()):
        admit(change, list(Member.objects.exclude(origin=Member.Origin.ROBOT).filter(in_good_standing=True)))
    return terms_of(auction)


def terms_of(auction: CallAuction) -> dict[str, Any]:
    return {
        "model": "call",
        **{field: getattr(auction, field) for field in FIELDS},
        **{field: optional_price_text(getattr(auction, field)) for field in PRICES},
        "starts_at": optional_time_text(auction.starts_at),
    }


def product_faults(contracts: Sequence[str]) -> Iterator[tuple[str, str]]:
    if len(set(contracts)) < len(contracts):
        yield "contracts", _("A strip names each contract once.")


def _listed_members(auction: CallAuction, codes: Sequence[str]) -> list[Member]:
    if codes and not auction.practice:
        raise Invalid([("members", _("Every member may take part in a real auction (§1), so list none."))])
    members = {one.code: one for one in Member.objects.filter(code__in=codes)}
    if unknown := [
        (f"members[{index}]", _("There is no member “%(member)s”.") % {"member": excerpt(code)})
        for index, code in enumerate(codes)
        if code not in members
    ]:
        raise Invalid(unknown)
    return list(members.values())


def _check(auction: CallAuction) -> None:
    if faults := [*product_faults(auction.contracts), *_faults(auction)]:
        raise Invalid(faults)


def _faults(auction: CallAuction) -> Iterator[tuple[str, str]]:
    if auction.min_price is not None and auction.max_price is not None and auction.min_price > auction.max_price:
        yield "max_price", _("The upper limit is below the lower one.")
    if auction.min_quantity > auction.max_quantity:
        yield "max_quantity", _("The upper limit is below the lower one.")
    if not auction.practice and not auction.supervised:
        yield "supervised", _("Only a practice auction may be unsupervised.")
    is_usual = (auction.book, auction.method) == (Book.OPEN, Method.SYMMETRIC)
    if not (auction.practice or is_usual or auction.notice):
        yield "notice", _("An auction is open and symmetric unless a notice says otherwise (Aviso 05/2007 §8-9).")
    if len(auction.contracts) > 1 and auction.method == Method.SYMMETRIC and auction.reference_price is None:
        yield "reference_price", _("A strip needs a reference price from the operator.")
