"""The record of changes is one signed chain, which the regulator checks offline."""

import json

import pytest
from axes.models import AccessAttempt
from django.contrib.admin.models import ADDITION, LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import DatabaseError, transaction

from auction_platform.access.models import RecordEntry
from auction_platform.access.stakes import hands
from auction_platform.commands.verify import verify
from auction_platform.journal.keys import published_keys
from auction_platform.market.models import User
from tests.support.access import give_password
from tests.support.approvals import add_user, edit_user, set_standing


def downloaded(world):
    return world.browser("regulator").get("/access/record-of-changes.json").json()


def deeds(world):
    return [(entry["actor"], entry["action"], entry["content"]["about"]) for entry in downloaded(world)["entries"]]


@pytest.fixture
def check(tmp_path, capsys):
    def checked(record):
        (tmp_path / "key.pem").write_text(published_keys())
        (tmp_path / "record.json").write_text(json.dumps(record))
        return verify(None, [], tmp_path / "key.pem", tmp_path / "record.json"), capsys.readouterr().out

    return checked


def test_the_regulator_gets_every_change_in_a_chain_that_verifies(world, check):
    add_user(world)
    edit_user(world, "S2", is_active=False)
    set_standing(world, "S3", False)
    assert deeds(world)[:5] == [
        ("operator", "user_added", "new"),
        ("operator", "link_made", "new"),
        ("operator", "disabled", "S2"),
        ("operator", "token_revoked", "S2"),
        ("operator", "standing_lost", "S3 · Sample S3"),
    ]
    assert check(downloaded(world))[0] == 0
    assert "Took away the good standing" in world.browser("regulator").get("/access/").text


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda record: record["entries"][0].update(actor="regulator"), "entry 1 has been changed"),
        (lambda record: record["entries"][1]["content"].update(about="S1"), "entry 2 has been changed"),
        (lambda record: record["entries"].pop(0), "broken at entry 1"),
        (lambda record: record["entries"].pop(), "does not end where its seal says"),
        (lambda record: record["seal"].update(length=1), "does not match its signature"),
        (lambda record: record.update(entries=[7]), "not in the documented format"),
    ],
)
def test_a_changed_record_is_not_sound(world, check, forge, fault):
    add_user(world)
    record = downloaded(world)
    forge(record)
    code, output = check(record)
    assert (code, fault in output) == (1, True)


def test_the_database_refuses_to_change_it(world):
    add_user(world)
    for change in (RecordEntry.objects.all().delete, lambda: RecordEntry.objects.update(actor="")):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()


def test_migrating_takes_in_what_the_release_logged(committed_world, check):
    world = committed_world
    about = {"content_type": ContentType.objects.get_for_model(User), "object_repr": "regulator"}
    about.update(user=world.users["operator"], object_id=world.users["regulator"].pk)
    LogEntry.objects.bulk_create(  # which sends no signal, as the release sent none
        [
            LogEntry(action_flag=ADDITION, change_message='[{"added": {}}]', **about),
            LogEntry(action_flag=2, change_message="Reset the second factor: She rang", **about),
        ]
    )
    for _ in range(2):
        call_command("migrate", verbosity=0)
    assert deeds(world) == [("operator", "added", "regulator"), ("operator", "reset", "regulator")]
    assert hands() == {"regulator": {"operator"}}
    assert check(downloaded(world))[0] == 0


def test_commands_on_the_server_are_recorded_as_nobodys(world, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: "a sample pass phrase")
    call_command("createsuperuser", interactive=False, username="second", email="", verbosity=0)
    call_command("changepassword", "S1")
    call_command("addstatictoken", "S2")
    give_password("S3", "wrong")
    call_command("axes_reset_username", "S3")
    assert not AccessAttempt.objects.exists()
    assert deeds(world) == [
        ("", "added_on_server", "second"),
        ("", "password_set_on_server", "S1"),
        ("", "code_added_on_server", "S2"),
        ("", "unblocked_on_server", "S3"),
    ]
    assert hands() == {}


def test_a_record_that_was_rewritten_with_the_sites_key_contradicts_the_dossier(world, tmp_path, capsys):
    run = world.announced(real=True)
    with transaction.atomic():
        edit_user(world, "S2", view_only=True)
        (tmp_path / "other.json").write_text(json.dumps(downloaded(world)))
        transaction.set_rollback(True)
    edit_user(world, "S1", view_only=True)
    (tmp_path / "true.json").write_text(json.dumps(downloaded(world)))
    (tmp_path / "report.zip").write_bytes(world.api("regulator", "GET", f"auctions/{run.id}/report.zip").content)
    (tmp_path / "key.pem").write_text(published_keys())
    dossier, key = tmp_path / "report.zip", tmp_path / "key.pem"
    assert [verify(dossier, [], key, changes=tmp_path / name) for name in ("true.json", "other.json")] == [0, 1]
    assert "entry 1 is not what the journal quotes" in capsys.readouterr().out
