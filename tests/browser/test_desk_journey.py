"""A Portuguese trader's whole auction, with no mouse."""

import re

from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.browsing import enter, lot_row
from tests.support.desk import HOUR, SETTLING_SECONDS, announce, as_file, expect_phase_named, leap, press_to_see, tab_to
from tests.support.english import english_on
from tests.support.terms import YEAR

leaping_site = desk.leaping_site  # a fixture
FILE = (
    "Leilão CUR – curva de oferta\r\n\r\n"
    "Contrato;Preço (€/MWh);Quantidade\r\n"
    "fpb yr-40;58,50 €;10\r\n"
    "fpb yr-40;55,25 €;10\r\n"
    "fpb yr-40;49,90 €;20\r\n"
)


def assert_usable(page):
    assert_accessible(page)
    assert not english_on(page, "pt")


def test_a_windows_file_becomes_a_plan_that_bids_by_keyboard_to_the_award(leaping_site, new_page):
    run = announce(leaping_site, starts_in=HOUR, seconds=(HOUR, 12, 0, 0, HOUR, 0), allows_plans=True)
    rival = [{"price": "56.00", "quantity": 15}, {"price": "40.00", "quantity": 25}]
    assert run.post("S2", "plans", {"contract": YEAR, "steps": rival, "automatic": True}).ok
    page = enter(new_page(locale="pt-PT"), leaping_site, "S1", f"/auctions/{run.id}/")
    expect(page.locator("#countdown")).to_have_text(re.compile(r"\d\d:\d\d para o início"))
    card, press = page.locator(f"[data-contract='{YEAR}']"), page.keyboard.press
    page.on("filechooser", lambda chooser: chooser.set_files(as_file(FILE, "cp1252")))

    tab_to(card.locator("[data-do=show-plan]"))
    press("Enter")
    tab_to(card.locator(".plan [data-do=upload]"))
    press("Enter")
    expect(card.locator(".plan tbody input").first).to_have_value("58,50")
    tab_to(card.locator("[data-do=save-plan]"), "Shift+Tab")
    press("Enter")
    expect(card.locator("[data-saved]")).to_be_visible()
    assert_usable(page)
    press_to_see(page, "b")
    press("Escape")

    stay_field = lot_row(page, YEAR).get_by_role("textbox")
    for number, stay, exit_price in ((1, 30, "58.50"), (2, 20, "55.25")):
        leap(run)
        run.until("initial_information", number)
        expect_phase_named(page, "initial_information")
        leap(run, seconds_short=SETTLING_SECONDS)
        press("ArrowUp")
        expect(stay_field).to_be_editable()
        press("f")
        expect(stay_field).to_have_value(str(stay))
        press("Enter")
        expect(page.locator("[data-do=send]")).to_be_focused()
        press("Enter")
        expect(card.locator("[data-standing=in]")).to_contain_text(exit_price.replace(".", ","))
        assert run.view("S1")["lots"][0]["bid"] == {
            "closing_quantity": stay,
            "exits": [{"price": exit_price, "quantity": 10}],
        }
        expect_phase_named(page, "provisional_results")
        expect(lot_row(page, YEAR).locator(":focus")).to_be_visible()
        assert_usable(page)

    expect(card.locator("[data-result=provisional]")).to_be_visible()
    leap(run)
    expect(card.locator("[data-result=final]")).to_be_visible()
    expect(card.locator("[data-result=final]")).to_contain_text("Resultado definitivo")
    # 45 of the 50 wanted stay at 54.00. The exit at 55.25 is the cheapest, and supplies the other 5.
    expect(card.locator(".keys dd").nth(0)).to_have_text("55,25")
    expect(card.locator(".keys dd").nth(1)).to_have_text("25")
    expect(card.locator(".why li")).to_have_text(
        [re.compile("55,25.*§54"), re.compile(r"\b20\b.*§75"), re.compile(r"\b10\b.*\b5\b.*§77")]
    )
    assert_usable(page)
