"""Under `second_operator`, a grave action waits for a second person, by whatever way it is asked."""

import re
from dataclasses import replace
from datetime import timedelta
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from auction_platform.access.models import Approval
from auction_platform.auctions import lifecycle
from auction_platform.auctions.changes import changing
from auction_platform.auctions.refusals import Refused
from auction_platform.market.models import ApiToken, Member
from tests.reports.auctions import download
from tests.reports.test_forgeries import place, rebuilt, said
from tests.support.approvals import add_user, answer, request_behind, set_standing, take_over
from tests.support.terms import QUARTER, YEAR, lot

TERMS = {"real": True, "second_operator": True, "blind_validation": True}
REASON = {"reason": "A sample reason"}


def correct(run):
    return run.post("operator", "corrections", {"contract": YEAR, "member": "S1", "quantity": 30, **REASON})


def uphold(run):
    bid = run.bid("S1", 30).json()["receipt"]["id"]
    run.post("S1", "complaints", {"bid": bid})
    correct(run)
    answer(run.world, "regulator", Approval.objects.get())
    return run.post("operator", f"complaints/{bid}/decision", {"uphold": True, **REASON})


def reopen(run):
    return run.until("post_validation").post("operator", "reopen", REASON)


def cancel(run):
    return run.post("operator", "cancel", REASON)


def waiting(run):
    return run.world.api("regulator", "GET", f"auctions/{run.id}/approvals/").json()


def approve_it_oneself(entries):
    index = place(entries, "approved", -1)
    entries[index] = replace(entries[index], actor="operator")


GRAVE = [
    (correct, "declaration_corrected", f"The quantity of S1 in {YEAR} becomes 30."),
    (uphold, "complaint_upheld", "The complaint of S1 is upheld"),
    (reopen, "reopened", "Round 1 goes back to submission for everyone, for at least 60 seconds."),
    (cancel, "cancelled", "The auction is cancelled"),
]


@pytest.mark.parametrize(("ask", "action", "promise"), GRAVE)
def test_a_grave_route_answers_202_and_acts_once_approved(world, verify, ask, action, promise):
    run = world.open(**TERMS)
    assert ask(run).status_code == 202
    (request,) = waiting(run)
    assert promise in " ".join(request["consequences"])
    assert run.journal(action) == []
    route = f"approvals/{request['id']}/approve"
    answers = [run.post(who, route).status_code for who in ("S1", "operator", "regulator", "regulator")]
    assert answers == [403, 409, 200, 409]
    assert [entry["actor"] for entry in run.journal(action)] == ["operator"]
    assert run.journal("approved")[-1]["actor"] == "regulator"
    assert verify(download(run, "report.zip"))[0] == 0


@pytest.mark.parametrize(("ask", "action", "promise"), GRAVE)
def test_the_verifier_refuses_a_grave_action_without_its_approval(world, verify, ask, action, promise):
    run = world.open(**TERMS)
    ask(run)
    run.post("regulator", f"approvals/{waiting(run)[0]['id']}/approve")
    forgeries = [
        lambda entries: entries.pop(place(entries, "approved", -1)),
        approve_it_oneself,
        lambda entries: said(entries, action, -1).update(reason="Not what was approved"),
    ]
    for forge in forgeries:
        code, output = verify(rebuilt(run, forge))
        assert (code, "approve" in output) == (1, True), output


def test_a_lot_and_a_waiver_wait_on_their_pages(world, verify):
    run = world.draft(lot(), lot(QUARTER), **{**TERMS, "starts_at": timezone.now() + timedelta(hours=2)})
    request = request_behind(run.form("operator", "announce")(waiver="The regulator agreed"))
    assert "The auction is announced." in world.browser("regulator").get(reverse("control-panel", args=[run.id])).text
    assert run.row.status == "draft"
    answer(world, "regulator", request)
    assert run.row.status == "announced"

    Member.objects.filter(code="S4").update(took_part_before=False)
    account = world.users["S4"].member.accounts.get().pk
    received = {"received_at": timezone.localtime().strftime("%Y-%m-%dT%H:%M:%S"), "waiver": "It came late"}
    applying = request_behind(run.form("operator", "enter-application")(account=account, **received))
    cancelling = request_behind(run.form("operator", "cancel-lot")(lot=QUARTER, **REASON))
    assert run.journal("applied") == run.journal("lot_cancelled") == []
    for request in (applying, cancelling):
        assert answer(world, "regulator", request).status_code == 302
    assert len(run.journal("application_accepted")) == len(run.journal("lot_cancelled")) == 1
    assert verify(download(run, "report.zip"))[0] == 0


