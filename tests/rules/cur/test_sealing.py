"""The operator and the regulator read a bid only once no bid can answer it."""

import pytest

from auction_platform.rules.cur.sealing import is_sealed

CASES = {
    "while its round takes bids": (2, 2, 1, True),
    "once its round has closed": (2, 2, 2, False),
    "in a later round": (1, 1, 3, False),
    "sent too early, when the round that it came in has closed": (3, 2, 2, True),
    "sent too early, when the round that it names has closed": (3, 2, 3, False),
    "naming a closed round, while the round that it came in takes bids": (1, 2, 1, True),
    "naming a closed round, when the round that it came in has closed": (1, 2, 2, False),
    "sent before the first round, naming none": (0, 0, 0, True),
    "sent before the first round, when that has closed": (0, 0, 1, False),
}


@pytest.mark.parametrize(("named", "during", "closed", "sealed"), CASES.values(), ids=CASES)
def test_a_bid_is_sealed_until_every_round_that_it_tells_of_has_closed(named, during, closed, sealed):
    assert is_sealed(named, during, closed, auction_has_ended=False) is sealed


@pytest.mark.parametrize(("named", "during", "closed"), [(2, 2, 1), (9, 2, 2), (0, 0, 0)])
def test_the_end_of_the_auction_unseals_every_bid(named, during, closed):
    assert is_sealed(named, during, closed, auction_has_ended=True) is False
