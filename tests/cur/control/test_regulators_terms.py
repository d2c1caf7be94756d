"""The regulator's word on prices, its veto, a later publication, and limits on related sellers."""

from datetime import timedelta

import pytest
from django.urls import reverse

from tests.support.procedure import assert_verifies, correct, first_page
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import THURSDAY, errors

HOURS = {YEAR: 366 * 24, QUARTER: 91 * 24 - 1}  # 2040 is a leap year, and its clocks go forward in March


def awaiting_prices(world):
    lots = [lot(contract, closing_prices=["57.00"]) for contract in (YEAR, QUARTER)]
    run = world.open(*lots)
    for contract in (YEAR, QUARTER):
        run.bid("S1", 40, contract=contract), run.bid("S2", 40, contract=contract)
    return run.until("provisional_results")


def test_the_operator_enters_the_regulators_word_as_it_was_shown(world):
    run = awaiting_prices(world)
    run.do("regulator", "advise-closing-prices", price_0="55,10", price_1="55.20")
    assert [(one["advised_price"], one["next_closing_price"]) for one in run.view("operator")["lots"]] == [
        ("55.10", None),
        ("55.20", None),
    ]
    assert "55.1" not in str(run.view("S1"))
    outdated = run.form("operator", "enter-advised-prices")
    run.do("regulator", "advise-closing-prices", price_0="55.30", price_1="55.20")
    assert "have changed" in errors(outdated())
    run.do("operator", "enter-advised-prices").until("submission", 2)
    assert [one["closing_price"] for one in run.view("S1")["lots"]] == ["55.30", "55.20"]
    assert "regulator had given" not in first_page(run.until("finished"))
    assert_verifies(run)


def test_another_price_is_flagged_on_the_first_page(world):
    run = awaiting_prices(world)
    run.do("regulator", "advise-closing-prices", price_0="55.00")
    run.do("operator", "enter-closing-prices", price_0="54.50", price_1="54.00")
    page = " ".join(first_page(run.until("finished")).split())
    assert page.count("the regulator had given") == 1
    assert f"In round 2, {YEAR} had the closing price 54.50, and the regulator had given 55.00." in page


def test_the_regulators_word_is_checked_like_a_price(world):
    run = awaiting_prices(world)
    assert run.form("regulator", "advise-closing-prices")(price_0="55.00", price_1="57.00").status_code == 409
    assert "unusual step" in errors(run.form("regulator", "advise-closing-prices")(price_0="5.50"))
    assert run.journal("closing_price_advised") == []


@pytest.mark.parametrize(("verdict", "status"), [("validate-result", "finished"), ("refuse-result", "suspended")])
def test_a_clock_auctions_result_waits_for_the_regulator(world, verdict, status):
    run = world.open(real=True, regulator_validates=True)
    run.bid("S1", 40)
    run.until("provisional_results").wait(60)
    assert (run.view("operator")["awaited"], run.lot("S1")["final"]) == ("regulator", False)
    assert run.post("operator", "confirm", {"round": 1, "phase": "provisional_results"}).status_code == 409
    run.do("regulator", verdict, reason="A sample reason").until(status)
    if status == "finished":
        assert_verifies(run)


def test_nothing_public_shows_a_result_before_its_time(world):
    publish_at = THURSDAY + timedelta(hours=6)
    run = world.open(real=True, publish_at=publish_at.isoformat())
    run.bid("S1", 0, {"58.37": 40}), run.bid("S2", 0, {"58.37": 40})
    run.until("finished")
    paths = ["/", "/api/v1/auctions/", f"/api/v1/auctions/{run.id}/", f"/auctions/{run.id}/", "/results/"]
    paths += ["/results.csv", "/results.json", reverse("notice", args=[run.id])]

    def telling(who):
        answers = {path: world.browser(who).get(path, follow=True) for path in paths}
        return {path for path, answer in answers.items() if b"58.37" in answer.getvalue()}

    assert run.lot("S1")["price"] == "58.37"
    assert telling(None) == telling("S3") == set()
    assert run.lot("S3")["status"] == "open"
    assert world.browser(None).get("/results.json").json()["rows"] == []
    world.clock.move_to(publish_at)
    assert telling(None) >= {paths[-1], "/results/", "/results.csv", "/results.json"}


def test_publication_comes_after_the_start(world):
    refused = world.api("operator", "POST", "auctions/", world.terms(real=True, publish_at=THURSDAY.isoformat()))
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (400, "publish_at")


def group(mwh, members=("S1", "S2")):
    return [{"name": "Sample group", "members": list(members), "mwh": mwh}]


@pytest.mark.parametrize(("short_by", "status"), [(0, 200), (1, 409)])
def test_a_groups_quantities_are_added_in_mwh_over_all_lots(world, short_by, status):
    most = 40 * HOURS[YEAR] + 10 * HOURS[QUARTER] - short_by
    lots = lot(sellers={"S1": 40, "S3": 50}), lot(QUARTER, sellers={"S3": 50})
    run = world.announced(*lots, real=True, group_limits=group(most))
    run.post("S2", "applications", {})
    run.post("operator", "applications/decision", {"member": "S2", "accept": True})
    # The member's own declaration is not refused, since that would tell it what S1 has declared.
    assert run.post("S2", "declarations", {"contract": QUARTER, "side": "sell", "quantity": 10}).status_code == 201
    (declared,) = [seller for seller in run.lot("operator", 1)["sellers"] if seller["member"] == "S2"]
    assert run.post("operator", f"declarations/{declared['id']}/decision", {"accept": True}).status_code == status
    assert run.view("S2")["group_limits"] == [{"name": "Sample group", "mwh": most}]
    assert run.view("S3")["group_limits"] == []
    assert "Sample group" not in run.page(None, "notice").text


def test_no_way_in_passes_a_groups_limit(world):
    most = 80 * HOURS[YEAR]
    for groups, field in ((group(most - 1), "group_limits"), (group(most, ["S1", "S9"]), "group_limits[0].members[1]")):
        refused = world.api("operator", "POST", "auctions/", world.terms(group_limits=groups))
        assert (refused.status_code, refused.json()["errors"][0]["field"]) == (400, field)
    run = world.open(supervised=True, group_limits=group(most))
    raised = run.form("operator", "correct-quantity")(member="S1", lot=YEAR, quantity=41, reason="A sample")
    assert "its limit is" in errors(raised)
    assert_verifies(correct(run, "S1", 39).until("finished"))
