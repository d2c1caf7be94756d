"""Writing a draft's terms. The API and the console both pass what DraftSerializer has read."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from ...auctions.changes import Change, changing
from ...auctions.models import Decision, Participant, Status
from ...auctions.refusals import Invalid, Refused, require_status
from ...journal.encoding import optional_time_text
from ...market.models import Member, Side, TradingAccount, User
from ...market.wording import cited
from ...rules.contracts import parse_contract
from ...rules.cur.groups import GroupLimit, group_faults
from ...rules.cur.terms import Demand, LotTerms, Model, Seller, contract_faults, plan_faults, terms_faults
from ...rules.limits import MAX_MEMBERS
from ...rules.prices import price_text
from ...rules.procedure.lifecycle import Drafted
from ...rules.reasons import excerpt
from ..models import CurAuction, Declaration, Lot, MemberLimit
from ..positions import accepted_declarations, limit_for

Terms = Mapping[str, Any]
OWN_FIELDS = ("name", "model", "starts_at", "supervised", "phase_seconds", "band_bounds", "conditions", "allows_plans")
# Left out, an auction runs as it did before the term existed.
OPTIONAL_TERMS: dict[str, Any] = {
    "blind_validation": False,
    "second_operator": False,
    "regulator_validates": False,
    "backup_bids": False,
    "publish_at": None,
    "group_limits": (),
}


def create_draft(terms: Terms, actor: User, private_to: User | None = None) -> CurAuction:
    members = _checked(terms)
    with transaction.atomic():
        own = {field: terms[field] for field in OWN_FIELDS}
        auction = CurAuction.objects.create(kind="cur", practice=terms["practice"], private_to=private_to, **own)
        with changing(auction, actor) as change:
            _write(change, terms, members)
    return change.auction


def revise_draft(auction: CurAuction, terms: Terms, actor: User, seen_revision: int) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.DRAFT)
        if change.auction.revision != seen_revision:
            raise Refused("outdated", _("The draft has been saved since you opened it. Open it again to see it."))
        # Whether it is a practice auction is settled at creation: its journal is already marked.
        terms = {**terms, "practice": change.auction.practice}
        members = _checked(terms)
        change.auction.lots.all().delete()
        change.auction.participants.all().delete()
        _write(change, terms, members)


def draft_terms(auction: CurAuction) -> dict[str, Any]:
    """The terms in the shape that creates them."""
    lots = {
        lot.pk: {
            "contract": lot.contract,
            "reserve_price": price_text(lot.reserve_price),
            "closing_prices": lot.closing_prices,
            "seller_limit": lot.seller_limit,
            "buyer_limit": lot.buyer_limit,
            "demand": [],
            "sellers": [],
            "limits": [],
        }
        for lot in auction.lots.all()
    }
    for one in accepted_declarations(auction).select_related("member"):
        entry = {"member": one.member.code, "quantity": one.quantity}
        if one.side == Side.SELL:
            lots[one.lot_id]["sellers"].append(entry)
        else:
            lots[one.lot_id]["demand"].append({**entry, "price": price_text(one.price)})
    for limit in MemberLimit.objects.filter(lot__auction=auction).select_related("member").order_by("pk"):
        lots[limit.lot_id]["limits"].append({"member": limit.member.code, "quantity": limit.quantity})
    return {
        **{field: getattr(auction, field) for field in (*OWN_FIELDS, *OPTIONAL_TERMS, "practice", "admits_suppliers")},
        "starts_at": optional_time_text(auction.starts_at),
        "publish_at": optional_time_text(auction.publish_at),
        "group_limits": list(auction.group_limits),
        "lots": list(lots.values()),
    }


def terms_to_copy(auction: CurAuction) -> dict[str, Any]:
    """Members declare anew for each real auction (§46), and the regulator gives its closing prices anew (§34b)."""
    terms = draft_terms(auction)
    if not auction.practice:
        the_cur = {*Member.objects.filter(last_resort=True).values_list("code", flat=True)}
        for lot in terms["lots"]:
            lot.update(demand=[one for one in lot["demand"] if one["member"] in the_cur], sellers=[], closing_prices=[])
    return {**terms, "name": _("Copy of %(name)s") % terms, "starts_at": None, "publish_at": None}


def _mentions(terms: Terms) -> Iterator[tuple[str, str]]:
    for number, lot in enumerate(terms["lots"]):
        for part in ("demand", "sellers", "limits"):
            for index, entry in enumerate(lot[part]):
                yield f"lots[{number}].{part}[{index}].member", entry["member"]
    for number, group in enumerate(terms.get("group_limits", ())):
        for index, member in enumerate(group["members"]):
            yield f"group_limits[{number}].members[{index}]", member


def _checked(terms: Terms) -> dict[str, Member]:
    """The members named, by code, once nothing in the terms is impossible."""
    codes = {code for _path, code in _mentions(terms)}
    if len(codes) > MAX_MEMBERS:
        raise Invalid([("lots", _("An auction can have at most %(most)s members.") % {"most": MAX_MEMBERS})])
    known = Member.objects.all() if terms["practice"] else Member.objects.exclude(origin=Member.Origin.ROBOT)
    members = known.in_bulk(codes, field_name="code")
    unknown = _("There is no member with the code “%(code)s”.")
    errors = [(path, unknown % {"code": excerpt(code)}) for path, code in _mentions(terms) if code not in members]
    if errors := errors or list(_faults(terms, members)):
        raise Invalid(errors)
    return members


def _faults(terms: Terms, members: Mapping[str, Member]) -> Iterator[tuple[str, str]]:
    if not terms["supervised"] and not terms["practice"]:
        yield "supervised", _("Only a practice auction may be unsupervised.")
    if terms.get("publish_at") and terms["starts_at"] and terms["publish_at"] <= terms["starts_at"]:
        yield "publish_at", _("This must be after the start.")
    sales = {
        (lot["contract"], seller["member"]): seller["quantity"] for lot in terms["lots"] for seller in lot["sellers"]
    }
    for fault in group_faults(map(GroupLimit.from_json, terms.get("group_limits", ())), sales):
        yield "group_limits", cited(fault)
    model, contracts = Model(terms["model"]), set()
    for number, lot in enumerate(terms["lots"]):
        path = f"lots[{number}]"
        if lot["contract"] in contracts:
            yield f"{path}.contract", _("Another lot has this contract.")
        contracts.add(lot["contract"])
        for fault in (
            *contract_faults(parse_contract(lot["contract"])),
            *plan_faults(model, lot["reserve_price"], lot["closing_prices"]),
            *terms_faults(_lot_terms(model, lot, members)),
        ):
            yield f"{path}.{fault.field}", cited(fault)
        for index, entry in enumerate(lot["demand"]):
            if terms.get("admits_suppliers") is False and not members[entry["member"]].last_resort:
                yield f"{path}.demand[{index}].member", _("These terms admit no buyer but the CUR (§12).")


def _own_limits(lot: Terms) -> dict[str, int]:
    limits = [(entry["member"], entry["quantity"]) for entry in lot["limits"]]
    limits += [
        (one["member"], one["limit"]) for one in (*lot["demand"], *lot["sellers"]) if one.get("limit") is not None
    ]
    return dict(sorted(limits, key=lambda limit: -limit[1]))  # of two for one member, the lower


def _lot_terms(model: Model, lot: Terms, members: Mapping[str, Member]) -> LotTerms:
    row, limits = Lot(seller_limit=lot["seller_limit"], buyer_limit=lot["buyer_limit"]), _own_limits(lot)
    demand = tuple(
        Demand(
            entry["member"],
            entry["quantity"],
            entry.get("price", lot["reserve_price"]),
            members[entry["member"]].last_resort,
            limit_for(row, Side.BUY, limits.get(entry["member"]), members[entry["member"]].last_resort),
        )
        for entry in lot["demand"]
    )
    sellers = tuple(
        Seller(entry["member"], entry["quantity"], limit_for(row, Side.SELL, limits.get(entry["member"])))
        for entry in lot["sellers"]
    )
    return LotTerms(model, lot["reserve_price"], demand, sellers)


def _write(change: Change[CurAuction], terms: Terms, members: Mapping[str, Member]) -> None:
    auction = change.auction
    for field in OWN_FIELDS:
        setattr(auction, field, terms[field])
    for field, left_out in OPTIONAL_TERMS.items():
        setattr(auction, field, terms.get(field, left_out))
    buyers = (members[entry["member"]] for lot in terms["lots"] for entry in lot["demand"])
    auction.admits_suppliers = terms.get("admits_suppliers") or any(not buyer.last_resort for buyer in buyers)
    declarations = [one for lot in terms["lots"] for one in _write_lot(change, lot, members)]
    Declaration.objects.bulk_create(declarations)
    accounts = dict(TradingAccount.objects.filter(is_default=True).values_list("member", "pk"))
    Participant.objects.bulk_create(
        Participant(
            auction=auction,
            member_id=one,
            account_id=accounts.get(one),
            state=Decision.ACCEPTED,
            received_at=change.now,
        )
        for one in {declaration.member_id for declaration in declarations}
    )
    change.enact(Drafted(draft_terms(auction)))


def _write_lot(change: Change[CurAuction], terms: Terms, members: Mapping[str, Member]) -> list[Declaration]:
    read = _lot_terms(change.auction.rules_model, terms, members)
    of_the_cur = [entry for entry in read.demand if entry.last_resort]
    lot = change.auction.lots.create(
        **{field: terms[field] for field in ("contract", "reserve_price", "seller_limit", "buyer_limit")},
        closing_prices=[price_text(price) for price in terms["closing_prices"]],
        notice_quantity=sum(entry.quantity for entry in of_the_cur if entry.price == read.reserve_price),
        step_quantity=sum(entry.quantity for entry in of_the_cur if entry.price < read.reserve_price),
    )
    MemberLimit.objects.bulk_create(
        MemberLimit(lot=lot, member=members[code], quantity=limit) for code, limit in _own_limits(terms).items()
    )
    entries = [(Side.BUY, entry.member, entry.quantity, entry.price) for entry in read.demand]
    entries += [(Side.SELL, seller.member, seller.quantity, read.reserve_price) for seller in read.sellers]
    entered = {"state": Decision.ACCEPTED, "received_at": change.now, "entered_at": change.now}
    return [
        Declaration(lot=lot, member=members[code], side=side, quantity=quantity, price=price, **entered)
        for side, code, quantity, price in entries
    ]
