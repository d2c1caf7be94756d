import json

import pytest

from auction_platform.commands import UsageError
from auction_platform.commands.clear import clear
from tests.support.site import run_command

BID = {"member": "A", "closing_quantity": 30, "exits": [{"price": "58.00", "quantity": 10}]}
SCENARIO = {
    "model": "clock",
    "reserve_price": "60.00",
    "demand": [{"member": "CUR", "quantity": 50, "last_resort": True}],
    "sellers": [{"member": "A", "quantity": 40}, {"member": "B", "quantity": 40}],
    "rounds": [
        {"closing_price": "57.00", "bids": [BID, {"member": "B", "exits": [{"price": "59.00", "quantity": 40}]}]}
    ],
}
ROUND = {
    "number": 1,
    "opening_price": "60.00",
    "closing_price": "57.00",
    "closing_quantity": 30,
    "excess": -20,
    "rejected": [],
}
RESULT = {
    "status": "cleared",
    "price": "59.00",
    "quantity": 50,
    "sold": {"A": 40, "B": 10},
    "bought": {"CUR": 50},
    "rounds": [ROUND],
}


def with_bid(**fields):
    return {**SCENARIO, "rounds": [{"closing_price": "57.00", "bids": [{**BID, **fields}]}]}


@pytest.fixture
def cleared(tmp_path, capsys):
    def run(content):
        (tmp_path / "in.json").write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        clear(tmp_path / "in.json")
        return json.loads(capsys.readouterr().out)

    return run


def test_it_needs_no_database_and_leaves_no_file(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps([SCENARIO]))
    done = run_command("clear", "in.json", cwd=tmp_path, DATABASE_URL="nonsense")
    assert (done.returncode, json.loads(done.stdout)) == (0, [RESULT])
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]


@pytest.mark.parametrize(
    "words", [[], ["clear"], ["clear", "missing.json"], ["nonsense"], ["demo", "--port", "x"], ["worker"]]
)
def test_bad_usage_exits_2_with_one_line(tmp_path, words):
    done = run_command(*words, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_files_as_windows_saves_them(cleared, encoding):
    assert cleared(json.dumps(SCENARIO, indent=1).replace("\n", "\r\n").encode(encoding)) == RESULT


def test_a_bid_that_breaks_a_rule_is_listed_and_the_run_goes_on(cleared):
    result = cleared(with_bid(member="Z", exits=[{"price": "58.005", "quantity": 10}]))
    (rejected,) = result["rounds"][0]["rejected"]
    assert (rejected["bid"], [one["code"] for one in rejected["reasons"]]) == (1, ["not_a_seller", "price_off_tick"])
    assert result["status"] == "no_trade"


def test_another_round_is_due(cleared):
    bids = [{"member": member, "closing_quantity": 40} for member in "AB"]
    result = cleared({**SCENARIO, "rounds": [{"closing_price": "57.00", "bids": bids}]})
    assert (result["status"], result["price"], result["quantity"], result["sold"]) == ("open", None, 0, {})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1, column 1: not JSON"),
        (b'{"model":\n"\xe7"}', "line 2: not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 5000, "thousands of digits"),
        (b'{"model": "clock", "model": "call"}', '"model" appears twice'),
        (3, "must be an object"),
        ({**SCENARIO, "model": ["clock"]}, "model: must be one of"),
        ({**SCENARIO, "reserve": "60.00"}, "reserve: unknown key"),
        ([SCENARIO, {**SCENARIO, "reserve_price": 60}], "[1].reserve_price: must be a price in quotes"),
        ({**SCENARIO, "reserve_price": "60.001"}, "reserve_price: 60.001 is not on the tick"),
        ({**SCENARIO, "reserve_price": "57.00"}, "rounds[0].closing_price: The closing price 57.00 must be below"),
        ({**SCENARIO, "demand": []}, "demand: The lot has no demand"),
        ({**SCENARIO, "demand": [{"member": "A", "quantity": 50}]}, "sellers[0].member: A cannot both buy and sell"),
        ({**SCENARIO, "demand": [{"member": "R", "quantity": 50, "price": "58.00"}]}, "demand[0].price: R must buy at"),
        ({**SCENARIO, "sellers": [{"member": "A", "quantity": 51}]}, "sellers[0].quantity: A may sell at most 50"),
        ({**SCENARIO, "sellers": [{"member": "A", "quantity": 40, "limit": 30}]}, "A may sell at most 30"),
        ({**SCENARIO, "sellers": [{"member": "A", "quantity": 1}] * 2}, "sellers[1].member: A is listed twice"),
        ({**SCENARIO, "sellers": [{"member": "A", "quantity": 1}] * 5001}, "sellers: has 5,001 entries"),
        ({**SCENARIO, "rounds": SCENARIO["rounds"] * 2}, "rounds[1]: the auction ended in round 1"),
        ({**SCENARIO, "rounds": SCENARIO["rounds"] * 501}, "the limit is 500"),
        ({**SCENARIO, "model": "single_round"}, "rounds[0].closing_price: a single round closes at 0.00"),
        (with_bid(closing_quantity=True), "rounds[0].bids[0].closing_quantity: must be a whole number"),
        (with_bid(closing_quantity=30.0), "closing_quantity: must be a whole number"),
        (with_bid(closing_quantity=1_000_001), "past the limit of 1,000,000"),
        (with_bid(exits=[{"price": "100000.00", "quantity": 1}]), "exits[0].price: A price must be within"),
        *(
            (with_bid(exits=[{"price": text, "quantity": 1}]), "is not a price")
            for text in ("58,00", "NaN", "5e1", "٥٨", "58\n")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_with_its_place_and_cause(cleared, content, message):
    with pytest.raises(UsageError, match=r"in\.json: ") as refusal:
        cleared(content)
    assert message in str(refusal.value)


def test_a_file_past_50_mb_is_refused(cleared):
    with pytest.raises(UsageError, match="limit of 50 MB"):
        cleared(b" " * (50 * 2**20 + 1))


@pytest.mark.parametrize("words", [["rotate_signing_key"], ["changepassword", "bob"], ["migrate"]])
def test_a_wrong_data_folder_is_named_and_nothing_is_made(tmp_path, words):
    (tmp_path / "file").touch()
    folder = tmp_path / ("file" if words == ["migrate"] else "mistyped")
    done = run_command(*words, "--data-dir", folder)
    assert (done.returncode, done.stderr.count("\n"), str(folder) in done.stderr) == (2, 1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
