"""What the room's scripts repeat of the server's rules gives the server's answers."""

import random
from urllib.parse import urlsplit

import pytest
from auction_platform.cur.desk.files.grid import filled_lines

from auction_platform.cur.desk.files.values import read_price, read_quantity
from auction_platform.rules.cur.bids import MAX_INNER_EXITS
from auction_platform.rules.cur.terms import Model
from auction_platform.rules.reasons import BadValue
from tests.support.bid_cases import CASES, HELD, PRICES, servers_faults, spelt
from tests.support.site import ROOT

CATALOGUE = "window.gettext = window.interpolate = (text) => text; window.get_format = () => '.';"
CALL_EACH = """async ([path, name, calls]) => {
  const script = await import(path);
  return calls.map((given) => script[name](...given));
}"""


@pytest.fixture
def call_each(new_page):
    """Calls a script's function with each list of arguments. The page comes from disk, with no site behind it."""
    page = new_page()
    page.add_init_script(CATALOGUE)
    page.route("**/", lambda route: route.fulfill(content_type="text/html", body="<html lang=en>"))
    page.route("**/*.js", lambda route: route.fulfill(path=ROOT / f"static/js{urlsplit(route.request.url).path}"))
    page.goto("http://127.0.0.1/")
    return lambda path, name, calls: page.evaluate(CALL_EACH, [path, name, calls])


def rooms_faults(call_each, cases):
    calls = []
    for number, case in enumerate(cases):
        opening, closing = PRICES[case["model"]]
        limits = {"seller_limit": None, "limit": None, ("seller_limit", "limit")[number % 2]: case["cap"]}
        lot = {"opening_price": opening, "closing_price": closing, "opening_quantity": HELD, **limits}
        view = {"model": case["model"], "max_exits": MAX_INNER_EXITS[Model(case["model"])]}
        exits = [{"price": price, "quantity": quantity} for price, quantity in case["exits"]]
        bid = {"closing_quantity": case["stay"], "exits": exits}
        calls.append([bid, view, {**lot, "notice_quantity": 90, "step_quantity": 10}])
    answers = call_each("/room/bid_rules.js", "bidFaults", calls)
    return [[spelt(fault["code"], fault["rule"], fault["field"]) for fault in faults] for faults in answers]


def test_the_review_judges_each_shared_case_as_written(call_each):
    assert rooms_faults(call_each, CASES) == [case["faults"] for case in CASES]


def test_the_review_and_the_server_agree_on_drawn_bids(call_each):
    chance, cases = random.Random(1), []
    prices = ["-0.01", "0.00", "0.01", "53.99", "54.00", "54.01", "55.00", "56.50", "56.99", "57.00", "57.01", "60.00"]
    for _ in range(500):
        exits = [[chance.choice(prices), chance.randrange(9)] for _ in range(chance.randrange(6))]
        stay = max(0, HELD - sum(quantity for _, quantity in exits) + chance.choice([0, 0, 0, 1, -1]))
        cases.append(
            {"model": chance.choice([*PRICES]), "stay": stay, "exits": exits, "cap": chance.choice([39, 40, 99])}
        )
    expected = [servers_faults(case) for case in cases]
    assert 50 < expected.count([]) < 450
    assert rooms_faults(call_each, cases) == expected


def as_a_cell(read, text):
    try:
        return str(read(filled_lines([(1, [text])])[0][0]))
    except BadValue:
        return None


def test_typing_takes_what_a_files_cell_does_and_no_more(call_each):
    signs = ["", "+", "-", "\u2212", "\u2013", "\u2014", "€ ", "-€", "\u200e "]
    numbers = ["5", "5,00", "058.5", "58,505", "58.5000", "1.200", "1\u00a0200", "1.234,50", "1,234.50", "1'234", "5,"]
    numbers += [",5", "5 0", "1.06E+03", "5.8500E+01", "1e2", "99999.99", "100000", "1 000 000", "1000001", "٥"]
    units = ["", " €", "eur/MWh", " MW", " MWh", "%"]
    texts = [sign + number + unit for sign in signs for number in numbers for unit in units]
    for name, read in (("readPrice", read_price), ("readQuantity", read_quantity)):
        answers = call_each("/typed_numbers.js", name, [[text] for text in texts])
        typed = {
            text: str(answer["value"]) if "value" in answer else None
            for text, answer in zip(texts, answers, strict=True)
        }
        assert typed == {text: as_a_cell(read, text) for text in texts}
        if name == "readPrice":
            assert (typed["\u22125,00"], typed["1.234,50 €"], typed["58,505"]) == ("-5.00", "1234.50", None)
