"""Files, pasted cells and plans in the room."""

from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.browsing import choose_lot, send_bid, the_review
from tests.support.desk import HOUR, as_file, button, expect_state, leap, press_to_see
from tests.support.terms import QUARTER, YEAR, lot

leaping_site, room = desk.leaping_site, desk.room  # fixtures


def typed(form):
    return form.locator("tbody input:visible").evaluate_all("fields => fields.map(field => field.value)")


def paste(field, text):
    field.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field.focus()
    field.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field.page.keyboard.press("ControlOrMeta+V")


def upload(within, text):
    with within.page.expect_file_chooser() as chooser:
        within.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(as_file(text))


def test_pasted_cells_fill_the_form_and_all_that_moved_is_listed(room):
    run, page, card = room()
    paste(card.get_by_label("Exit 1 price"), "62\t4\r\n59\t5\r\n58,10\t5\r\n58\t5\r\n57,5\t5\r\n50\t10\r\n")
    expect(card.locator(".origin li")).to_contain_text(
        [
            "6 are not in your curve",
            "4 at 62.00 are offered at 60.00, below your price",
            "5 at 58.00 are merged up to 58.10",
            "10 priced at 57.00 or less stay",
        ]
    )
    assert typed(card) == ["59.00", "5", "58.10", "10", "57.50", "5", "10"]
    assert_accessible(page)
    card.get_by_role("button", name="Review bid").click()
    expect(page.get_by_role("checkbox", name="I offer 10 at 60.00, although my curve asks more")).to_be_visible()
    assert run.view("S1")["lots"][0]["bids"] == []


def test_a_file_fills_each_of_its_lots_and_a_faulty_one_fills_none(room):
    _, page, card = room(lot(), lot(QUARTER))
    rows = f"Contrato;Precio;Cantidad\n{YEAR};58,5;40\n{QUARTER};50;45\nFPB Q3-40;1;1\n"
    upload(card, f"{rows}{YEAR};<b>x</b>;1.200")
    expect(card.locator(".origin li")).to_contain_text(["Row 5, column B: “<b>x</b>”", "Row 5, column C: “1.200”"])
    assert_accessible(page)
    assert [typed(choose_lot(page, contract)) for contract in (QUARTER, YEAR)] == [[*[""] * 6, "0"]] * 2
    upload(card, rows)
    expect(card.get_by_text("The rows for FPB Q3-40 were not used")).to_be_visible()
    assert typed(card) == ["58.50", "40", *[""] * 4, "0"]
    other = choose_lot(page, QUARTER)
    expect(other.get_by_text("The dearest 5 of your curve are left out")).to_be_visible()
    assert typed(other) == [*[""] * 6, "40"]
    with page.expect_download() as download:
        page.get_by_role("link", name="Template for a bid file").click()
    assert download.value.suggested_filename == "bid-template.xlsx"


def test_the_room_says_whether_an_automatic_plan_will_bid_and_then_that_it_has(room):
    run, page, card = room(seconds=(HOUR, HOUR, 0, 0, 0, 0), allows_plans=True)
    standing, plan = card.locator(".standing"), card.locator(".plan")
    press_to_see(page, "p")
    paste(plan.get_by_label("Step 1 price"), "61\t10\n5,5\t30")
    expect(plan.get_by_label("Step 2 price")).to_have_value("5.50")
    plan.get_by_role("button", name="Save plan").click()
    expect(plan.get_by_role("checkbox", name="I mean 5.50")).to_be_focused()
    plan.get_by_label("Bid for me").check()
    plan.get_by_label("Step 2 price").fill("55")
    page.keyboard.press("Enter")
    expect(standing).to_contain_text("you make no offer")
    expect(standing).to_contain_text("Your plan will not bid in round 1")
    assert_accessible(page)

    plan.get_by_label("Step 1 price").fill("59")
    page.keyboard.press("Enter")
    expect(standing).to_contain_text("your plan bids when submission opens: 30 stay at 57.00 · 10 exit at 59.00")
    expect_state(page, YEAR, "plan", "30 stay at 57.00 · 10 exit at 59.00")
    assert_accessible(page)
    press_to_see(page, "b")
    leap(run)
    expect(standing).to_contain_text("by your plan")
    assert typed(card.locator(".bid-form")) == ["59.00", "10", *[""] * 4, "30"]
    send_bid(card, 40)
    expect(standing).to_contain_text("by s1")
    expect(button(card, "Fill from plan")).to_be_visible()
    press_to_see(page, "p")
    plan.get_by_role("button", name="Erase plan").click()
    expect(plan.get_by_text("The plan is erased")).to_be_visible()
    press_to_see(page, "b")
    expect(card.get_by_role("button", name="Fill from plan")).to_be_hidden()


def test_a_plan_changed_elsewhere_changes_what_doing_nothing_means(room):
    run, _, card = room(seconds=(HOUR, HOUR, 0, 0, 0, 0), allows_plans=True)
    expect(card.locator(".plan h3")).to_contain_text("none")
    run.post("S1", "plans", {"contract": YEAR, "steps": [{"price": "50.00", "quantity": 40}], "automatic": True})
    expect(card.locator(".standing")).to_contain_text("your plan bids when submission opens: 40 stay")


def test_what_a_file_needs_acknowledged_is_still_asked_after_a_reload(room):
    _, page, card = room()
    form = card.locator(".bid-form")
    paste(form.get_by_label("Exit 1 price"), "65\t10\n5,85\t30")
    expect(form.get_by_label("Contracts that stay")).to_have_value("30")
    page.reload()
    card.get_by_role("button", name="Review bid").click()
    expect(page.get_by_role("checkbox", name="I offer 10 at 60.00, although my curve asks more")).to_be_visible()
    expect(page.get_by_role("checkbox", name="I mean 5.85")).to_be_visible()


def test_the_review_lists_the_rows_that_were_passed_over(room):
    _, page, card = room()
    upload(card, f"Contract;Price;Quantity\n{YEAR};59;10\n{YEAR};55;30\nTotal;;40\nFPB Q3-40;50;1\n")
    expect(card.get_by_label("Contracts that stay")).to_have_value("30")
    page.reload()
    button(page, "Review 1 bid").click()
    expect(the_review(page).locator(".passed-over li")).to_contain_text(["Row 4", "FPB Q3-40 were not used"])
    assert_accessible(page)


def test_the_second_to_save_a_plan_sees_both_and_chooses(room):
    run, page, card = room()
    plan = card.locator(".plan")

    def saved():
        return run.site.api("S1", "GET", f"auctions/{run.id}/plans/").json()["plans"][0]["steps"]

    def save_after_a_colleague(mine, theirs):
        plan.get_by_label("Step 1 price").fill(mine)
        plan.get_by_label("Step 1 contracts").fill("40")
        assert run.post("S1", "plans", {"contract": YEAR, "steps": [{"price": theirs, "quantity": 40}]}).ok
        button(plan, "Save plan").click()
        expect(plan.locator(".conflict li")).to_have_text([f"40 at {theirs}", f"40 at {mine}"])
        assert saved() == [{"price": theirs, "quantity": 40}]

    press_to_see(page, "p")
    save_after_a_colleague("55.00", "56.00")
    assert_accessible(page)
    button(plan, "Save mine").click()
    expect(plan.locator("[data-saved]")).to_be_visible()
    assert saved() == [{"price": "55.00", "quantity": 40}]
    save_after_a_colleague("53.00", "54.00")
    button(plan, "Keep theirs").click()
    expect(plan.get_by_label("Step 1 price")).to_have_value("54.00")
    assert saved() == [{"price": "54.00", "quantity": 40}]
