"""A seller telephones its bid, with a code that only its member holds."""

from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest

from auction_platform.access.models import Approval
from auction_platform.cur.models import BackupCode, Bid
from auction_platform.reports.archive import Archive
from auction_platform.reports.record import NotSound
from auction_platform.reports.verifier import verify_dossier
from tests.reports.test_forgeries import place, rebuilt
from tests.support.approvals import answer
from tests.support.procedure import assert_verifies, first_page
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import errors

SEALED = "58.37"


def new_codes(run, who="S1"):
    return run.form(who, "backup-codes")().context["codes"]


def call(run, code, member="S1", **fields):
    bid = {"stay_0": 30, "exits_0": f"10 @ {SEALED}", "heard_by": "A sample colleague", **fields}
    return run.form("operator", "backup-bid")(member=member, code=code, **bid)


def test_a_backup_bid_counts_and_is_marked_everywhere(world):
    run = world.announced(backup_bids=True)
    code = new_codes(run)[0]
    run.until("submission").bid("S1", 40)
    assert call(run, code.lower().replace("-", " ")).status_code == 302
    own = run.lot("S1")
    assert own["bid"] == {"closing_quantity": 30, "exits": [{"price": SEALED, "quantity": 10}]}
    assert [(bid["is_backup"], bid["placed_by"]) for bid in own["bids"]] == [(True, "operator"), (False, "S1")]
    assert [entry["receipt"].get("backup") for entry in run.journal("bid")] == [None, True]
    assert "operator has entered your backup bid" in str(run.view("S1")["messages"])
    assert "backup bid" not in str(run.view("S2")["messages"])
    run.until("finished")
    page = " ".join(first_page(run).split())
    assert f"A backup bid of S1 in {YEAR} was given by telephone, and heard by operator, A sample colleague." in page
    assert_verifies(run)


def test_one_call_covers_several_lots_or_none(world):
    run = world.open(lot(), lot(QUARTER), backup_bids=True)
    code = new_codes(run)[0]
    refused = call(run, code, stay_1=41)
    assert (refused.status_code, QUARTER in errors(refused), Bid.objects.count()) == (409, True, 0)
    assert call(run, code, stay_1=40).status_code == 302
    assert [run.lot("S1", index)["bid"]["closing_quantity"] for index in (0, 1)] == [30, 40]


def test_the_desk_cannot_invent_a_bid(world):
    run = world.open(backup_bids=True)
    replaced, rivals = new_codes(run)[0], new_codes(run, "S2")[0]
    used = new_codes(run)[0]
    call(run, used)
    digest = run.journal("backup_codes_issued")[-1]["digests"][1]
    before = run.journal()
    for code in ("AAAA-AAAA-AAAA-AAAA", replaced, rivals, used, digest[:40], "<b>", "--"):
        refused = call(run, code)
        assert refused.context["form"].errors["code"] == ["This is not an unused backup code of S1."]
    assert run.journal() == before


def test_a_code_is_stored_nowhere_before_it_is_used(world):
    run = world.open(backup_bids=True)
    code = new_codes(run)[0].replace("-", "")
    assert code not in f"{run.journal()} {run.view('operator')} {run.view('S1')} {list(BackupCode.objects.values())}"


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"exits_0": "10 at 58"}, "exits_0", "contracts @ price"),
        ({"exits_0": "ten @ 58"}, "exits_0", "whole number"),
        ({"exits_0": "10 @ 58.375"}, "exits_0", "decimal"),
        ({"exits_0": "", "stay_0": ""}, "__all__", "at least one lot"),
        ({"exits_0": "10 @ 61"}, "__all__", "§"),
    ],
)
def test_a_fault_is_named_and_the_code_stays_unused(world, fields, field, cause):
    run = world.open(backup_bids=True)
    code = new_codes(run)[0]
    assert cause in call(run, code, **fields).context["form"].errors[field][0]
    assert call(run, code).status_code == 302


@pytest.mark.parametrize("late", ["post_validation", "suspended", "next round"])
def test_only_in_the_submission_in_which_the_form_was_opened(world, late):
    run = world.open(backup_bids=True)
    code, send = new_codes(run)[0], run.form("operator", "backup-bid")
    run.bid("S1", 40), run.bid("S2", 40)
    if late == "suspended":
        run.do("operator", "suspend", reason="A sample")
    elif late == "next round":
        run.until("submission", 2)
    else:
        run.until(late)
    assert send(member="S1", code=code, stay_0=40).status_code == 409
    assert run.journal("backup_code_used") == []


def test_without_the_term_there_are_no_codes(world):
    run = world.open()
    assert "allow no backup bids" in errors(run.form("S1", "backup-codes")())
    assert "allow no backup bids" in errors(call(run, "AAAA"))


def test_a_second_person_approves_without_seeing_the_bid(world):
    run = world.announced(real=True, backup_bids=True, second_operator=True)
    code = new_codes(run)[0]
    call(run.until("submission"), code)
    request = Approval.objects.get()
    assert Bid.objects.count() == 0
    shown = [
        world.browser("regulator").get(request.get_absolute_url()).text,
        world.api("regulator", "GET", f"auctions/{run.id}/approvals/").content.decode(),
        str(run.journal()),
    ]
    assert not [text for text in shown if SEALED in text]
    answer(world, "regulator", request)
    assert run.lot("S1")["bid"]["closing_quantity"] == 30
    assert_verifies(run.until("finished"))


def test_a_dossier_with_an_invented_code_does_not_verify(world):
    run = world.open(backup_bids=True)
    call(run, new_codes(run)[0])

    def invent(entries):
        index = place(entries, "backup_code_used", 0)
        entries[index] = replace(entries[index], content={**entries[index].content, "code": "A" * 16})

    forged = Archive(ZipFile(BytesIO(rebuilt(run.until("finished"), invent))))
    with pytest.raises(NotSound, match="not an unused backup code"):
        list(verify_dossier(forged, None, []))
