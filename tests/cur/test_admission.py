from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from auction_platform.cur.models import Declaration
from auction_platform.market.models import Closure, Member, TradingAccount, User
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import THURSDAY, codes, errors

TUESDAY_EVENING = datetime.fromisoformat("2027-03-16T18:30:00+01:00")


def account(code):
    return TradingAccount.objects.get(member__code=code).pk


def application(run, code):
    return run.row.participants.get(member__code=code).pk


def pending(code):
    return Declaration.objects.get(member__code=code, state="pending").pk


def blockers(run):
    return [(one["blocks"], one["code"]) for one in run.view("operator")["readiness"]]


def enter(run, code, quantity, side="sell", received_at=None, **fields):
    when = (received_at or timezone.now()).isoformat()
    return run.form("operator", "enter-quantity")(
        member=code, lot=YEAR, side=side, quantity=quantity, received_at=when, **fields
    )


def admit(run, code):
    return run.do("operator", "enter-application", account=account(code), received_at=timezone.now().isoformat())


def test_an_application_and_a_quantity_count_once_accepted(world):
    run = world.announced(lot(sellers={}), real=True)
    assert blockers(run) == [("starting", "no_sellers")]
    assert "Apply to take part" in errors(run.form("S1", "declare")(quantity_0=40))
    run.do("S1", "apply", account=account("S1")).do("S1", "declare", quantity_0=40)
    assert "Waiting for the operator" in run.page("S1", "notice").text
    assert [code for _, code in blockers(run)] == ["no_sellers", "application_pending", "declaration_pending"]
    assert "application of S1 first" in errors(
        run.form("operator", "decide-quantity", pending("S1"))(decision="accept")
    )
    run.do("operator", "decide-application", application(run, "S1"), decision="accept")
    run.do("operator", "decide-quantity", pending("S1"), decision="accept")
    assert blockers(run) == []
    assert run.until("submission").lot("S1")["opening_quantity"] == 40


def test_a_refusal_needs_a_reason_which_the_member_sees(world):
    run = world.announced(real=True).do("S3", "apply", account=account("S3"))
    mine, theirs = (run.form("operator", "decide-application", application(run, "S3")) for _ in range(2))
    assert "needs a reason" in errors(mine(decision="refuse"))
    mine(decision="refuse", reason="No collateral")
    assert "already decided" in errors(theirs(decision="accept"))
    assert "No collateral" in run.page("S3", "notice").text
    assert run.until("submission").view("S3")["phase"] is None
    # A rejection's reasons would tell it the round's prices.
    assert run.bid("S3", 0, {"99.00": 1}).json() == {"code": "permission_denied", "detail": "S3 does not take part."}


def test_only_a_first_time_participant_must_apply_two_trading_days_before(world):
    world.add_member("NEW", took_part_before=False)
    run = world.announced(real=True)
    world.clock.move_to(TUESDAY_EVENING + timedelta(seconds=1))
    assert "had to apply by 16 Mar 2027, 18:30 CET (17:30 in Lisbon). (Circular 01/2019 §16)" in errors(
        run.form("NEW", "apply")(account=account("NEW"))
    )
    run.do("S3", "apply", account=account("S3"))
    run.do("operator", "enter-application", account=account("NEW"), received_at=TUESDAY_EVENING.isoformat())
    assert run.journal("deadline_waived") == []


def test_a_late_quantity_needs_the_operators_waiver(world):
    run = world.announced(real=True)
    world.clock.move_to(THURSDAY - timedelta(minutes=59))
    assert "§46" in errors(run.form("S1", "declare")(quantity_0=30))
    assert "§46" in errors(enter(run, "S1", 30))
    assert "has not come yet" in errors(enter(run, "S1", 30, received_at=THURSDAY))
    assert enter(run, "S2", 20, received_at=THURSDAY - timedelta(hours=1)).status_code == 302
    assert enter(run, "S1", 30, waiver="Our mail was down").status_code == 302
    assert [(one["member"], one["deadline"], one["reason"]) for one in run.journal("deadline_waived")] == [
        ("S1", "declaration", "Our mail was down")
    ]


def test_short_notice_needs_a_waiver_and_closures_count(world):
    Closure.objects.create(day="2027-03-16", reason="A sample closure")
    Closure.objects.create(day="2027-03-17", reason="A sample closure")
    run = world.draft(real=True)
    assert codes(run.post("operator", "announce")) == ["notice_late"]
    assert run.post("operator", "announce", {"waiver": "The regulator asked"}).json()["status"] == "announced"
    assert [one["rule"] for one in run.journal("deadline_waived")] == ["Circular 01/2019 §22"]


@pytest.mark.parametrize(
    ("lots", "start", "code"),
    [
        ([lot()], THURSDAY + timedelta(days=2), "not_a_trading_day"),
        ([lot("FPB Q1-27")], THURSDAY, "contract_expired"),
        ([lot(demand={"R1": 50})], THURSDAY, "no_cur_demand"),
        ([lot()], THURSDAY - timedelta(days=7), "start_has_passed"),
    ],
)
def test_what_no_waiver_mends(world, lots, start, code):
    run = world.draft(*lots, real=True, starts_at=start)
    assert codes(run.post("operator", "announce", {"waiver": "Please"})) == [code]
    assert ("announcing", code) in blockers(run)


