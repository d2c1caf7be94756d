"""Members are told when they must be there, and lots do not wait for each other (§8a, §21, §24)."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from auction_platform.market.models import Closure, Member, TradingAccount
from tests.support.procedure import WHY, assert_refused, assert_verifies, first_page
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import THURSDAY, errors

TEN_MINUTES = (4, 600, 4, 0, 4, 4)
FRIDAY_NIGHT = datetime.fromisoformat("2027-03-19T03:00:00+01:00")


def set_standing(code, standing):
    Member.objects.filter(code=code).update(in_good_standing=standing)


def enter_quantity(run, member, side, quantity, received_at):
    run.do("operator", "enter-application", account=account_of(member), received_at=received_at)
    run.do("operator", "enter-quantity", member=member, lot=YEAR, side=side, quantity=quantity, received_at=received_at)


def account_of(member):
    return TradingAccount.objects.get(member__code=member).pk


def test_what_is_entered_after_its_deadline_is_on_the_first_page_and_an_early_time_is_queried(world):
    world.add_member("NEW", took_part_before=False)
    run = world.announced(real=True)
    world.clock.move_to(THURSDAY - timedelta(minutes=5))
    application = {"account": account_of("NEW"), "received_at": "2020-01-02T09:00"}
    quantity = {"member": "NEW", "lot": YEAR, "side": "sell", "quantity": 30, "received_at": "2020-01-02T09:05"}
    for page, entered in (("enter-application", application), ("enter-quantity", quantity)):
        send = run.form("operator", page)
        queried = send(**entered)
        assert "before the auction was announced" in errors(queried)
        assert 'type="checkbox" name="meant"' in queried.text
        assert send(**entered, meant="on").status_code == 302
    page = first_page(run.until("submission"))
    both_times = "was entered at 18 Mar 2027, 10:25 CET, as received at 2 Jan 2020"
    assert f"The application of NEW {both_times}, 09:00 CET" in page
    assert f"The quantity of NEW in FPB YR-40, 30, {both_times}, 09:05 CET" in page
    assert_verifies(run)


def test_a_start_over_five_minutes_late_is_the_operators_act_at_a_time_that_members_are_told(world):
    run = world.announced(real=True)
    set_standing("S1", False)
    assert_refused(run, "operator", "start", {"at": "2027-03-18T12:00:00+01:00", **WHY}, "start_not_missed")
    world.clock.move_to(THURSDAY)
    run.tick()
    world.clock.move_to(THURSDAY + timedelta(hours=13))
    set_standing("S1", True)
    assert run.tick().row.status == "announced"
    assert [point["code"] for point in run.view("operator")["readiness"]] == ["start_is_late"]
    assert_refused(run, "operator", "start", {"at": "2027-03-18T23:34:00+01:00", **WHY}, "notice_too_short")
    assert_refused(run, "operator", "start", {"at": "2027-03-19T10:30:00+01:00", **WHY}, "another_day")
    seen = run.do("operator", "postpone-start", at="2027-03-18T23:45", **WHY).view("S2")
    assert seen["starts_at"] == "2027-03-18T22:45:00.000000+00:00"
    assert seen["messages"][0]["headline"] == "The auction now starts at 18 Mar 2027, 23:45 CET."
    assert run.wait(899).row.status == "announced"
    assert run.wait(1).row.status == "running"
    assert "The start was missed" in first_page(run)
    assert_verifies(run)


@pytest.mark.parametrize(("late_by", "status"), [(300, "running"), (301, "announced")])
def test_a_site_that_was_down_at_the_start_time_starts_by_itself_only_within_five_minutes(world, late_by, status):
    run = world.announced(real=True)
    world.clock.move_to(THURSDAY + timedelta(seconds=late_by))
    assert run.tick().row.status == status


def suspended_with_thirty_seconds_left(world):
    run = world.open(real=True, seconds=TEN_MINUTES).wait(570)
    run.post("operator", "suspend", WHY)
    return run


def test_on_a_later_day_submission_is_whole_and_resuming_at_once_is_reported(world):
    run = suspended_with_thirty_seconds_left(world)
    world.clock.move_to(FRIDAY_NIGHT)
    run.tick().post("operator", "resume", WHY)
    assert run.row.phase_ends_at == FRIDAY_NIGHT + timedelta(seconds=600)
    assert "no notice was given" in first_page(run)
    assert_verifies(run)


def test_the_console_asks_for_a_time_and_the_auction_resumes_then(world):
    run = suspended_with_thirty_seconds_left(world)
    world.clock.move_to(FRIDAY_NIGHT)
    assert 'value="2027-03-19T03:15:00"' in run.page("operator", "resume").text
    assert_refused(run, "operator", "resume", {"at": "2027-03-20T10:00:00+01:00", **WHY}, "not_a_trading_day")
    assert_refused(run, "operator", "resume", {"at": "2027-03-19T02:00:00+01:00", **WHY}, "time_out_of_reach")
    seen = run.do("operator", "resume", at="2027-03-19T10:00", **WHY).view("S1")
    assert (seen["status"], seen["resumes_at"]) == ("suspended", "2027-03-19T09:00:00.000000+00:00")
    assert "resumes at 19 Mar 2027, 10:00 CET" in run.page(None, "notice").text
    assert run.wait(7 * 3600 - 1).row.status == "suspended"
    assert run.wait(1).row.phase_ends_at == timezone.now() + timedelta(seconds=600)
    assert run.bid("S1", 40).status_code == 201
    assert "no notice" not in first_page(run)
    assert_verifies(run)


@pytest.mark.parametrize("obstacle", ["the site was down", "a closure"])
def test_an_announced_time_to_resume_that_cannot_be_kept_lapses(world, obstacle):
    run = suspended_with_thirty_seconds_left(world)
    run.post("operator", "resume", {"at": FRIDAY_NIGHT.isoformat(), **WHY})
    if obstacle == "a closure":
        Closure.objects.create(day=FRIDAY_NIGHT.date(), reason="A sample closure")
    world.clock.move_to(FRIDAY_NIGHT + timedelta(hours=obstacle == "the site was down"))
    seen = run.tick().view("S1")
    assert (seen["status"], seen["resumes_at"], run.row.due_at) == ("suspended", None, None)
    assert "could not resume" in seen["messages"][0]["headline"]
    assert_verifies(run)


def test_going_on_after_a_long_wait_for_the_operator_is_reported(world):
    run = world.open(real=True)
    run.bid("S1", 40)
    run.bid("S2", 40)
    run.until("post_validation").wait(5)
    world.clock.move_to(FRIDAY_NIGHT)
    assert "went on at 19 Mar 2027, 03:00 CET with no notice" in first_page(run.until("submission", 2))


@pytest.mark.parametrize("closing_prices", [["57.00"], []])
def test_a_lot_with_no_seller_ends_with_no_trade_and_the_others_start_on_time(world, closing_prices):
    run = world.announced(lot(), lot(QUARTER, sellers={}, closing_prices=closing_prices), real=True)
    assert [(point["blocks"], point["code"]) for point in run.view("operator")["readiness"]] == [
        ("trade", "no_sellers")
    ]
    world.clock.move_to(THURSDAY)
    assert run.tick().row.phase_ends_at == THURSDAY + timedelta(seconds=4)
    run.until("submission").bid("S1", 40)
    assert [seen["status"] for seen in run.until("finished").view("CUR")["lots"]] == ["cleared", "no_trade"]
    assert_verifies(run)


def test_buyers_rank_by_when_their_quantity_was_received(world):
    """§77b-c: 10 and 10 share 5 as 2 and 2, and the odd contract goes to the earlier."""
    run = world.announced(lot(demand={"CUR": 30}, sellers={"S1": 30}), real=True, admits_suppliers=True)
    world.clock.shift(timedelta(hours=3))
    enter_quantity(run, "R1", "buy", 10, "2027-03-15T11:00")
    world.clock.shift(timedelta(minutes=1))
    enter_quantity(run, "R2", "buy", 10, "2027-03-15T10:00")
    enter_quantity(run, "S2", "sell", 5, "2027-03-15T10:00")
    run.until("submission").bid("S1", 30)
    run.bid("S2", 5)
    assert [run.until("finished").lot(buyer)["awarded"] for buyer in ("R1", "R2")] == [2, 3]
    assert_verifies(run)
