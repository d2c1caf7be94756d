import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from auction_platform.market.models import ChangedHours, Closure

HOURS = {"pre_trading": "10:00", "continuous": "11:00", "pre_close": "18:00", "close": "19:00"}


@pytest.mark.parametrize("at", ["2027-03-15T17:00:00+01:00", "2027-03-15T17:00:00%2B01:00", "2027-03-15T16:00:00Z"])
def test_anyone_can_ask_for_the_phase_with_the_plus_escaped_or_not(world, at):
    answer = world.api(None, "GET", f"trading-session/?at={at}").json()
    assert (answer["phase"], answer["clearing_date"]) == ("pre_close", "2027-03-16")


@pytest.mark.parametrize("at", ["", "noon", "2027-03-15T17:00:00", "2027-03-15 17:00", "9999-12-31T23:59:59-12:00"])
def test_a_time_without_an_offset_is_refused(world, at):
    answer = world.api(None, "GET", f"trading-session/?at={at}")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, "at")


def test_a_contract_answers_in_its_usual_spelling_and_follows_closures(world):
    Closure.objects.create(day="2027-04-30", reason="A sample closure")
    assert world.api(None, "GET", "contracts/fpb m may-27/").json() == {
        "code": "FPB M May-27",
        "first_delivery_day": "2027-05-01",
        "last_delivery_day": "2027-05-31",
        "hours": 744,
        "last_trading_day": "2027-04-29",
        "trading_ends_at": "2027-04-29T17:00:00+02:00",
    }
    unknown = world.api(None, "GET", "contracts/FPB Q5-27/")
    assert unknown.status_code == 404
    assert "is not a contract code" in unknown.json()["detail"]


def test_changed_hours_need_notice_and_then_show_everywhere(world):
    def change(day):
        fields = {"day": day, "mibel_auction": "Sample <auction>", **HOURS}
        return world.browser("operator").post(reverse("admin:market_changedhours_add"), fields)

    assert "could be changed until 15 Mar 2027, 08:00 CET" in change("2027-03-16").text
    assert change("2027-03-17").status_code == 302
    page = world.browser(None).get("/calendar/").text
    assert "11:00–18:00" in page
    assert "Sample &lt;auction&gt;" in page
    assert world.api(None, "GET", "trading-session/?at=2027-03-17T09:30:00+01:00").json()["phase"] == "closed"
    world.clock.shift(86_400)
    undo = reverse("admin:market_changedhours_delete", args=[ChangedHours.objects.get().pk])
    assert world.browser("operator").post(undo, {"post": "yes"}).status_code == 403


def test_the_calendar_shows_holidays_and_last_trading_days(world):
    page = world.browser(None).get("/calendar/?contract=fpb+yr-28").text
    assert page.count("TARGET holiday") == 2
    assert all(text in page for text in ("M Apr-27", "Q2-27", "Wk12-27", "8,784"))


@pytest.mark.parametrize(("month", "status"), [("2099-12", 200), ("2000-01", 200), ("9999-12", 404), ("x", 404)])
def test_the_calendar_has_this_centurys_months(world, month, status):
    assert world.browser(None).get(f"/calendar/?month={month}").status_code == status


def test_the_header_names_the_phase_in_two_queries_and_none_without_a_request(world, rf, django_assert_num_queries):
    with django_assert_num_queries(2):
        assert "Continuous trading" in render_to_string("market/session_nav.html", request=rf.get("/"))
    with django_assert_num_queries(0):
        assert "Calendar" in render_to_string("500.html")


def test_market_prices_hold_from_their_time_and_only_the_reference_outlives_the_session(world):
    def prices(at):
        found = world.api("S1", "GET", f"market-prices/FPB YR-28/?at=2027-03-{at}+01:00").json()
        return [found[kind] for kind in ("best_bid", "best_offer", "last_trade", "reference_price")]

    entered = {"best_bid": "49.00", "best_offer": "51.00", "last_trade": "50.00", "reference_price": "48.00"}
    assert world.api("S1", "POST", "market-prices/FPB YR-28/", entered).status_code == 403
    assert world.api("operator", "POST", "market-prices/fpb yr-28/", entered).status_code == 200
    world.clock.shift(60)
    emptied = {"contract": "fpb yr-28", "kind": "best_bid", "price": ""}
    assert world.browser("operator").post(reverse("admin:market_marketprice_add"), emptied).status_code == 302
    assert prices("15T08:59:59") == [None] * 4
    assert prices("15T09:00:59") == list(entered.values())
    assert prices("15T09:01:00") == [None, "51.00", "50.00", "48.00"]
    assert prices("16T09:00:00") == [None, None, None, "48.00"]


def test_a_trade_in_the_day_ahead_contract_after_the_halt_is_not_taken(world):
    world.clock.shift(4 * 3600)
    answer = world.api("operator", "POST", "market-prices/FPB D Tu16Mar-27/", {"last_trade": "50.00"})
    assert (answer.status_code, answer.json()["reasons"][0]["code"]) == (409, "trading_ended")
