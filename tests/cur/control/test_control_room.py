"""Who needs the operator, what it is offered, and the help with the next price."""

import re

import pytest

from auction_platform.access.models import SignIn
from auction_platform.auctions.models import Message
from auction_platform.market.models import Member
from tests.support.terms import YEAR, lot
from tests.support.world import errors


def room(run, who="operator"):
    return run.world.browser(who).get(f"/auctions/{run.id}/", follow=True)


def offered(run, who="operator"):
    found = room(run, who).context["offered"]
    return [[offer.label for offer in offers] for offers in (found.next, found.quick, found.more)]


def test_those_without_a_valid_bid_come_first_with_their_telephone(world):
    Member.objects.filter(code="S4").update(telephone="+351 000 000 004")
    run = world.open(lot(sellers={"S1": 40, "S2": 40, "S3": 40, "S4": 40}))
    run.bid("S1", 0, {"58.37": 40}), run.bid("S2", 40), run.bid("S3", 41)
    page = room(run)
    rows = [(row.participant["member"], row.cells[0].state) for row in page.context["grid"].rows]
    assert rows == [("S3", "rejected"), ("S4", "missing"), ("S1", "in"), ("S2", "in")]
    assert 'href="tel:+351000000004"' in page.text
    assert "58.37" not in page.text


def test_a_crowd_is_cut_short_and_counted(world):
    for number in range(5, 61):
        world.add_member(f"S{number}")
    run = world.open(lot(sellers={f"S{number}": 1 for number in range(1, 61)}))
    run.bid("S1", 1)
    assert "Sellers not shown: 10, of whom 9 lack a bid." in room(run).text
    every = world.browser("operator").get(f"{room(run).request['PATH_INFO']}?sellers=all")
    assert len(every.context["grid"].rows) == 60


def test_a_message_stands_until_it_is_answered_or_put_aside(world):
    run = world.open()
    run.do("S1", "send-message", text="We cannot submit <b>").do("S2", "send-message", text="Nor can we")
    run.do("operator", "send-message", text="To everyone")
    assert run.view("operator")["needs"] == 2
    assert "We cannot submit &lt;b&gt;" in re.search(r'id="needs".*id="grid"', room(run).text, re.S)[0]
    run.do("operator", "send-message", to=world.users["S1"].member_id, text="We are on it")
    assert [message.text for message, _token in room(run).context["unanswered"]] == ["Nor can we"]
    told = run.view("S2")
    run.do("operator", "put-message-aside", Message.objects.get(text="Nor can we").pk)
    assert (run.view("operator")["needs"], run.view("S2")) == (0, told)


def test_only_what_is_possible_now_is_offered(world):
    run = world.open(lot(closing_prices=["57.00"]), supervised=True, backup_bids=True)
    run.bid("S1", 40), run.bid("S2", 40)
    next_thing, quick, more = offered(run)
    assert (next_thing, quick, "Enter a backup bid" in more) == ([], ["Extend", "Suspend"], True)
    assert offered(run, "regulator")[:2] == [[], []]
    run.do("operator", "suspend", ready_reason="A technical fault is being looked into.")
    assert run.view("S1")["stop_reason"] == "A technical fault is being looked into."
    assert offered(run)[:2] == [["Resume"], []]
    run.do("operator", "resume", reason="Mended").until("post_validation", confirming=False).wait(5)
    next_thing, _quick, more = offered(run)
    assert (next_thing, "Enter a backup bid" in more) == (["Confirm the validation"], False)
    run.until("provisional_results")
    assert (offered(run)[0], offered(run, "regulator")[0]) == (["Enter closing prices"], ["Send closing prices"])
    assert not {"Correct a quantity", "Correct a closing price"} & set(offered(run)[2])


@pytest.mark.parametrize(
    ("rule", "proposed"),
    [
        (None, "55.06"),  # an excess of 30 in 50 is 60 % of the way from 1 % to 5 %, and 3.4 % of 57 is 1.938
        (("2", "2"), "55.86"),
    ],
)
def test_the_next_price_is_proposed_from_the_last_excess(world, rule, proposed):
    run = world.open(lot(closing_prices=["57.00"]))
    if rule:
        run.do("operator", "step-rule", least_percent=rule[0], most_percent=rule[1])
    run.bid("S1", 40), run.bid("S2", 40)
    sealed = run.page("operator", "enter-closing-prices")
    assert "Proposed" not in sealed.text
    assert "Excess" not in sealed.text
    field = run.until("provisional_results").page("operator", "enter-closing-prices").context["form"]["price_0"]
    assert (field.value(), "Excess: 60 %" in field.help_text) == (proposed, True)


def test_a_rule_that_is_none_is_refused(world):
    send = world.open().form("operator", "step-rule")
    for least, most in (("0", "5"), ("5", "1"), ("1", "100")):
        assert "between 0 and 100" in errors(send(least_percent=least, most_percent=most))


def test_the_monitor_reads_processed_rounds_only(world):
    run = world.open(lot(demand={"CUR": 70}, sellers={"S1": 60, "S2": 30, "S3": 20, "S4": 10}))
    for who, address in (("S1", "192.0.2.1"), ("S2", "192.0.2.7"), ("S3", "192.0.2.7"), ("CUR", "192.0.2.1")):
        SignIn.objects.create(user=world.users[who], address=address)
    run.bid("S1", 60), run.bid("S2", 25, {"58.37": 5}), run.bid("S3", 15, {"58.37": 5}), run.bid("S4", 10)
    assert run.page("regulator", "monitor").context["lots"] == []
    run.until("submission", 2)
    run.bid("S1", 60), run.bid("S2", 20, {"55.00": 5}), run.bid("S3", 10, {"56.00": 5})
    run.until("submission", 3).bid("S1", 50, {"52.61": 10})
    page = run.page("regulator", "monitor")
    (signs,) = page.context["lots"]
    first, second = signs.rounds
    # Shares of 1/2, 1/4, 1/6 and 1/12 give 2500 + 625 + 277.8 + 69.4. Without S1, 60 contracts do not meet 70.
    assert (first.concentration.hhi, first.concentration.largest_percent, first.pivotal) == (3472, 50, ["S1"])
    assert (second.by_default, [members for _price, members in first.shared_prices]) == (["S4"], [["S2", "S3"]])
    assert (second.shared_prices, signs.in_step) == ([], [(["S2", "S3"], [1, 2])])
    paths = {path.member: [step.closing_quantity for step in path.steps] for path in signs.paths}
    assert paths == {"S1": [60, 60], "S2": [25, 20], "S3": [15, 10], "S4": [10, 0]}
    assert page.context["addresses"] == [("192.0.2.7", ["S2", "S3"])]
    assert (YEAR in page.text, "none of them is proof" in page.text, "52.61" in page.text) == (True, True, False)
