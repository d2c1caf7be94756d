"""§8 read word for word, one contract at a time. It shares no code with the engine."""


def twin(orders, method, anchor):
    """Returns the price and the fills."""

    def buying(price):
        return sum(o.quantity for o in orders if o.side == "buy" and o.price >= price)

    def selling(price):
        return sum(o.quantity for o in orders if o.side == "sell" and o.price <= price)

    executed = {o.price: min(buying(o.price), selling(o.price)) for o in orders}
    if not any(executed.values()):
        return None, {}
    tied = [price for price in executed if executed[price] == max(executed.values())]
    imbalance = {price: buying(price) - selling(price) for price in tied}
    least = [price for price in tied if all(abs(imbalance[price]) <= abs(other) for other in imbalance.values())]
    positive, negative = [p for p in least if imbalance[p] > 0], [p for p in least if imbalance[p] < 0]
    if method != "symmetric":
        price = min(tied) if method == "lowest" else max(tied)
    elif len(least) == 1 or positive == least:
        price = max(least)
    elif negative == least:
        price = min(least)
    else:
        ends = (max(positive), min(negative)) if positive else (min(least), max(least))
        price = anchor if ends[0] <= anchor <= ends[1] else min(ends, key=lambda end: abs(end - anchor))

    def units(side, sign):
        queue = [
            (sign * o.price, time, o.id) for time, o in enumerate(orders) if o.side == side for _ in range(o.quantity)
        ]
        return [name for limit, _, name in sorted(queue) if limit <= sign * price]

    matched = [name for pair in zip(units("buy", -1), units("sell", 1), strict=False) for name in pair]
    return price, {name: matched.count(name) for name in matched}
