"""Each change of access is in the journal of the auctions that it touches, and those concerned are told."""

import threading
from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.urls import reverse
from pypdf import PdfReader

from auction_platform.access.models import SignIn
from auction_platform.access.tokens import make_token
from auction_platform.auctions.changes import lock
from auction_platform.commands.verify import verify
from auction_platform.live.clock.watchdog import Watchdog
from auction_platform.market.models import ApiToken, User
from tests.call import support as calls
from tests.support.access import give_password, is_signed_in
from tests.support.approvals import add_user, answer, edit_user, request_behind, set_standing, take_over
from tests.support.waiting import wait_until
from tests.support.world import errors


def changes(run):
    return [(entry["actor"], entry["change"], entry["about"]) for entry in run.journal("access_changed")]


def headlines(run, who):
    return [message["headline"] for message in reversed(run.view(who)["messages"])]


def test_a_new_user_is_in_every_real_journal_and_in_its_members_room_alone(world):
    calls.enter_prices(world, reference_price="50.00")
    call, run, practice = calls.announced(world, practice=False), world.announced(real=True), world.open()
    take_over(world, "new", answer(world, "S1", request_behind(add_user(world))))
    steps = [("operator", "asked"), ("S1", "approved"), ("operator", "user_added"), ("S1", "link_made")]
    assert changes(run) == changes(call) == [(*step, "new") for step in (*steps, ("new", "password_set"))]
    assert changes(practice) == []
    assert "operator added the user new." in headlines(run, "S1")
    assert headlines(run, "regulator") == headlines(run, "S1")
    assert headlines(run, "S2") == []


def test_taking_access_away_acts_at_once_and_is_told(world):
    world.add_user("colleague", member=world.users["S1"].member)
    run = world.open(real=True)
    edit_user(world, "S1", is_active=False)
    set_standing(world, "S1", False)
    assert world.api("S1", "GET", "auctions/").status_code == 401
    assert run.bid("colleague", 40).status_code == 422
    told = [
        "operator disabled the user S1.",
        "operator revoked an API token of S1.",
        "operator took away the good standing of S1 · Sample S1.",
    ]
    assert headlines(run, "colleague") == headlines(run, "regulator") == told
    report = PdfReader(BytesIO(world.api("regulator", "GET", f"auctions/{run.id}/report.pdf").content))
    assert "The access of S1 was changed" in report.pages[0].extract_text()
    assert [change for _, change, _ in changes(run)] == ["disabled", "token_revoked", "standing_lost"]


def test_silencing_the_regulator_is_told_to_everyone(world):
    run = world.open(real=True)
    add_user(world, member=None, role="regulator")
    assert headlines(run, "S2") == []  # a request that no member has a say in
    edit_user(world, "regulator", is_active=False)
    assert "operator disabled the user regulator." in headlines(run, "S2")


