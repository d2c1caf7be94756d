"""What a row means: a step, a total, another lot's or a purchase. The sample files are made up."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest

from auction_platform.cur.desk.files.reader import read_file
from tests.support.bid_files import faults, with_sheet_text, workbook

SAMPLES = Path(__file__).parent / "bid_files"
YEAR, QUARTER = "FPB YR-28", "FPB Q1-28"
HEADER = ["Contract", "Price", "Quantity"]
STEPS = [("59.00", 10), ("55.00", 30)]
NUMBERED = "Escalão;Preço;Quantidade;Notas\n1;59;10\n2;55;30\n"


def reading(content, contract=YEAR):
    return read_file(content.encode() if isinstance(content, str) else content, contract)


def steps(content, contract=YEAR):
    rows = reading(content, contract).rows
    assert {row.contract for row in rows} == {contract}
    return [(str(row.price), row.quantity) for row in rows]


def passed_over(content):
    return [(passed.row, passed.code) for passed in reading(content).passed_over]


def formatted(price_format, quantity_format):
    def change(book):
        book.active["B2"].number_format = price_format
        book.active["C2"].number_format = quantity_format

    return workbook(HEADER, [YEAR, 59, 10], change=change)


def archive(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        for name in names:
            packed.writestr(name, "")
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("total-row.csv", STEPS),
        ("total-row.xlsx", STEPS),
        ("strict.xlsx", [("58.50", 10), ("55.00", 30)]),
        ("empty-fill.xlsx", [("58.50", 10), ("55.00", 30)]),
        ("macintosh.csv", [("58.50", 10), ("55.00", 30)]),
        ("header-potencia.csv", [("58.50", 10)]),
        ("contract-on-first-row.csv", [("55.00", 30), ("58.50", 10)]),
    ],
)
def test_a_sample_is_read(name, expected):
    assert steps((SAMPLES / name).read_bytes()) == expected


@pytest.mark.parametrize(
    ("name", "causes"),
    [
        ("two-lots.csv", ["Row 3, column A: “Cal-29” is not FPB YR-28"]),
        ("formulas-not-calculated.xlsx", ["Row 2, column B: This formula was not calculated", "save it again"]),
        ("units-in-number-format.xlsx", ["column B: This cell's format shows “$”", "format shows “MWh”"]),
        ("buy-row.csv", ["Row 2, column B: “Compra” is a purchase"]),
        ("password.xlsx", ["has a password"]),
    ],
)
def test_a_sample_is_refused_for_its_true_cause(name, causes):
    for message, cause in zip(faults((SAMPLES / name).read_bytes(), YEAR), causes, strict=True):
        assert cause in message


@pytest.mark.parametrize(
    "row",
    [
        "TOTAL;57;40",
        "Sub-total;56;40",
        "Total geral;;40",
        "Soma;114;40",
        "Suma total;55;40",
        "Média;57;20",
        "Preço médio ponderado;56,00;",
        "Promedio;57;20",
        "Weighted average;56;40",
        "Average;56,667;13,33",
        "Total FPB YR-28;57;40",
        ";Totales;40",
        ";57;40;Total",
    ],
)
def test_a_total_is_passed_over_and_listed(row):
    assert steps(NUMBERED + row) == STEPS
    assert passed_over(NUMBERED + row) == [(4, "total")]


def test_subtotals_stand_between_lots():
    text = (
        "Lote;Precio;Cantidad\nFPB YR-28;59;10\n;55;30\nSubtotal;57;40\nFPB Q1-28;70;5\nFPB Q1-28 Total;70;5\nTotal;;45"
    )
    assert [(row.contract, row.quantity) for row in reading(text).rows] == [(YEAR, 10), (YEAR, 30), (QUARTER, 5)]
    assert passed_over(text) == [(4, "total"), (6, "total"), (7, "total")]


@pytest.mark.parametrize(
    ("row", "place"),
    [(";57;40", "C"), (";56;40", "C"), ("Resumo;56;40", "C"), (";58;40;total da carteira", "C"), ("Média;52;7", "A")],
)
def test_a_row_that_may_be_a_total_is_refused(row, place):
    [message] = faults(NUMBERED + row, YEAR)
    assert message.startswith(f"Row 4, column {place}: ")
    assert "total" in message


@pytest.mark.parametrize("row", ["3;52;40", "3;52;40;o total do cliente"])
def test_a_step_may_be_as_large_as_those_above(row):
    assert steps(NUMBERED + row) == [*STEPS, ("52.00", 40)]


def test_a_formula_that_sums_its_column_marks_a_total_and_one_that_takes_the_rest_does_not():
    def with_last(price, formula, value):
        content = workbook(HEADER[1:], [59, 10], [55, 30], [price, formula])
        return with_sheet_text(content, b"<v />", b"<v>%d</v>" % value)

    assert passed_over(with_last(None, "=SUM(B2:B3)", 40)) == [(4, "total")]
    assert steps(with_last(55, "=SUM($B$2:B3)", 40)) == STEPS
    assert steps(with_last(52, "=100-SUM(B2:B3)", 60)) == [*STEPS, ("52.00", 60)]


@pytest.mark.parametrize(
    ("contract", "own", "other"),
    [
        (YEAR, "Cal-28", "Cal-29"),
        (YEAR, "CAL28", "Y29"),
        (YEAR, "Ano 2028", "Año 2029"),
        (YEAR, "2028", "2029"),
        (YEAR, "Base Cal 28", "Peak Cal 28"),
        (YEAR, "Portugal", "España"),
        (YEAR, "YR-28", "Cal+2"),
        (YEAR, "FPBYR28", "FPBYR29"),
        (YEAR, "Jan-Dez 2028", "jan a mar 28"),
        (YEAR, "01/01/2028 - 31/12/2028", "01/01/2029 - 31/12/2029"),
        (YEAR, "01/01/2028", "01/01/2029"),
        (YEAR, "2028-01-01", "2029-01-01"),
        (QUARTER, "1T28", "2T28"),
        (QUARTER, "Q1 2028", "2028-Q2"),
        (QUARTER, "1.º trimestre de 2028", "segundo trimestre 2028"),
        (QUARTER, "Q1", "Q2"),
        (QUARTER, "T1-28", "Cal-28"),
        ("FPB M Jan-28", "enero 2028", "fev/28"),
        ("FPB M Jan-28", "01/2028", "2028-02"),
        ("FPB M Jan-28", "Janeiro", "Março"),
        ("FPB Wk05-28", "Semana 5", "W06-28"),
        ("FPB WE 08Jan-28", "FPB WE 08Jan-28", "FPB WE 15Jan-28"),
    ],
)
@pytest.mark.parametrize("heading", ["Entrega", "Ref"])
def test_another_lots_row_is_refused_however_its_period_is_written(contract, own, other, heading):
    text = f"{heading};Preço;Quantidade\n{own};59;10\n"
    assert steps(text, contract) == STEPS[:1]
    [message] = faults(f"{text}{other};51;40", contract)
    assert message.startswith(f"Row 3, column A: “{other}” is not {contract}")


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("Delivery period;Price;Quantity\nthe year after;51;40", "Row 2, column A"),
        ("Início;Fim;Preço;Quantidade\n01/01/2028;31/03/2028;51;40", "Row 2, column B"),
        ("Precio;Cantidad\n59;10\nCal-29\n51;40", "Row 3, column A"),
        ("Ref;Precio;Cantidad\n2029;51;40", "Row 2, column A"),
        ("Curva de venta 2029\nPrecio;Cantidad\n51;40", "Row 1, column A"),
        ("N;Preço;Quantidade\n1;51;40\nTotal Cal-29;51;40", "Row 3, column A"),
        ("Contrato;Entrega;Preço;Quantidade\nFPB YR-28;2028;59;10\n;2029;51;40", "Row 3, column B"),
        (workbook(["Vencimiento", *HEADER[1:]], [date(2029, 1, 1), 51, 40]), "Row 2, column A"),
    ],
    ids=["unknown words", "last day", "heading row", "year", "title", "total", "below a contract", "date cell"],
)
def test_a_row_whose_lot_is_in_doubt_is_refused(content, place):
    [message] = faults(content, YEAR)
    assert message.startswith(place)


def test_other_columns_may_hold_dates_labels_and_figures():
    text = "Data;Tramo;Preço;Quantidade;MWh;Comprador;Notas\n18/03/2027;T1;59;10;2029;CUR;cobre a compra de gás\n"
    assert steps(f"Leilão de compra do CUR, março de 2027\n{text}18/03/2027;T2;55;30;9;CUR;") == STEPS


@pytest.mark.parametrize(
    ("heading", "sale", "purchase"),
    [
        ("Side", "Sell", "Buy"),
        ("Sentido", "Venta", "Compra"),
        ("C/V", "V", "C"),
        ("B/S", "S", "B"),
        ("Bid/Ask", "Ask", "Bid"),
        ("Tipo", "Oferta de venda", "Oferta de compra"),
        ("X", "V", "C"),
        ("Op.", "", "C"),
        ("Notes", "", "purchase"),
        ("Compra", "", "x"),
        ("Cantidad de compra", "0", "30"),
    ],
)
def test_a_purchase_is_never_read_as_a_sale(heading, sale, purchase):
    text = f"Price;Quantity;{heading}\n59;10;{sale}\n"
    assert steps(text) == STEPS[:1]
    [message] = faults(f"{text}55;30;{purchase}", YEAR)
    assert message.startswith("Row 3, column C: ")
    assert "is a purchase" in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Lado;Preço;Quantidade\n1;59;10", "Row 2, column A: “1” does not say that this row is a sale"),
        ("Precio de compra;Cantidad\n59;10", "Row 1, column A: “Precio de compra” is a purchase"),
        ("Buy orders\nPrice;Quantity\n59;10", "Row 1, column A: “Buy orders” is a purchase"),
        ("Preço;Quantidade\n59;10\nCompras\n55;30", "Row 3, column A: “Compras” is a purchase"),
        (workbook(HEADER, [YEAR, 59, 10], change=lambda book: setattr(book.active, "title", "Compras")), "“Compras”"),
    ],
    ids=["unknown side", "heading", "title", "heading row", "sheet's name"],
)
def test_a_side_may_be_given_for_many_rows(content, cause):
    [message] = faults(content, YEAR)
    assert message.startswith(cause)


def test_a_contract_applies_to_the_rows_below_it():
    def merge(book):
        book.active.merge_cells("A2:A3")

    merged = workbook(HEADER, [YEAR, 59, 10], [None, 55, 30], [QUARTER], [None, 70, 5], change=merge)
    assert [(row.contract, row.quantity) for row in reading(merged).rows] == [(YEAR, 10), (YEAR, 30), (QUARTER, 5)]


@pytest.mark.parametrize(
    "between", ["FPB YR-28;55;30", "Total;59;10", "Outro lote;;", ";;;Cal-29", "Lote;Preço;MW;Obs"]
)
def test_a_contract_does_not_reach_past_the_end_of_its_rows(between):
    [message] = faults(f"Lote;Preço;MW;Obs\nFPB YR-28;59;10\n{between}\n;51;7")
    assert message.startswith("Row 4, column A: This cell is empty")


@pytest.mark.parametrize(
    ("price_format", "quantity_format"),
    [
        ('#,##0.00\\ "€";[Red]\\-#,##0.00\\ "€"', '0" MW"'),
        ('_-* #,##0.00\\ [$€-816]_-;\\-* #,##0.00\\ [$€-816]_-;_-* "-"??\\ [$€-816]_-;_-@_-', "#,##0_);(#,##0)"),
        ('0.00" €/MWh"', '0" contratos"'),
        ("[$EUR] 0.00", "[$-816]General"),
    ],
)
def test_a_format_may_show_euros_and_megawatts(price_format, quantity_format):
    assert steps(formatted(price_format, quantity_format)) == STEPS[:1]


@pytest.mark.parametrize(
    ("price_format", "quantity_format", "unit"),
    [
        ("[$£-809]0.00", "0", "£"),
        ("$0.00", "0", "$"),
        ('0.00" c€/kWh"', "0", "c€/kWh"),
        ("0.00", "0\\ \\k\\W", "kW"),
        ("0.00", '0.00" €"', "€"),
    ],
)
def test_any_other_unit_in_a_format_is_refused_by_name(price_format, quantity_format, unit):
    [message] = faults(formatted(price_format, quantity_format))
    assert f"format shows “{unit}”" in message


def test_a_formula_may_come_to_zero_once_it_has_been_calculated():
    content = with_sheet_text(workbook(HEADER, [YEAR, "=1-1", 10]), b"<v />", b"<v>0</v>")
    assert "was not calculated" in faults(content)[0]
    assert steps(with_sheet_text(content, b'fullCalcOnLoad="1"', b"", "xl/workbook.xml")) == [("0.00", 10)]
    manual = with_sheet_text(content, b'fullCalcOnLoad="1"', b'calcCompleted="0"', "xl/workbook.xml")
    assert "was not calculated" in faults(manual)[0]


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        (b'<family val="2" />', b'<family val="34" />', "xl/styles.xml"),
        (b'<color theme="1" />', b'<color rgb="red" />', "xl/styles.xml"),
        (b"<left />", b'<start style="none" />', "xl/styles.xml"),
        (b'<c r="B2"', b'<c s="99" r="B2"', "xl/worksheets/sheet1.xml"),
    ],
)
def test_odd_styles_do_not_keep_a_workbook_shut(old, new, part):
    assert steps(with_sheet_text(workbook(HEADER, [YEAR, 59, 10]), old, new, part)) == STEPS[:1]


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850", "cp437", "cp860"])
def test_old_code_pages_are_told_apart(encoding):
    assert steps("N;Preço;Quantidade\r1;59;10\r2;55;30\rMédia;57;20".encode(encoding)) == STEPS
    assert steps("PREÇO;QUANTIDADE\r59;10".encode(encoding)) == STEPS[:1]
    assert "must be in €/MWh" in faults("Price (£/MWh);Quantity\r59;10".encode(encoding), YEAR)[0]


@pytest.mark.parametrize(
    "header", ["Preço de venda;Potência (MW)", "Sell price;Capacity", "Precio ofertado;Cantidad a vender"]
)
def test_a_heading_may_say_that_it_sells(header):
    assert steps(f"{header}\n59;10") == STEPS[:1]


def test_the_plainer_heading_is_read():
    assert steps("Potência (MW);Preço;Quantidade\n400;59;10") == STEPS[:1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "Workbook".encode("utf-16-le"), "format is Excel 97-2003 (XLS)"),
        (archive("mimetype", "content.xml"), "format is OpenDocument (ODS)"),
        (archive("xl/workbook.bin"), "format is XLSB"),
        (archive("curve.csv"), "an archive or a document"),
        ("<html><table><tr><td>Price", "format is HTML/XML"),
        ("Precio;Energía (MWh)\n59;8784", "quantities in contracts of 1 MW"),
        ("Precio;Potencia (kW)\n59;10000", "quantities in contracts of 1 MW"),
    ],
    ids=["xls", "ods", "xlsb", "zip", "html", "energy", "kilowatts"],
)
def test_a_refusal_gives_the_true_cause(content, cause):
    assert cause in faults(content, YEAR)[0]


def test_a_table_too_large_to_search_is_refused():
    assert "at most 50000 cells" in faults("Price;Quantity\n" + f"59;10{';x' * 98}\n" * 501, YEAR)[0]


def test_everything_that_gives_no_step_is_listed():
    def add_sheets(book):
        book.create_sheet("Notas").append(["Rever"])
        book.create_sheet("Antiga").sheet_state = "hidden"

    rows = [["Curva"], HEADER, [YEAR, 59, 10], [YEAR], HEADER, [YEAR, 55, 30], ["Total", None, 40], ["Aprovada"]]
    assert [passed.message for passed in reading(workbook(*rows, change=add_sheets)).passed_over] == [
        "The sheet “Notas” has no header that names Price and Quantity.",
        "The sheet “Antiga” is hidden.",
        "Row 1: “Curva” stands above the header.",
        "Row 5: It repeats the header.",
        "Row 7: “Total” is a total or an average, not a step.",
        "Row 8: “Aprovada” has neither a price nor a quantity.",
    ]
