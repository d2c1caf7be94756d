"""Quantities that came by e-mail in one grid, and several decisions in one form."""

from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.cur.models import Declaration
from tests.support.approvals import answer, request_behind
from tests.support.procedure import assert_verifies
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import THURSDAY, errors


def announce(world, **terms):
    return world.announced(lot(YEAR, sellers={"S1": 40}), lot(QUARTER, sellers={}), real=True, **terms)


@pytest.fixture
def run(world):
    return announce(world)


def send_grid(run, cells, **fields):
    lots = {row.contract: row.pk for row in run.row.lots.all()}
    for (code, contract), quantity in cells.items():
        fields[f"quantity_{run.world.users[code].member_id}_{lots[contract]}"] = quantity
    return run.form("operator", "enter-quantities")(received_at=timezone.now().isoformat(), **fields)


def quantities(state="accepted"):
    rows = Declaration.objects.filter(side="sell", state=state)
    return {(row.member.code, row.lot.contract): row.quantity for row in rows}


def test_a_grid_admits_members_and_enters_their_quantities_each_at_its_time(world, run):
    earlier = timezone.now() + timedelta(minutes=1)
    world.clock.shift(timedelta(minutes=5))
    cells = {("S1", QUARTER): 5, ("S2", YEAR): 20, ("S2", QUARTER): 25, ("S3", YEAR): 30}
    sent = send_grid(run, cells, **{f"received_at_{world.users['S3'].member_id}": earlier.isoformat()})
    assert sent.status_code == 302, errors(sent)
    assert quantities() == {("S1", YEAR): 40, **cells}
    admitted = run.row.participants.get(member__code="S3", state="accepted")
    assert (admitted.account.code, admitted.received_at) == ("S3-F", earlier)
    assert_verifies(run)


def test_one_wrong_cell_or_refused_member_stores_nothing_and_is_named(world, run):
    assert "digits alone" in send_grid(run, {("S2", YEAR): 20, ("S3", YEAR): "1.000"}).text
    world.users["S3"].member.accounts.all().delete()
    assert "S3 has no trading account" in send_grid(run, {("S2", YEAR): 20, ("S3", YEAR): 30}).text
    assert quantities() == {("S1", YEAR): 40}
    assert not run.row.participants.filter(member__code="S2").exists()


def test_a_late_grid_needs_a_waiver_and_one_approval_covers_all_of_it(world):
    run = announce(world, second_operator=True)
    world.clock.move_to(THURSDAY - timedelta(minutes=30))
    cells = {("S2", YEAR): 20, ("S2", QUARTER): 25, ("S3", YEAR): 30}
    assert "S2: " in send_grid(run, cells).text
    request = request_behind(send_grid(run, cells, waiver="Our mail was down"))
    assert quantities() == {("S1", YEAR): 40}
    answer(world, "regulator", request)
    assert quantities() == {("S1", YEAR): 40, **cells}
    assert_verifies(run)


def applications_of(run, *codes):
    for code in codes:
        run.do(code, "apply", account=run.world.users[code].member.accounts.get().pk)
    form = run.page("operator", "decide-several").context["form"]
    return form["applications"].initial


def test_several_applications_and_quantities_are_decided_at_once(run):
    *accepted, refused = applications_of(run, "S2", "S3", "S4")
    run.do("operator", "decide-several", applications=accepted, decision="accept")
    assert "needs a reason" in run.form("operator", "decide-several")(applications=[refused], decision="refuse").text
    run.do("operator", "decide-several", applications=[refused], decision="refuse", reason="A sample")
    states = dict(run.row.participants.values_list("member__code", "state"))
    assert [states[code] for code in ("S2", "S3", "S4")] == ["accepted", "accepted", "refused"]

    for code in ("S2", "S3"):
        run.do(code, "declare", quantity_0=10)
    seen = run.page("operator", "decide-several").context["form"]["quantities"].initial
    run.do("S3", "declare", quantity_0=45)
    assert "replaced meanwhile" in run.form("operator", "decide-several")(quantities=seen, decision="accept").text
    assert quantities() == {("S1", YEAR): 40}
    seen = run.page("operator", "decide-several").context["form"]["quantities"].initial
    run.do("operator", "decide-several", quantities=seen, decision="accept")
    assert quantities() == {("S1", YEAR): 40, ("S2", YEAR): 10, ("S3", YEAR): 45}
    assert_verifies(run)