def test_no_function_gets_round_the_approval(world):
    run, operator = world.open(**TERMS), world.users["operator"]
    with pytest.raises(Refused, match="second person"):
        lifecycle.cancel(run.row, operator, "A sample")
    with pytest.raises(Refused, match="second person"), changing(run.row, operator) as change:
        lifecycle.call_off(change, "A sample")
    assert run.row.status == "running"


def test_suspending_and_extending_never_wait_and_a_request_outlasts_them(world):
    run = world.open(**TERMS)
    correct(run)
    for route, body in (("extend", {"seconds": 5}), ("suspend", {}), ("resume", {})):
        assert run.post("operator", route, {**body, **REASON}).status_code == 200
    assert len(waiting(run)) == 1


def test_a_request_lapses_when_the_auction_moves_on(world):
    run = world.open(**TERMS)
    cancel(run)
    (request,) = waiting(run)
    run.until("post_validation")
    assert waiting(run) == []
    assert run.post("regulator", f"approvals/{request['id']}/approve").status_code == 409
    assert run.row.status == "running"


def test_what_the_rules_refuse_is_refused_at_once_and_asks_nobody(world):
    run = world.open(**TERMS)
    assert run.post("operator", "reopen", REASON).status_code == 409
    assert not Approval.objects.exists()


def test_asking_for_the_same_approves_it_unless_one_person_could_be_both(world):
    take_over(world, "puppet", add_user(world, "puppet", member=None, role="operator"))
    world.tokens["puppet"] = ApiToken.issue(world.users["puppet"], "tests")
    world.add_user("second", role="operator")
    run = world.open(**TERMS)
    answers = [run.post(who, "cancel", REASON).status_code for who in ("operator", "operator", "puppet", "second")]
    assert answers == [202, 202, 202, 200]
    assert [entry["actor"] for entry in run.journal("approval_asked")] == ["operator", "puppet"]


def test_members_learn_nothing_of_a_request(world):
    run = world.open(**TERMS)
    before = [run.view(who) for who in ("S1", "S2")]
    correct(run)
    request = Approval.objects.get()
    assert answer(world, "S1", request).status_code == 404
    answer(world, "regulator", request, "decline")
    assert [run.view(who) for who in ("S1", "S2")] == before
    assert run.journal("approval_declined")[0]["actor"] == "regulator"


def test_a_change_of_standing_waits_and_no_rival_hears_of_it(world, verify):
    run = world.open(**TERMS)
    request = request_behind(set_standing(world, "S1", False))
    assert [answer(world, who, request).status_code for who in ("S1", "operator")] == [404, 409]
    assert Member.objects.get(code="S1").in_good_standing
    answer(world, "regulator", request)
    assert not Member.objects.get(code="S1").in_good_standing
    assert (len(run.view("S1")["messages"]), run.view("S2")["messages"]) == (3, [])
    assert verify(download(run, "report.zip"))[0] == 0
    assert verify(rebuilt(run, lambda entries: said(entries, "access_changed", -1).pop("approved_by")))[0] == 1


def test_the_term_is_in_the_notice_and_on_the_first_page_and_on_by_default_with_two_operators(world):
    def is_ticked():
        page = world.browser("operator").get(reverse("admin:cur_curauction_add"))
        return bool(re.search(r'<input[^>]*name="second_operator"[^>]*checked', page.text))

    assert not is_ticked()
    world.add_user("second", role="operator")
    assert is_ticked()
    for run, has_it in ((world.announced(**TERMS), True), (world.announced(real=True), False)):
        first_page = PdfReader(BytesIO(download(run, "report.pdf"))).pages[0].extract_text()
        assert ("Second operator" in run.page(None, "notice").text) is has_it
        assert ("Second operator" in first_page) is has_it
