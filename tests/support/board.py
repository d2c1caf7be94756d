"""A sample auction of several lots, played into its second round."""

from tests.support.desk import HOUR, SETTLING_SECONDS, announce, leap
from tests.support.terms import lot

PRICES = {
    "FPB Q1-{year}": ("71.00", "68.00", "65.00", "62.00"),
    "FPB Q2-{year}": ("57.00", "54.00", "51.00", "48.00"),
    "FPB Q3-{year}": ("64.00", "61.00", "58.00", "55.00"),
    "FPB Q4-{year}": ("69.50", "66.00", "63.00", "60.00"),
    "FPB YR-{year}": ("63.00", "60.00", "57.00", "54.00"),
    "FPB M Apr-{year}": ("57.00", "54.00", "51.00", "48.00"),
}


def six_lots(year=40):
    """S1 and S2 have 40 in each, and the demand differs."""
    lots = []
    for (contract, (reserve, *closing)), demand in zip(PRICES.items(), (50, 60, 70, 45, 55, 50), strict=True):
        terms = {"demand": {"CUR": demand}, "reserve_price": reserve, "closing_prices": closing}
        lots.append(lot(contract.format(year=year), **terms))
    return lots


def plan(run, who, contract, curve, automatic=True):
    steps = [{"price": price, "quantity": quantity} for price, quantity in curve.items()]
    answer = run.post(who, "plans", {"contract": contract, "steps": steps, "automatic": automatic})
    assert answer.ok, answer.text


def before_round_two(site, lots, curves, submission=3, **terms):
    """Plans play round 1. curves gives a member's in a lot, and where there is none it keeps all."""
    run = announce(site, *lots, seconds=(HOUR, submission, 0, 0, 0, 0), allows_plans=True, **terms)
    for offered in lots:
        for seller in offered["sellers"]:
            who, contract = seller["member"], offered["contract"]
            plan(run, who, contract, curves.get((who, contract), {"40.00": 40}))
    run.until("initial_information")
    leap(run, seconds_short=SETTLING_SECONDS)
    run.until("initial_information", 2)
    return run


def hold_open(run):
    """Leap to a short submission phase, and make it long."""
    leap(run, seconds_short=SETTLING_SECONDS)
    run.until("submission")
    assert run.post("operator", "extend", {"reason": "Sample reason", "seconds": 600}).ok
