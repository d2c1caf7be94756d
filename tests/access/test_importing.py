"""Members, accounts and users from one spreadsheet."""

import io
from datetime import date

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from auction_platform.access import grants, links
from auction_platform.access.models import Approval, RecordEntry
from auction_platform.access.stakes import hands
from auction_platform.market.models import Member, TradingAccount, User
from tests.support.access import follow_link
from tests.support.approvals import answer, has_a_link
from tests.support.member_files import HEADER, confirm, preview

GOOD = [
    "N1;=1+1 <b>Ç, S.A.;;+351 210 000 001;N1-P;physical;ana;ana@example.org;",
    "n1;;;;N1-F;;rui;;view only",
    "S1;;;;S1-P;physical;;;",
    ";;;;;;auditor;;regulator",
]


def csv(*rows, header=HEADER):
    return "\n".join([header, *rows]).encode()


def stored():
    return [list(table.objects.values()) for table in (Member, TradingAccount, RecordEntry, Approval)] + [
        list(User.objects.values("username", "email", "role", "member", "view_only"))
    ]


def faults(shown):
    assert shown.status_code == 400
    return [fault.message for fault in shown.context["faults"]]


def test_a_preview_stores_nothing_the_import_everything_and_a_second_one_nothing(world):
    before = stored()
    shown = preview(world, csv(*GOOD))
    assert stored() == before
    assert "=1+1 &lt;b&gt;Ç, S.A." in shown.text
    done = confirm(world, shown)
    member = Member.objects.get(code="N1")
    assert (member.name, member.telephone) == ("=1+1 <b>Ç, S.A.", "+351 210 000 001")
    accounts = TradingAccount.objects.filter(code__in=("N1-P", "N1-F", "S1-P"))
    assert list(accounts.values_list("member__code", "settlement", "is_default")) == [
        ("N1", "financial", False),
        ("N1", "physical", True),
        ("S1", "physical", False),
    ]
    assert list(member.users.values_list("username", "view_only")) == [("ana", False), ("rui", True)]
    assert User.objects.get(username="auditor").is_regulator
    assert hands() == {"ana": {"operator"}, "rui": {"operator"}, "auditor": {"operator"}}
    recorded = RecordEntry.objects.filter(member="N1", actor="operator").order_by("sequence")
    assert [entry.action for entry in recorded] == ["added", "changed", "changed", *["user_added", "link_made"] * 2]

    after = stored()
    for again in (confirm(world, shown), preview(world, csv(*GOOD))):
        assert "adds nothing new" in again.text
    assert stored() == after
    assert follow_link(done.context["outcome"].to_pass_on[0][1])[1].status_code == 302
    assert User.objects.get(username="ana").has_usable_password()


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("N 2;Sample;;;;;;;", "column A: Use letters, digits"),
        ("N2;;;;;;;;", "column B: This row needs a value"),
        ("N2;Sample;maybe;;;;;;", "column C: “maybe” is not one of: Yes, No."),
        ("N2;Sample;;3,51912E+11;;;;;", "column D: The spreadsheet has not kept this cell as text"),
        ("N2;Sample;;;s1-f;;;;", "column E: This account belongs to S1."),
        ("N2;Sample;;;;physical;;;", "column E: This row needs a value"),
        ("N2;Sample;;;;;ANA;;", "column G: Another user has this username."),
        ("N2;Sample;;;;;eva;eva@;", "column H: Enter a valid email"),
        ("N2;Sample;;;;;eva;;operator", "column I: A trader belongs to a member."),
        ("N2;Sample;;;;;;;;spilt", "column J: This cell has no heading."),
        ("N1;Another name;;;;;;;", "column B: This differs from the first row"),
        ("S1;;yes;;;;;;", "column C: This differs from what the site has for S1"),
        ("S1;;;;;;S1;operator@example.org;", "column H: This differs from what the site has for S1"),
    ],
)
def test_a_fault_is_named_by_its_cell_and_nothing_is_stored(world, row, fault):
    before = stored()
    (message,) = faults(preview(world, csv(*GOOD, row)))
    assert message.startswith(f"Row 6, {fault}")
    assert stored() == before


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not empty"),
        (b"%PDF-1.7", "neither an XLSX"),
        (b"PK\x03\x04 torn", "damaged"),
        (b"a;b\n1;2", "No row has headings"),
        (csv(), "no row under"),
        (csv("N1;A;B", header="Member;Name;Nome"), "Row 1, column C: An earlier column"),
        (csv(*["S1"] * 501), "at most 500 rows"),
        (b"x" * 600_000, "larger than 500 kB"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_such_table_is_refused_with_its_cause(world, content, cause):
    assert cause in faults(preview(world, content))[0]


@pytest.mark.parametrize("language", ["en", "pt", "es"])
def test_the_template_of_any_language_is_read_once_filled_in(world, language):
    template = world.browser("operator").get(f"{reverse('admin:import')}?template", HTTP_ACCEPT_LANGUAGE=language)
    book = load_workbook(io.BytesIO(template.content))

    def sent():
        book.save(content := io.BytesIO())
        return preview(world, content.getvalue())

    book.active.append(
        ["N1", "Sample", "Não", "sí", None, None, None, date(2027, 3, 1), "física", "ana", None, None, "pt"]
    )
    assert faults(sent())[0].startswith("Row 2, column H: The spreadsheet has not kept")
    book.active["H2"].value, book.active["H2"].number_format = 4711, "General"
    confirm(world, sent())
    account = TradingAccount.objects.get(code="4711", settlement="physical", member__took_part_before=True)
    assert account.member.users.get().language == "pt"


def test_a_failure_halfway_stores_nothing(world, monkeypatch):
    shown, before, give = preview(world, csv(*GOOD)), stored(), grants.give
    monkeypatch.setattr(grants, "give", lambda grant, by: give(grant, by) and give(grant, by))
    assert confirm(world, shown).status_code == 409
    assert stored() == before


def test_only_what_was_previewed_is_stored(world):
    shown = preview(world, csv(*GOOD))
    world.add_user("auditor", role="regulator")
    assert "has changed since the preview" in confirm(world, shown).text
    assert not Member.objects.filter(code="N1").exists()


def test_during_a_real_auction_each_user_waits_for_a_second_person(world):
    world.announced(real=True)
    done = confirm(world, preview(world, csv(*GOOD)))
    assert not has_a_link(done.text)
    assert not User.objects.filter(username__in=("ana", "rui", "auditor")).exists()
    after = stored()
    assert "ana, rui, auditor" in preview(world, csv(*GOOD)).text
    assert stored() == after
    answer(world, "regulator", Approval.objects.get(about="ana"))
    assert User.objects.get(username="ana").member.code == "N1"
    assert "at most 40" in faults(preview(world, csv(*(f"M{number};Sample" for number in range(41)))))[0]


def test_invitations_are_mailed_and_shown_if_the_mail_fails(world, settings, mailoutbox, monkeypatch):
    settings.SENDS_MAIL = True
    outcome = confirm(world, preview(world, csv(*GOOD))).context["outcome"]
    assert [mail.to for mail in mailoutbox] == [["ana@example.org"]]
    assert [user.username for user, _link in outcome.to_pass_on] == ["rui", "auditor"]
    monkeypatch.setattr(links, "mail_link", lambda user, link: False)
    done = confirm(world, preview(world, csv("S1;;;;;;eva;eva@example.org;")))
    assert has_a_link(done.text)
    assert "could not be sent" in done.text