def test_whoever_is_shut_out_is_mailed_with_the_regulator(
    world, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.SENDS_MAIL = True
    for name in ("S1", "S2", "regulator"):
        User.objects.filter(username=name).update(email=f"{name}@example.org")
    ApiToken.objects.filter(user__username="S1").delete()
    world.announced(real=True)
    with django_capture_on_commit_callbacks(execute=True):
        edit_user(world, "S1", is_active=False)
    wait_until(lambda: len(mailoutbox) == 2, "the mails")
    assert {mail.to[0] for mail in mailoutbox} == {"S1@example.org", "regulator@example.org"}
    assert all("operator disabled the user S1." in mail.body for mail in mailoutbox)


def test_taking_a_seller_out_is_told_to_it_and_to_the_regulator(world):
    run = world.announced(real=True)
    application = run.row.participants.get(member__code="S1").pk
    run.do("operator", "decide-application", application, decision="refuse", reason="A sample")
    assert headlines(run, "regulator") == ["The operator has taken S1 out of the auction."]
    assert run.view("S1")["application"]["refusal"] == "A sample"
    assert headlines(run, "S2") == []


def test_a_command_on_the_server_is_journalled(world, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: "a sample pass phrase")
    run = world.open(real=True)
    call_command("changepassword", "S1")
    assert changes(run) == [("", "password_set_on_server", "S1")]
    assert headlines(run, "S1") == ["The password of S1 was set on the server."]


def test_sign_ins_and_own_changes_show_in_the_room_and_cannot_fill_a_journal(world):
    world.add_user("colleague", member=world.users["S1"].member)
    run = world.announced(real=True)
    for who in ("S1", "S4"):  # S4 has not applied
        give_password(who)
    run.until("submission")
    for _ in range(22):
        give_password("S1")
        make_token(world.users["S1"], "A sample", None)
    assert (len(run.journal("signed_in")), len(changes(run)), SignIn.objects.count()) == (1 + 20, 20, 2 + 22)
    assert sum("shows only under Access" in headline for headline in headlines(run, "S1")) == 2
    give_password("colleague", REMOTE_ADDR="192.0.2.7")
    assert headlines(run, "S1")[-1] == "colleague signed in from 192.0.2.7."
    assert headlines(run, "S2") == []


def test_nothing_waits_for_a_busy_auction_and_the_watchdog_brings_the_entries(committed_world):
    world = committed_world
    run, locked, done = world.open(real=True), threading.Event(), threading.Event()

    def hold_the_lock():
        with transaction.atomic():
            lock(run.row)
            locked.set()
            done.wait(120)
        connection.close()

    locks_rows = connection.vendor == "postgresql"  # SQLite has one lock for every write, and no auction's own
    if not locks_rows:
        done.set()
    holder = threading.Thread(target=hold_the_lock)
    holder.start()
    assert locked.wait(60)
    try:
        assert is_signed_in(give_password("S1")[0])
        edit_user(world, "S2", view_only=True)
        assert User.objects.get(username="S2").view_only
        assert bool(run.journal("signed_in") or changes(run)) is not locks_rows
    finally:
        done.set()
        holder.join()
    for _ in range(2):
        Watchdog().patrol()
    assert (len(run.journal("signed_in")), changes(run)) == (1, [("operator", "made_view_only", "S2")])


def test_the_start_records_who_has_access_and_warns_of_a_planted_user(world):
    take_over(world, "planted", add_user(world, "planted"))
    take_over(world, "own-regulator", add_user(world, "own-regulator", member=None, role="regulator"))
    run = world.open(real=True)
    (listed,) = run.journal("access_listed")
    users = {user["username"]: user for user in listed["users"]}
    assert set(users) == {"operator", "regulator", "own-regulator", "CUR", "S1", "S2", "planted"}
    assert (users["planted"]["member"], users["planted"]["recent_hands"]) == ("S1", ["operator"])
    assert users["S1"]["tokens"] == ["tests"]
    (warning,) = headlines(run, "S1")
    assert "lately made or recovered these users: planted." in warning
    assert headlines(run, "S2") == []
    assert "own-regulator" in world.browser("regulator").get(reverse("control-panel", args=[run.id])).text


def test_a_member_confirms_the_list_that_it_saw_when_it_applies(world):
    take_over(world, "planted", add_user(world, "planted", member="S4"))
    run, account = world.announced(real=True), world.users["S4"].member.accounts.get().pk
    assert "planted" in run.page("S4", "apply").text
    send = run.form("S4", "apply")
    make_token(world.users["planted"], "Meanwhile", None)
    assert "Check them again" in errors(send(account=account))
    assert run.journal("applied") == []
    run.do("S4", "apply", account=account)
    (confirmed,) = run.journal("access_confirmed")
    assert (confirmed["actor"], [user["username"] for user in confirmed["users"]]) == ("S4", ["S4", "planted"])


@pytest.mark.parametrize(("applicant", "is_warned"), [("S4", False), ("planted", True)])
def test_a_planted_user_cannot_vouch_for_itself(world, applicant, is_warned):
    take_over(world, "planted", add_user(world, "planted", member="S4"))
    run = world.announced(real=True)
    run.do(applicant, "apply", account=world.users["S4"].member.accounts.get().pk)
    run.do("operator", "decide-application", run.row.participants.get(member__code="S4").pk, decision="accept")
    run.until("submission")
    assert ("these users: planted." in headlines(run, "S4")[-1]) is is_warned


def test_a_call_auction_lists_access_at_its_start_and_still_verifies(world, tmp_path):
    calls.enter_prices(world, reference_price="50.00")
    call = calls.open_call(world, practice=False)
    give_password("S1")
    edit_user(world, "S2", is_active=False)
    assert [len(call.journal(action)) for action in ("access_listed", "signed_in", "access_changed")] == [1, 1, 2]
    (tmp_path / "report.zip").write_bytes(world.api("regulator", "GET", f"auctions/{call.id}/report.zip").content)
    assert verify(tmp_path / "report.zip", [], None) == 0
