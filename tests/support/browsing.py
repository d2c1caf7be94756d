"""What people do in the browser."""

from playwright.sync_api import expect

from tests.support.terms import PHASES

EVERYONE = "*"


def sign_in(page, url, username, password, then="/"):
    page.goto(f"{url}/sign-in/?next={then}")
    page.locator("[name=username]").fill(username)
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    return page


def enter(page, site, who, then="/"):
    account = site.account(who)
    return sign_in(page, site.url, account["username"], account["password"], then)


def lot_card(page, contract):
    return page.get_by_role("region", name=contract, exact=True)


def lot_row(page, contract):
    return page.locator(f"#board [data-lot='{contract}']")


def choose_lot(page, contract):
    """In a seller's room, which shows one lot's card at a time."""
    lot_row(page, contract).get_by_role("button").click()
    return lot_card(page, contract)


def the_review(page):
    return page.locator(".review")


def type_bid(card, stay=None, exits=None):
    rows = [*(exits or {}).items(), *[("", "")] * 3][: max(3, len(exits or {}))]
    for number, (price, quantity) in enumerate(rows, start=1):
        card.get_by_label(f"Exit {number} price").fill(price)
        card.get_by_label(f"Exit {number} contracts").fill(str(quantity))
    if stay is not None:
        card.get_by_label("Contracts that stay").fill(str(stay))


def send_bid(card, stay=None, exits=None):
    type_bid(card, stay, exits)
    card.get_by_role("button", name="Review bid").click()
    send_reviewed(card.page)


def send_bid_to_complain(card, stay=None, exits=None):
    """One for more than the seller is said to hold, which the review lets by only for that purpose."""
    type_bid(card, stay, exits)
    card.get_by_role("button", name="Review bid").click()
    card.get_by_role("button", name="Send it to be rejected").click()
    send_reviewed(card.page)


def send_reviewed(page):
    review = the_review(page)
    expect(review.get_by_text("Check your bid")).to_be_visible()
    for acknowledgement in review.get_by_role("checkbox").all():
        acknowledgement.check()
    with page.expect_response("**/bids/"):
        review.get_by_role("button", name="Send bid").press("Enter")
    expect(review).to_be_hidden()
    expect(page.locator("#board [data-state=sending]")).to_have_count(0)


def click_when_loaded(target):
    """A page shows before its scripts have run, and until then its links and buttons act without them."""
    expect(target).to_be_visible()
    target.page.wait_for_load_state()
    target.click()


def open_action(page, link, within=None):
    """The link may be in the control room's menu, or may be still to come."""
    target = (within or page).get_by_role("link", name=link, exact=True, include_hidden=True)
    expect(target).to_be_attached()
    page.wait_for_load_state()
    if not target.is_visible() and page.locator("details.more").count():
        page.locator("details.more > summary").click()
    target.click()
    return page.get_by_role("dialog")


def act(page, link, button=None, fill=None, choose=None, within=None):
    """Open an action's dialog, fill in its fields by label, and send it."""
    dialog = open_action(page, link, within)
    for label, text in (fill or {}).items():
        dialog.get_by_label(label, exact=True).fill(text)
    if choose:
        dialog.get_by_role("radio", name=choose).check()
    dialog.get_by_role("button", name=button or link, exact=True).click()
    expect(dialog).to_be_hidden()


def expect_phase(page, label, round=None):
    if round:
        expect(page.locator("#round")).to_have_text(f"Round {round}")
    expect(page.locator(".phases [aria-current]")).to_have_text(label)


def key_figure(card, label):
    return card.locator(".keys div").filter(has=card.page.get_by_text(label, exact=True)).locator("dd")


def set_up_auction(page, name, starts_at, lots, *, submission, practice=False, closing_prices=""):
    """In the console. lots maps each contract to its lines of side, member and quantity."""
    page.get_by_role("link", name="Set up an auction").click()
    click_when_loaded(page.get_by_label("Name", exact=True))
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Starts at").fill(starts_at.strftime("%Y-%m-%dT%H:%M"))
    page.get_by_label("Practice auction").set_checked(practice)
    for phase in PHASES:
        page.locator(f"[name={phase}]").fill(str(submission if phase == "submission" else 0))
    for number, (contract, lines) in enumerate(lots.items()):
        if number:
            page.get_by_role("button", name="Add a lot").click()
        section = page.locator("#lots-rows > section").nth(number)
        section.get_by_label("Contract", exact=True).fill(contract.lower())
        section.get_by_label("Reserve price").fill("60")
        section.get_by_label("Planned closing prices").fill(closing_prices)
        for index, (side, member, quantity) in enumerate(lines):
            if member == EVERYONE:
                section.get_by_role("button", name="Add every member").click()
                continue
            if index:
                section.get_by_role("button", name="Add a member").click()
            line = section.locator(".line").nth(-1 if index else 0)
            line.get_by_label("Side").select_option(label=side)
            line.get_by_label("Member").fill(member)
            line.get_by_label("Contracts").fill(str(quantity))
    page.get_by_role("button", name="Save the draft").click()
    expect(page.get_by_text("The draft is saved.")).to_be_visible()
