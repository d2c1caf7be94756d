from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction_platform.cur.desk.files.reader import Row, read_rows
from auction_platform.market.spreadsheets.grid import Unreadable
from tests.support.bid_files import faults, with_sheet_text, workbook

YEAR, QUARTER = "FPB YR-28", "FPB Q1-28"
ROWS = [Row(YEAR, Decimal("68.50"), 1200), Row(QUARTER, Decimal("57.00"), 5)]
HEADER = ["Contract", "Price", "Quantity"]
CLEAN = "contract,price,quantity\nFPB YR-28,68.50,1200\nFPB Q1-28,57.00,5\n"
PORTUGUESE = "Contrato;Preço (€/MWh);Quantidade (MW)\r\nFPB YR-28;68,50 €;1\xa0200\r\nFPB Q1-28;57;5\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_usual_encoding_gives_the_same_rows(encoding):
    assert read_rows(PORTUGUESE.encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("68.50", "6.850E+01"),
        CLEAN.replace("quantity\n", "quantity\n,(€/MWh),MW\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n").strip(),
        CLEAN.replace("\n", ",,\n"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "sep=;\r\n" + PORTUGUESE,
        "Leilão de março, preços; versão 2\n\n" + PORTUGUESE + ";;\n\n",
        '"Price, quantity and lots"\n' + PORTUGUESE,
        "CANTIDAD [contratos];Notas;PRECIO €/MWh;Producto\n1 200;sí, 2;€ 68,5; fpb  yr-28 \n\n5,00;;57,0000;fpb q1-28",
        'Contract, Exit price (EUR/MWh), N.º de contratos\nFPB YR-28, "68,50" ,"1,200.00"\nFPB Q1-28,57,5',
        "Contract;Reserve price;Price;Volume (MWh);Qty\nFPB YR-28;70;68,5;9;1200\nFPB YR-28;;;;\nFPB Q1-28;70;57;9;5",
        CLEAN.replace("FPB Q1", "contract,price,quantity\nFPB Q1"),
    ],
)
def test_text_as_people_save_it_gives_the_same_rows(text):
    assert read_rows(text.encode()) == ROWS


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("FPB YR-28;68,50;1.200", "C", "“1.200” could be thousands or three decimals"),
        ("FPB YR-28;68,50;1,000", "C", "could be thousands"),
        ("FPB YR-28;68,505;10", "B", "“68,505” could be thousands or three decimals"),
        ("FPB YR-28;68.49999999999999;10", "B", "more than two decimals"),
        ("FPB YR-28;68 50;10", "B", "not a plain number"),
        ("FPB YR-28;$68.50;10", "B", "not a plain number"),
        ("FPB YR-28;1,06E+03;10", "B", "not a plain number"),
        ("FPB YR-28;NaN;10", "B", "not a plain number"),
        ("FPB YR-28;100000;10", "B", "must be within"),
        ("FPB YR-28;;10", "B", "empty"),
        ("FPB YR-28;68;10,5", "C", "not a whole number"),
        ("FPB YR-28;68;-3", "C", "not a whole number"),
        ("FPB YR-28;68;1000001", "C", "to a million"),
        ("FPB YR-28;68;10 MWh", "C", "not a plain number"),
        ("FPB Q5-28;68;10", "A", "not a contract code"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row_column_and_cause(row, column, cause):
    [message] = faults(f"A title\n\n{PORTUGUESE}{row}")
    assert message.startswith(f"Row 6, column {column}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("contract,price,quantity\nFPB YR-28,68,50,10", "B"),
        ("contract,quantity,price\nFPB YR-28,10,68,50", "C"),
        ("contract,price,quantity,note\nFPB YR-28,68,50,10", "B"),
        ("contract,price,quantity,,\nFPB YR-28,68,50,10,", "B"),
        ("contract,price,quantity,note\nFPB YR-28,68.50,1,200", "C"),
        ("contract,price,quantity,note\nFPB YR-28,68,50,10 MW", "B"),
        ("contract,price,quantity,note\nFPB YR-28,EUR 68,50,10", "B"),
        ("contract,quantity,price,note\nFPB YR-28,10,68,50 €/MWh", "C"),
    ],
)
def test_an_unquoted_comma_in_a_comma_separated_file_is_refused(text, column):
    [message] = faults(text)
    assert message.startswith(f"Row 2, column {column}: ")
    assert "split by its comma" in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "No header"),
        ("contract;price;quantity\n;€/MWh;MWh\nFPB YR-28;68;8784", "Row 2"),
        ("FPB YR-28;68;10", "Row 1: No header"),
        ("contract;price;quantity\n", "no row"),
        ("contract;price;quantity\n;68;10", "Row 2, column A: This cell is empty"),
        ("contract;price\nFPB YR-28;68", "no column “Quantity”"),
        ("contract;price;cumulative quantity\nFPB YR-28;68;10", "no column “Quantity”"),
        ("contract;price;preço;quantity\nFPB YR-28;68;69;10", "column C: This is a second column"),
        ("contract;price;quantity (MWh)\nFPB YR-28;68;8784", "column C: Prices must be in €/MWh, and quantities in"),
        ("contract;price;quantity (%)\nFPB YR-28;68;25", "column C: Prices must be in €/MWh, and quantities in"),
        ("FPB YR-28;58,50;10\ncontract;price;quantity\nFPB YR-28;55;30", "Row 1: This row is above the header"),
        ("contract;price (c€/kWh);quantity\nFPB YR-28;6,8;10", "column B: Prices must be in €/MWh"),
        ('contract;price;quantity;note\nFPB YR-28;68,5;10;"open\nFPB YR-28;67;10;', "Row 2: A quotation mark"),
        ("note;contract;price;quantity\n;FPB YR-28;68;10\n,FPB YR-28,67,10", "Row 3, column B"),
        pytest.param(CLEAN + "FPB YR-28,1,1\n" * 10_000, "at most 10000 rows", id="long"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0\x03\0", "neither an XLSX workbook nor CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(content, cause):
    assert cause in faults(content)[0]


def test_every_fault_is_listed():
    messages = faults("contract;price;quantity\nx;y;z\nFPB YR-28;1;1\nFPB YR-28;1;0")
    assert [one.split(":")[0] for one in messages] == [*(f"Row 2, column {one}" for one in "ABC"), "Row 4, column C"]


@pytest.mark.parametrize(
    "pasted",
    ["68,50\t1200\r\n", "\t68.5\t1 200", "fpb yr-28\t68,50\t1200", "68,50;1200", "Cantidad\tPrecio\n1200\t68,5"],
)
def test_cells_pasted_into_a_lot_need_no_header_or_contract(pasted):
    assert read_rows(pasted.encode(), YEAR) == ROWS[:1]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("Código;Preço;Quantidade\nFPB YR-28;59;40\nfpb q1-28;45;40", "Row 3, column A: “fpb q1-28”"),
        ("Período;Preço;Quantidade\nQ1-28;45;40", "Row 2, column A: “Q1-28”"),
        ("Preço;Quantidade;\n45;40;FPK YR-28", "Row 2, column C: “FPK YR-28”"),
        ("Curva (FPB M Jan-28)\nPreço;Quantidade\n45;40", "Row 1, column A: “Curva"),
        (workbook(HEADER[1:], [45, 40], change=lambda book: setattr(book.active, "title", QUARTER)), "“FPB Q1-28”"),
    ],
    ids=["unknown heading", "period alone", "no heading", "title", "sheet's name"],
)
def test_another_lots_rows_never_go_to_this_one(content, place):
    [message] = faults(content, YEAR)
    assert message.startswith(place)
    assert "is not FPB YR-28" in message


