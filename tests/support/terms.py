"""Auctions and bids in the API's shapes."""

PHASES = ("initial_information", "submission", "post_validation", "processing", "provisional_results", "final_results")
YEAR, QUARTER = "FPB YR-40", "FPB Q1-40"


def lot(contract=YEAR, *, demand=None, sellers=None, closing_prices=("57.00", "54.00", "51.00"), **fields):
    """demand and sellers map members to quantities; demand may also be the API's list."""
    demand = {"CUR": 50} if demand is None else demand
    sellers = {"S1": 40, "S2": 40} if sellers is None else sellers
    listed = (
        [{"member": member, "quantity": quantity} for member, quantity in demand.items()]
        if isinstance(demand, dict)
        else demand
    )
    return {
        "contract": contract,
        "reserve_price": "60.00",
        "closing_prices": list(closing_prices),
        "demand": listed,
        "sellers": [{"member": member, "quantity": quantity} for member, quantity in sellers.items()],
        **fields,
    }


def terms(*lots, starts_at, seconds, model="clock", **fields):
    lots = list(lots or [lot()])
    return {
        "name": "Sample auction",
        "model": model,
        "starts_at": starts_at.isoformat(),
        "practice": True,
        "supervised": False,
        "phase_seconds": dict(zip(PHASES, seconds, strict=True)),
        "lots": lots if model == "clock" else [{**one, "closing_prices": []} for one in lots],
        **fields,
    }


def bid(closing_quantity=0, exits=None, *, contract=YEAR, round=1):
    """exits maps prices to quantities."""
    listed = [{"price": price, "quantity": quantity} for price, quantity in (exits or {}).items()]
    return {"contract": contract, "round": round, "closing_quantity": closing_quantity, "exits": listed}