def test_limits_standing_and_sides_are_enforced(world):
    run = world.announced(
        lot(seller_limit=45, limits=[{"member": "S3", "quantity": 10}]), real=True, admits_suppliers=True
    )
    admit(admit(run, "S3"), "R1")
    assert "limit for S3 in FPB YR-40 is 10" in errors(enter(run, "S3", 11))
    assert "limit for S1 in FPB YR-40 is 45" in errors(enter(run, "S1", 46))
    assert "cannot both buy and sell" in errors(enter(run, "S1", 5, side="buy"))
    assert enter(run, "R1", 5, side="buy").status_code == 302
    Member.objects.filter(code="S4").update(in_good_standing=False)
    assert "§11" in errors(run.form("S4", "apply")(account=account("S4")))


def test_a_seller_is_capped_at_the_whole_demand_and_only_the_cur_buys_unless_admitted(world):
    run = admit(world.announced(real=True), "R1")
    assert "may sell at most 50" in errors(enter(run, "S1", 51))
    assert "no buyer but the CUR" in errors(enter(run, "R1", 5, side="buy"))
    assert run.lot("S1")["declared"] == [{"price": "60.00", "quantity": 40}]


def test_an_auction_that_is_not_ready_waits_and_says_why(world):
    run = world.announced(real=True)
    Member.objects.filter(code="S1").update(in_good_standing=False)
    User.objects.filter(username="S2").update(view_only=True)
    world.clock.move_to(THURSDAY)
    view = run.wait(10).view("operator")
    assert (view["status"], view["waiting_for"]) == ("announced", "readiness")
    assert [one["code"] for one in view["readiness"]] == ["not_in_good_standing", "no_trader"]
    assert {world.browser("operator").get(one["fix"]).status_code for one in view["readiness"]} == {200}
    assert (run.view("CUR")["waiting_for"], len(run.journal("waiting"))) == ("operator", 1)
    User.objects.filter(username="S2").update(view_only=False)
    run.do("operator", "decide-application", application(run, "S1"), decision="refuse", reason="Suspended member")
    assert run.tick().view("S2")["status"] == "running"
    assert [one["member"] for one in run.lot("operator")["sellers"]] == ["S2"]


def test_a_member_who_loses_its_standing_can_no_longer_bid(world):
    run = world.open(real=True)
    Member.objects.filter(code="S1").update(in_good_standing=False)
    assert codes(run.bid("S1", 40)) == ["not_in_good_standing"]


def test_the_public_notice_has_all_of_paragraph_8_and_names_nobody(world):
    demand = [
        {"member": "CUR", "quantity": 50},
        {"member": "CUR", "quantity": 7, "price": "55.55"},
        {"member": "R1", "quantity": 333},
    ]
    run = world.draft(lot(demand=demand, seller_limit=44), real=True, conditions="A sample condition")
    assert run.page(None, "notice").status_code == 404
    run.post("operator", "announce")
    page = run.page(None, "notice").text.replace(str(run.id), "")
    shown = (
        "18 Mar 2027, 10:30 CET",
        "Descending clock",
        "Base",
        "year",
        "8,784",
        "1 Jan 2040",
        "31 Dec 2040",
        ">50<",
        "60.00",
        ">44<",
        "A sample condition",
        "30 s",
        "150-200 %",
        "16 Mar 2027, 18:30 CET",
        "18 Mar 2027, 09:30 CET",
    )
    assert [text for text in shown if text not in page] == []
    assert [text for text in ("S1", "R1", "333", "55.55", "57.00") if text in page] == []


def test_an_auction_that_missed_its_day_does_not_start_at_midnight(world):
    run = world.announced(real=True)
    Closure.objects.create(day=THURSDAY.date(), reason="A sample closure")
    world.clock.move_to(THURSDAY)
    assert blockers(run.tick()) == [("starting", "not_a_trading_day")]
    world.clock.move_to(datetime.fromisoformat("2027-03-19T00:00:01+01:00"))
    assert (blockers(run.tick()), run.row.status) == ([("starting", "day_has_passed")], "announced")


def test_an_older_email_does_not_replace_a_later_quantity(world):
    run = world.announced(real=True)
    an_hour_before = timezone.now() - timedelta(hours=1)
    assert enter(run, "S1", 45, received_at=an_hour_before, meant=True).status_code == 302  # the draft's line gives way
    world.clock.shift(timedelta(hours=2))
    run.do("S1", "declare", quantity_0=20)
    assert "A later quantity of S1 stands: 20" in errors(enter(run, "S1", 30, received_at=an_hour_before, meant=True))
    assert enter(run, "S1", 30).status_code == 302


def test_the_form_for_quantities_does_not_tell_which_lots_have_ended(world):
    run = world.open(lot(), lot(QUARTER), real=True)
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    run.until("submission", 2)
    assert [one["status"] for one in run.view("operator")["lots"]] == ["no_trade", "open"]
    assert list(run.page("S4", "declare").context["form"].fields) == ["token", "quantity_0", "quantity_1"]
