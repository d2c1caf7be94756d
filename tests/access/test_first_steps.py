"""The console's first page, its settings, and the pages that were folded into others."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from auction_platform.access.models import RecordEntry
from auction_platform.market.models import Closure, Fees, Member, SiteIdentity, User
from tests.support.terms import lot

FILLED_IN = {
    "name": "<i>Sample exchange",
    "telephone": "+351 210 000 000",
    "email": "desk@example.org",
    "trading_rate": "0.0075",
    "clearing_rate": "0",
    "delivery_rate": "0",
}


def picture(size=(600, 200), kind="JPEG", mode="RGB"):
    Image.new(mode, size).save(content := io.BytesIO(), kind)
    return content.getvalue()


def save_settings(world, logo=None, **fields):
    if logo is not None:
        fields["new_logo"] = SimpleUploadedFile("logo.png", logo)
    return world.browser("operator").post(reverse("admin:settings"), {**FILLED_IN, **fields})


def test_the_first_page_says_what_is_missing_until_it_is_there(world):
    def missing():
        return [step.page for step in world.browser("operator").get("/admin/").context["steps"]]

    Member.objects.update(last_resort=False)
    User.objects.filter(role="regulator").update(is_active=False)
    regulator, settings = "/admin/market/user/add/?role=regulator", "/admin/settings/"
    assert missing() == ["/admin/import/", regulator, settings, settings, ""]
    Member.objects.filter(code="CUR").update(last_resort=True)
    User.objects.update(is_active=True)
    world.add_user("second", role="operator")
    save_settings(world)
    assert missing() == []
    world.draft(lot(sellers={}), real=True)
    assert "No seller has a quantity in" in world.browser("operator").get("/admin/").text


def test_the_name_logo_and_desk_show_and_the_site_stays_independent(world):
    assert save_settings(world, picture()).status_code == 302
    room = world.open().page("S1", "auction").text
    assert room.count("&lt;i&gt;Sample exchange") == 2  # the title and the header
    assert SiteIdentity.current().logo_address in room
    assert Image.open(io.BytesIO(SiteIdentity.current().logo)).size == (144, 48)
    assert "tel:+351210000000" in room.partition('id="desk"')[2].partition("</p>")[0]
    assert "An independent implementation" in room
    assert str(Fees.current().trading_rate) == "0.007500"
    assert set(RecordEntry.objects.values_list("about_type", flat=True)) == {"siteidentity", "fees"}
    save_settings(world, name="Another")
    assert SiteIdentity.current().logo
    save_settings(world, remove_logo="on")
    assert not SiteIdentity.current().logo


@pytest.mark.parametrize(
    ("logo", "cause"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "“logo.png” is damaged, or is not a PNG"),
        (picture()[:700], "is damaged"),
        (picture((5000, 5000), "PNG", "1"), "more than 16 million pixels"),
        (b"", "empty"),
    ],
    ids=["svg", "torn", "huge", "empty"],
)
def test_a_bad_logo_is_refused_with_its_cause_and_nothing_changes(world, logo, cause):
    refused = save_settings(world, logo)
    assert cause in refused.context["identity_form"].errors["new_logo"][0]
    assert not SiteIdentity.objects.exists()
    assert Fees.current().trading_rate == 0


def test_a_folded_page_leads_to_the_one_that_took_it_in(world):
    operator = world.browser("operator")
    Closure.objects.create(day="2027-06-01", reason="A sample closure")
    for table in ("closure", "changedhours", "fees"):
        assert "A sample closure" in operator.get(f"/admin/market/{table}/", follow=True).text
    save_settings(world)
    history = operator.get("/admin/market/fees/1/history/", follow=True)
    assert [entry.object_repr for entry in history.context["cl"].result_list] == ["Fees per MWh"]
