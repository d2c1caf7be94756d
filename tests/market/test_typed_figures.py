"""What is typed in a form means one thing in every language, or is refused."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation

from auction_platform.market.fields import MomentField
from auction_platform.market.models import Closure, Fees
from auction_platform.market.models.members import validate_lei
from tests.secrecy.test_who_may import addresses  # noqa: F401 (a fixture)

pytestmark = pytest.mark.once
LANGUAGES = pytest.mark.parametrize("language", ["en", "pt", "es"])


def send(world, language, page, *args, **data):
    world.users["operator"].language = language
    world.users["operator"].save()
    return world.browser("operator").post(reverse(page, args=args), data, headers={"Accept-Language": language})


def set_fee(world, typed, language="en", **more):
    fees = {"trading_rate": typed, "clearing_rate": "0", "delivery_rate": "0", **more}
    return send(world, language, "admin:market_fees_change", Fees.current().pk, **fees)


@LANGUAGES
def test_a_fee_takes_a_comma_or_a_point(world, language):
    for typed, fee in (("0,0075", "0.0075"), ("0.075", "0.075"), (" 0,5 ", "0.5")):
        assert set_fee(world, typed, language).status_code == 302
        assert Fees.current().trading_rate == Decimal(fee)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("1,000", "thousands"), ("1.000,5", "six decimals"), ("-1", "six decimals"), ("1e-3", "six"), ("75", "unusually")],
)
def test_an_ambiguous_or_absurd_fee_is_not_saved(world, typed, cause):
    assert cause in set_fee(world, typed).context["adminform"].form.errors["trading_rate"][0]
    assert Fees.current().trading_rate == 0


def test_a_high_fee_that_is_meant_is_saved(world):
    set_fee(world, "75", meant="on")
    assert Fees.current().trading_rate == 75


@LANGUAGES
def test_a_day_is_written_with_its_year_first(world, language):
    for typed in ("03/04/2027", "03-04-2027", "03.04.27"):
        refused = send(world, language, "admin:market_closure_add", day=typed, reason="A sample")
        assert "2027-04-03" in refused.context["adminform"].form.errors["day"][0]
        with translation.override(language), pytest.raises(ValidationError, match="2027-04-03"):
            MomentField().clean(f"{typed} 10:30")
    send(world, language, "admin:market_closure_add", day="2027-04-05", reason="A sample")
    assert Closure.objects.get().day == date(2027, 4, 5)


def test_a_deadline_shows_lisbons_time_too(world):
    notice = world.announced(real=True).page(None, "notice").text
    assert "16 Mar 2027, 18:30 CET (17:30 in Lisbon)" in notice


@pytest.mark.parametrize(("possible", "impossible"), [("98", "01"), ("97", "00"), ("02", "99")])
def test_an_leis_check_digits_run_from_02_to_98(possible, impossible):
    # ISO 7064: the whole number leaves 1 when divided by 97. Digits that differ by 97 leave the same.
    stem = next(stem for stem in range(10**17, 10**17 + 97) if int(f"{stem}{possible}") % 97 == 1)
    validate_lei(f"{stem}{possible}")
    with pytest.raises(ValidationError):
        validate_lei(f"{stem}{impossible}")


def test_no_page_has_a_number_input(world, addresses):  # noqa: F811
    pages = [
        (path, world.browser(who).get(path))
        for _name, path in addresses
        for who in ("operator", "S1", "regulator")
        if not path.startswith("/api/")
    ]
    forms = [
        (path, page.text) for path, page in pages if "html" in page.get("Content-Type", "") and "<form" in page.text
    ]
    assert len(forms) > 50
    assert [path for path, text in forms if 'type="number"' in text] == []
