"""Members, accounts and users in the console: what can be changed, and what cannot."""

import pytest
from django.contrib import admin
from django.urls import reverse

from auction_platform.market.models import Member, TradingAccount, User
from tests.support.access import follow_link, give_password, is_signed_in, shown

EIC, LEI = "22XWATTPLUS----G", "213800KUD8LAJWSQ9D15"  # python-stdnum's examples


def save_member(world, member=None, accounts=(), **fields):
    data = {"code": "NEW", "name": "Sample", "in_good_standing": "on", **fields}
    data.update({"accounts-TOTAL_FORMS": len(accounts), "accounts-INITIAL_FORMS": sum("id" in one for one in accounts)})
    data.update({f"accounts-{n}-{name}": value for n, one in enumerate(accounts) for name, value in one.items()})
    page = reverse("admin:market_member_change", args=[member.pk]) if member else reverse("admin:market_member_add")
    return world.browser("operator").post(page, data)


def row(code, default=False, **fields):
    saved = TradingAccount.objects.filter(code=code).values("id").first() or {}
    return {**saved, "code": code, "settlement": "financial", **({"is_default": "on"} if default else {}), **fields}


def save_user(world, who, **fields):
    page = reverse("admin:market_user_change", args=[world.users[who].pk])
    return world.browser("operator").post(page, {"language": "en", **fields})


def test_registry_codes_are_normalised_and_a_sole_account_is_the_default(world):
    save_member(world, accounts=[row("NEW-1")], eic=" 22x wattplus ----g", lei="2138 00ku d8la jwsq 9d15")
    member = Member.objects.get(code="NEW")
    assert (member.eic, member.lei, member.accounts.get().is_default) == (EIC, LEI, True)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"eic": EIC[:-1] + "X"}, "not an EIC code"),
        ({"eic": "Ç" * 16}, "not an EIC code"),
        ({"lei": LEI[:-1] + "6"}, "not an LEI"),
        ({"lei": LEI + "0"}, "not an LEI"),
        ({"code": "s1"}, "Another member"),
    ],
)
def test_a_wrong_code_is_refused(world, fields, cause):
    assert cause in save_member(world, **fields).text
    assert not Member.objects.filter(name="Sample").exists()


def test_the_default_account_moves_and_is_never_two(world):
    member = world.users["S1"].member
    assert "exactly one" in save_member(world, member, [row("S1-F", True), row("A", True)]).text
    for rows, default in (([row("S1-F"), row("A", True)], "A"), (None, "S1-F")):
        assert save_member(world, member, rows or [row("A"), row("S1-F", True)]).status_code == 302
        assert member.accounts.get(is_default=True).code == default
    save_member(world, member, [row("A", True), row("S1-F", True, DELETE="on")])
    assert list(member.accounts.values_list("code", "is_default")) == [("A", True)]


def test_an_auction_freezes_the_account_and_last_resort(world):
    world.open()
    used, unused = world.users["S1"].member, world.users["S4"].member
    for change in ({"settlement": "physical"}, {"DELETE": "on"}):
        assert "cannot be changed or deleted" in save_member(world, used, [row("S1-F", True, **change)]).text
    as_a_browser_sends_it = {"id": used.accounts.get().pk, "is_default": "on"}
    assert save_member(world, used, [as_a_browser_sends_it], last_resort="on").status_code == 302
    save_member(world, unused, [row("S4-F", True, settlement="physical")], last_resort="on")
    facts = Member.objects.values_list("code", "last_resort", "accounts__code", "accounts__settlement")
    assert facts.get(pk=used.pk) == ("S1", False, "S1-F", "financial")
    assert facts.get(pk=unused.pk) == ("S4", True, "S4-F", "physical")


def test_a_members_page_lists_its_users_and_leads_to_an_invitation(world):
    member, operator = world.users["S1"].member, world.browser("operator")
    world.add_user("s1-watcher", member=member, view_only=True)
    page = operator.get(reverse("admin:market_member_change", args=[member.pk])).text
    invitation = f"{reverse('admin:market_user_add')}?member={member.pk}"
    assert all(text in page for text in ("s1-watcher", "S1-F", invitation))
    assert f'value="{member.pk}" selected' in operator.get(invitation).text


def test_robots_are_hidden(world):
    robot, operator = Member.objects.create(code="robot.1", name="Robot", origin="robot"), world.browser("operator")
    for page in ("/admin/", "/admin/market/member/", "/admin/market/user/add/"):
        assert "robot.1" not in operator.get(page).text
    save_member(world, robot)
    assert Member.objects.get(pk=robot.pk).name == "Robot"


def test_a_user_keeps_username_role_and_member(world):
    other = world.users["S2"].member_id
    save_user(
        world, "S1", username="x", role="operator", member=other, is_superuser="on", is_active="on", view_only="on"
    )
    user = User.objects.get(pk=world.users["S1"].pk)
    assert (user.username, user.role, user.member.code, user.is_staff) == ("S1", "trader", "S1", False)
    assert user.view_only


def test_disabling_ends_sessions_tokens_and_links_for_good(world):
    client = world.browser("S1")
    link = shown(world.browser("operator").post(reverse("admin:market_user_link", args=[world.users["S1"].pk])), "link")
    save_user(world, "S1")
    assert not is_signed_in(give_password("S1")[0])
    save_user(world, "S1", is_active="on")
    assert not is_signed_in(client)
    assert world.api("S1", "GET", "auctions/").status_code == 401
    assert follow_link(link)[1].status_code == 404
    assert is_signed_in(give_password("S1")[0])


def test_the_last_operator_who_can_sign_in_stays(world):
    User.objects.create_user("only-invited", role="operator")
    assert "last operator" in save_user(world, "operator").text
    world.add_user("second", role="operator")
    assert save_user(world, "operator").status_code == 302
    assert not User.objects.get(username="operator").is_active


def test_admin_has_no_deleting_no_password_form_and_no_secrets(world):
    operator, user = world.browser("operator"), world.users["S1"]
    for path in (
        f"market/user/{user.pk}/delete/",
        f"market/user/{user.pk}/password/",
        f"market/member/{user.member_id}/delete/",
        f"market/apitoken/{user.api_tokens.get().pk}/change/",
        "admin/logentry/1/delete/",
        "password_change/",
        "logout/",
        "otp_totp/totpdevice/",
        "otp_static/staticdevice/",
        "axes/accessattempt/",
        "auth/group/",
    ):
        assert operator.post(f"/admin/{path}", {"post": "yes"}).status_code == 404, path
    assert "delete_selected" not in dict(admin.site.actions)


@pytest.mark.parametrize(
    "path",
    [
        "market/",
        "market/fees/",
        "market/apitoken/?q=S1",
        "admin/logentry/?q=x",
        "market/user/?o=7",
        "market/user/?q=%00",
        "market/user/add/?member=x",
        "market/user/x/change/",
        f"market/member/{10**30}/change/",
    ],
)
def test_odd_addresses_end_on_a_page(world, path):
    assert world.browser("operator").get(f"/admin/{path}", follow=True).status_code == 200
