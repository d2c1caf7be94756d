"""The circular done the slow way: every tick is tried, and contracts are handed out one at a time.

It shares no code with the engine. Prices are whole cents.
"""

from fractions import Fraction


def cents(price):
    return Fraction(price) * 100


def text(price):
    return f"{int(price) // 100}.{int(price) % 100:02}"


def is_valid(bid, held, opening, closing, single):
    prices = [cents(exit["price"]) for exit in bid["exits"]]
    return (
        held > 0
        and bid["closing_quantity"] >= 0
        and all(exit["quantity"] >= 1 for exit in bid["exits"])
        and bid["closing_quantity"] + sum(exit["quantity"] for exit in bid["exits"]) == held
        and all(price.denominator == 1 and price <= opening for price in prices)
        and all(price >= closing if single else price > closing for price in prices)
        and len(set(prices)) == len(prices)
        and sum(price not in (opening, closing) for price in prices) <= (10 if single else 3)
    )


def contracts_offered(bid, opening, closing, single):
    """One price for each contract."""
    each = [closing] * bid["closing_quantity"]
    for exit in bid["exits"]:
        each += [cents(exit["price"])] * exit["quantity"]
    return [opening if single and price == 0 else price for price in each]


def hand_out(available, claims):
    """claims maps each member to its quantity, earliest first."""
    total = sum(claims.values())
    given = {member: min(claim, int(Fraction(claim, total) * available)) for member, claim in claims.items()}
    queue = list(claims)
    while sum(given.values()) < min(available, total):
        smallest = min(claims[member] for member in queue)
        first = next(member for member in queue if claims[member] == smallest)
        given[first] += 1
        queue.remove(first)
    return given


def clear(offers, demand, reserve, opening, closing):
    def executed(price):
        supply = sum(one <= price for each in offers.values() for one in each)
        return min(supply, sum(entry["quantity"] for entry in demand if entry["limit"] >= price))

    most = max(executed(price) for price in range(int(closing), int(opening) + 1))
    if most == 0:
        return {"status": "no_trade", "price": None, "quantity": 0, "sold": {}, "bought": {}}
    price = next(price for price in range(int(closing), int(opening) + 1) if executed(price) == most)
    sold = {member: sum(one < price or one == closing for one in each) for member, each in offers.items()}
    claims = {member: each.count(price) for member, each in offers.items() if price in each and price != closing}
    for member, share in hand_out(most - sum(sold.values()), claims).items():
        sold[member] += share
    wanted = [entry for entry in demand if entry["limit"] >= price]
    first = [entry for entry in wanted if entry.get("last_resort") and entry["limit"] == reserve]
    others = [entry for entry in wanted if not entry.get("last_resort")]
    steps = [[entry] for entry in wanted if entry["limit"] < reserve]
    bought = {}
    for tier in (first, others, *steps):
        for member, share in hand_out(
            most - sum(bought.values()), {one["member"]: one["quantity"] for one in tier}
        ).items():
            bought[member] = bought.get(member, 0) + share
    sold, bought = ({member: quantity for member, quantity in side.items() if quantity} for side in (sold, bought))
    return {"status": "cleared", "price": text(price), "quantity": most, "sold": sold, "bought": bought}


def play(scenario):
    """The result, each round's excess and rejected positions, and what the sellers still hold."""
    single, reserve = scenario["model"] == "single_round", cents(scenario["reserve_price"])
    demand = [
        {**entry, "limit": cents(entry["price"]) if "price" in entry else reserve} for entry in scenario["demand"]
    ]
    held = {seller["member"]: seller["quantity"] for seller in scenario["sellers"]}
    opening, rounds = reserve, []
    for number, round in enumerate(scenario["rounds"], start=1):
        closing = 0 if single else cents(round["closing_price"])
        judged = [(bid, is_valid(bid, held.get(bid["member"], 0), opening, closing, single)) for bid in round["bids"]]
        valid = [bid for bid, passes in judged if passes]
        last = [
            bid
            for index, bid in enumerate(valid)
            if all(later["member"] != bid["member"] for later in valid[index + 1 :])
        ]
        offers = {bid["member"]: contracts_offered(bid, opening, closing, single) for bid in last}
        if number > 1:
            offers |= {member: [opening] * quantity for member, quantity in held.items() if member not in offers}
        held = {member: each.count(closing) for member, each in offers.items()}
        excess = sum(held.values()) - sum(entry["quantity"] for entry in demand if entry["limit"] >= closing)
        rounds.append((excess, [position for position, (_, passes) in enumerate(judged, start=1) if not passes]))
        if excess <= 0:
            return clear(offers, demand, reserve, opening, closing), rounds, held
        opening = closing
    return {"status": "open", "price": None, "quantity": 0, "sold": {}, "bought": {}}, rounds, held