def test_a_title_may_name_this_lot_and_the_auctions_month():
    assert read_rows("Leilão de Mar-27: fpb yr-28\nPreço;Quantidade\n68,5;1200".encode(), YEAR) == ROWS[:1]


def test_a_minus_may_stand_before_the_euro_sign():
    assert read_rows("-€5.00\t3".encode(), YEAR) == [Row(YEAR, Decimal("-5.00"), 3)]


def test_pasted_cells_are_not_guessed_at():
    assert "No header" in faults("68,50\n67,20\n", YEAR)[0]
    assert "looks like a price" in faults("10\t68,00", YEAR)[0]


def test_a_workbook_may_hold_numbers_as_text_binary_residue_a_title_and_other_sheets():
    rows = [["Curva"], [], [None, *HEADER], [None, YEAR, 68.49999999999999, "1 200"], [None, QUARTER, "57,00", 5.0]]
    assert read_rows(workbook(*rows, change=lambda book: book.create_sheet("Notes", 0).append(["Price"]))) == ROWS


def test_a_formula_counts_by_its_stored_value_and_is_refused_without_one():
    content = workbook(HEADER, [YEAR, "=137/2", 1200])
    [message] = faults(content)
    assert message.startswith("Row 2, column B: This formula has no stored value")
    assert read_rows(with_sheet_text(content, b"</f><v />", b"</f><v>68.5</v>")) == ROWS[:1]


