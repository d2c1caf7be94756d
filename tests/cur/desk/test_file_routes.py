import io

import pytest
import requests
from django.conf import settings
from django.test import Client
from django.urls import reverse
from openpyxl import load_workbook

from tests.support.terms import QUARTER, YEAR, lot

FILE = "Contrato;Preço;Quantidade\nfpb yr-40;58,5;10\n".encode("cp1252")
ROWS = {"rows": [{"contract": YEAR, "price": "58.50", "quantity": 10}]}


@pytest.mark.parametrize(
    "content_type",
    ["", "application/json", "text/csv; charset=utf-16", "application/x-www-form-urlencoded", "multipart/form-data"],
)
def test_a_file_is_known_by_its_bytes_whatever_the_headers_say(world, content_type):
    browser, csrf = Client(enforce_csrf_checks=True), "x" * 32
    browser.force_login(world.users["S1"], "django.contrib.auth.backends.ModelBackend")
    browser.cookies["csrftoken"] = csrf
    by_token = {"Authorization": f"Token {world.tokens['S1']}", "Accept": "text/csv"}
    for client, headers in ((Client(), by_token), (browser, {"X-CSRFToken": csrf})):
        answer = client.generic("POST", reverse("api-bid-files"), FILE, content_type, headers=headers)
        assert (answer.status_code, answer.json()) == (200, ROWS)
    assert browser.generic("POST", reverse("api-bid-files"), FILE, content_type).status_code == 403


def test_a_real_server_does_not_read_a_file_as_a_form(site):
    headers = {**site.authorization("S1"), "Content-Type": "multipart/form-data; boundary=x"}
    with requests.Session() as session:
        session.trust_env = False
        assert session.post(site.url + reverse("api-bid-files"), FILE, headers=headers, timeout=60).json() == ROWS


def test_only_traders_have_files_read(world):
    statuses = [world.api(who, "POST", "bid-files/", FILE).status_code for who in (None, "operator", "regulator")]
    assert statuses == [401, 403, 403]


def test_a_refusal_names_each_fault(world):
    answer = world.api("S1", "POST", "bid-files/", FILE + b"FPB YR-40;68,505;1.200")
    assert answer.status_code == 422
    places = [(fault["row"], fault["column"], fault["field"]) for fault in answer.json()["faults"]]
    assert places == [(3, "B", "price"), (3, "C", "quantity")]
    assert world.api("S1", "POST", "bid-files/").status_code == 422


def test_the_answer_lists_the_rows_passed_over(world):
    answer = world.api("S1", "POST", "bid-files/", FILE + b"Total;58,5;10").json()
    message = "Row 3: “Total” is a total or an average, not a step."
    assert answer == {**ROWS, "passed_over": [{"row": 3, "code": "total", "message": message}]}


def test_the_contract_of_pasted_cells_is_in_the_address(world):
    assert world.api("S1", "POST", "bid-files/?contract=fpb+yr-40", b"58,5\t10").json() == ROWS
    assert world.api("S1", "POST", "bid-files/?contract=nonsense", b"58,5\t10").status_code == 400


@pytest.mark.parametrize("language", [code for code, _ in settings.LANGUAGES])
def test_the_template_has_the_sellers_lots_and_reads_back_in_every_language(world, language):
    run = world.announced(lot(), lot(QUARTER, sellers={"S2": 40, "S3": 40}))
    template = world.browser("S1").get(reverse("bid-template", args=[run.id]), headers={"Accept-Language": language})
    book, filled = load_workbook(io.BytesIO(template.content)), io.BytesIO()
    assert {cell.value for cell in book.active["A"][1:]} == {YEAR}
    book.active["B2"], book.active["C2"] = 58.5, 10
    book.save(filled)
    assert world.api("S1", "POST", "bid-files/", filled.getvalue()).json() == ROWS
    assert run.page("operator", "bid-template").status_code == 403
