from decimal import Decimal

import pytest

from auction_platform.rules.cur.bids import Bid, Exit
from auction_platform.rules.cur.clearing import Award, Clearing
from auction_platform.rules.cur.soundness import UnsoundResult, check_result
from auction_platform.rules.cur.terms import Demand, LotTerms, Model, RoundTerms

LOT = LotTerms(Model.CLOCK, Decimal(60), (Demand("CUR", 50, Decimal(60), True),), ())
ROUND = RoundTerms(Model.CLOCK, 1, Decimal(60), Decimal(57))
BIDS = {"A": Bid(30, (Exit(Decimal(58), 10),)), "B": Bid(0, (Exit(Decimal(59), 40),))}


@pytest.mark.parametrize(
    ("price", "sold", "bought", "fault"),
    [
        (59, {"A": 40, "B": 11}, 50, "differ"),
        (58, {"A": 40, "B": 10}, 50, "B sells more"),
        (59, {"A": 41, "B": 9}, 50, "A sells more"),
        (59, {"A": 39, "B": 11}, 50, "less than it offered below"),
        (59, {"A": 40, "Z": 10}, 50, "Z sells more"),
        (59, {"A": 40, "B": 11}, 51, "CUR buys more"),
        (61, {"A": 40, "B": 10}, 50, "outside the round"),
        (None, {"A": 40, "B": 10}, 50, "must be a price"),
    ],
)
def test_the_check_catches_a_wrong_result(price, sold, bought, fault):
    result = Clearing(
        price and Decimal(price), bought, {member: Award(one) for member, one in sold.items()}, {"CUR": Award(bought)}
    )
    with pytest.raises(UnsoundResult, match=fault):
        check_result(LOT, ROUND, BIDS, result)