def test_a_text_formula_is_empty_only_if_that_is_its_stored_value():
    content = with_sheet_text(workbook(HEADER, [YEAR, 68.5, 1200], [YEAR, "=B2", "=C2"]), b'3"><f>', b'3" t="str"><f>')
    assert read_rows(content) == ROWS[:1]
    assert ["no stored value" in one for one in faults(with_sheet_text(content, b"<v />", b""))] == [True, True]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([68.505, 10], "more than two decimals"),
        ([68.5, 1.2], "not a whole number"),
        ([date(2028, 5, 6), 10], "a date"),
        ([68.5, True], "truth value"),
        (["#DIV/0!", 10], "not a plain number"),
        ([1e300, 10], "not a plain number"),
    ],
)
def test_a_workbook_cell_is_never_rounded_or_coerced(cells, cause):
    [message] = faults(workbook(HEADER, [YEAR, *cells]))
    assert cause in message


def test_two_sheets_of_bids_are_refused():
    content = workbook(HEADER, [YEAR, 60, 1], change=lambda book: book.copy_worksheet(book.active))
    assert "both have bids" in faults(content)[0]
    content = workbook(HEADER, [QUARTER, 60, 1], change=lambda book: book.create_sheet().append(HEADER[1:]))
    assert "both have bids" in faults(content, YEAR)[0]


def test_a_sheet_that_understates_its_size_loses_no_row():
    content = workbook(HEADER, [YEAR, 68.5, 1200], [QUARTER, 57, 5])
    assert read_rows(with_sheet_text(content, b'ref="A1:C3"', b'ref="A1:C2"')) == ROWS


@pytest.mark.parametrize("filling", [b" " * 6_000_000, b'<row r="999999999"/>'], ids=["bytes", "rows"])
def test_a_workbook_that_unpacks_past_the_limit_is_refused(filling):
    content = with_sheet_text(workbook(HEADER, [YEAR, 60, 1]), b"</sheetData>", filling + b"</sheetData>")
    assert len(content) < 20_000
    assert "more than 5 MB" in faults(content)[0]


@given(
    st.sampled_from([b"", CLEAN.encode(), b"sep=", b"\xff\xfe"]), st.binary() | st.text('1,.;\t"\n €x').map(str.encode)
)
def test_any_bytes_give_sound_rows_or_a_refusal(start, rest):
    with suppress(Unreadable):
        for row in read_rows(start + rest, YEAR):
            assert row.quantity >= 1
            assert row.price.as_tuple().exponent == -2
