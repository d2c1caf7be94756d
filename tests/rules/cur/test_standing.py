"""Which bid counts (§50, §72), and where one entered after a complaint ranks (§49c, §71c)."""

from datetime import UTC, datetime, timedelta
from itertools import permutations

from auction_platform.rules.cur.standing import Valid, standing_bids

HELD = {"S1": 40, "S2": 40, "S3": 40}


def at(second):
    return datetime(2027, 3, 18, 10, 30, tzinfo=UTC) + timedelta(seconds=second)


def valid(place, second, name, total=40, replaces_until=None):
    return Valid(place, at(second), name, total, replaces_until)


def ranked(*bids, held=HELD):
    """The standing bids, earliest first. The order in which they were stored must not matter."""
    (outcome,) = {tuple(standing_bids(stored, held).values()) for stored in permutations(bids)}
    return list(outcome)


def test_the_last_valid_bid_replaces_all_before_it():
    assert ranked(valid("S1", 1, "first"), valid("S1", 2, "second"), valid("S1", 3, "third")) == ["third"]


def test_a_bid_replaces_only_its_own_sellers_in_its_own_lot():
    places = [("S1", "year"), ("S1", "quarter"), ("S2", "year")]
    bids = [valid(place, second, f"bid {second}") for second, place in enumerate(places)]
    assert standing_bids(bids, dict.fromkeys(places, 40)) == {
        ("S1", "year"): "bid 0",
        ("S1", "quarter"): "bid 1",
        ("S2", "year"): "bid 2",
    }


def test_a_seller_who_bids_again_ranks_by_the_new_bid():
    assert ranked(valid("S1", 1, "replaced"), valid("S2", 2, "rival"), valid("S1", 3, "new")) == ["rival", "new"]


def test_among_equal_stamps_the_order_of_storing_decides():
    stored = [valid("S1", 1, "replaced"), valid("S2", 1, "rival"), valid("S1", 1, "new")]
    assert list(standing_bids(stored, HELD).values()) == ["rival", "new"]


def test_a_bid_stands_only_while_it_adds_up_to_what_its_seller_holds():
    bids = valid("S1", 1, "too many", total=41), valid("S2", 2, "too few", total=39), valid("S3", 3, "right")
    assert ranked(*bids) == ["right"]
    assert ranked(valid("S1", 1, "holds nothing"), held={}) == []


def test_an_upheld_bid_does_not_replace_a_later_one_unless_the_complaint_asks():
    later = valid("S1", 5, "later")
    assert ranked(valid("S1", 1, "upheld"), later) == ["later"]
    assert ranked(valid("S1", 1, "upheld", replaces_until=at(9)), later) == ["upheld"]


def test_an_upheld_bid_replaces_what_had_arrived_by_the_complaint_and_nothing_after():
    upheld = valid("S1", 1, "upheld", replaces_until=at(9))
    assert ranked(upheld, valid("S1", 9, "with the complaint")) == ["upheld"]
    assert ranked(upheld, valid("S1", 10, "after the complaint")) == ["after the complaint"]


def test_an_upheld_bid_ranks_by_its_arrival_and_not_by_the_complaint():
    upheld = valid("S1", 2, "upheld", replaces_until=at(9))
    others = valid("S2", 1, "earlier rival"), valid("S3", 3, "later rival"), valid("S1", 5, "replaced")
    assert ranked(upheld, *others) == ["earlier rival", "upheld", "later rival"]
