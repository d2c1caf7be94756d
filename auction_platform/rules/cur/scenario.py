"""A CUR auction of one lot, written down as JSON and played from its first round."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ..document import BadDocument, Node
from ..limits import MAX_MEMBERS, MAX_ROUNDS
from ..prices import ZERO, optional_price_text, price_text
from ..reasons import Reason
from .bids import Bid, Exit, bid_faults
from .clearing import Clearing
from .rounds import process_round
from .terms import (
    Demand,
    LotTerms,
    Model,
    RoundTerms,
    Seller,
    closing_price_faults,
    first_holdings,
    seller_cap,
    terms_faults,
)


def play(scenario: Node) -> dict[str, Any]:
    lot = _read_terms(scenario.with_keys("model", "reserve_price", "demand", "sellers", "rounds"))
    whole_demand = lot.whole_demand
    caps = {seller.member: seller_cap(whole_demand, seller.limit) for seller in lot.sellers}
    holdings, opening_price = first_holdings(lot.sellers), lot.reserve_price
    clearing: Clearing | None = None
    rounds = []
    for number, node in enumerate(scenario["rounds"].items(MAX_ROUNDS), start=1):
        if clearing:
            raise node.refuse(f"the auction ended in round {number - 1}, so no round can follow")
        node.with_keys("closing_price", "bids")
        terms = RoundTerms(lot.model, number, opening_price, _read_closing_price(node, lot.model, opening_price))
        valid, rejected = _judge_bids(node["bids"], terms, holdings, caps)
        result = process_round(lot, terms, holdings, valid)
        rounds.append(
            {
                "number": number,
                "opening_price": price_text(terms.opening_price),
                "closing_price": price_text(terms.closing_price),
                "closing_quantity": result.closing_quantity,
                "excess": result.excess,
                "rejected": rejected,
            }
        )
        holdings, opening_price, clearing = result.holdings, terms.closing_price, result.clearing
    outcome = clearing or Clearing(None, 0, {}, {})
    return {
        "status": clearing.status if clearing else "open",
        "price": optional_price_text(outcome.price),
        "quantity": outcome.quantity,
        "sold": outcome.sold,
        "bought": outcome.bought,
        "rounds": rounds,
    }


def _judge_bids(
    nodes: Node, terms: RoundTerms, holdings: dict[str, int], caps: dict[str, int]
) -> tuple[dict[str, Bid], list[dict[str, Any]]]:
    valid: dict[str, Bid] = {}
    rejected = []
    for position, node in enumerate(nodes.items(), start=1):
        member, bid = node.with_keys("member", "closing_quantity", "exits")["member"].name(), _read_bid(node)
        held = holdings.get(member, 0) if member in caps else None
        if reasons := bid_faults(bid, terms, held, caps.get(member, 0)):
            rejected.append({"bid": position, "reasons": [reason.as_json() for reason in reasons]})
        else:
            valid.pop(member, None)  # §50: a replaced bid gives up its time.
            valid[member] = bid
    return valid, rejected


def _read_bid(node: Node) -> Bid:
    closing_quantity, exits = node.get("closing_quantity"), node.get("exits")
    return Bid(
        closing_quantity.quantity() if closing_quantity else 0,
        tuple(
            Exit(exit.with_keys("price", "quantity")["price"].price(on_tick=False), exit["quantity"].quantity())
            for exit in (exits.items() if exits else ())
        ),
    )


def _read_closing_price(node: Node, model: Model, opening_price: Decimal) -> Decimal:
    if model is Model.SINGLE_ROUND:
        if (given := node.get("closing_price")) and given.price() != ZERO:
            raise given.refuse("a single round closes at 0.00 (Circular 01/2019 §60)")
        return ZERO
    price = node["closing_price"].price()
    _refuse_first(node, closing_price_faults(opening_price, price, "closing_price"))
    return price


def _read_terms(scenario: Node) -> LotTerms:
    reserve_price = scenario["reserve_price"].price()
    buyers = [node.with_keys("member", "quantity", "price", "last_resort") for node in scenario["demand"].items()]
    last_resort = {node["member"].name() for node in buyers if (flag := node.get("last_resort")) and flag.flag()}
    demand = tuple(
        Demand(
            node["member"].name(),
            node["quantity"].quantity(),
            price.price() if (price := node.get("price")) else reserve_price,
            node["member"].name() in last_resort,
        )
        for node in buyers
    )
    sellers = tuple(
        Seller(
            node.with_keys("member", "quantity", "limit")["member"].name(),
            node["quantity"].quantity(),
            limit.quantity() if (limit := node.get("limit")) else None,
        )
        for node in scenario["sellers"].items(MAX_MEMBERS)
    )
    # The CUR is not counted, so that a lot can have as many sellers as the limit.
    if len(sellers) + len({entry.member for entry in demand}) - 1 > MAX_MEMBERS:
        raise scenario["demand"].refuse(f"with the sellers, it passes the limit of {MAX_MEMBERS:,} members")
    lot = LotTerms(Model(scenario["model"].value), reserve_price, demand, sellers)
    _refuse_first(scenario, terms_faults(lot))
    return lot


def _refuse_first(node: Node, faults: Iterable[Reason]) -> None:
    for fault in faults:
        raise BadDocument(node.place_of(fault.field), f"{fault.message} ({fault.rule})")
