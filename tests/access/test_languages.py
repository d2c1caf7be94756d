"""Pages, answers, e-mails and reports follow the reader's language, and the record follows none."""

import re

import pytest
from django.test import Client

from tests.reports.auctions import pdf_pages, pro_rata, unzipped
from tests.support.english import english_words
from tests.support.terms import bid

NBSP = "\N{NO-BREAK SPACE}"


def asking(language):
    return {"Accept-Language": language}


def language_of(page):
    return re.search(r'<html lang="(.*?)"', page.text)[1]


@pytest.mark.parametrize(
    ("asked", "shown"),
    [("pt-PT,pt;q=0.9", "pt"), ("pt-BR", "pt"), ("es-ES", "es"), ("de,es;q=0.5", "es"), ("de", "en")],
)
def test_a_page_comes_in_the_browsers_language(world, asked, shown):
    assert language_of(Client().get("/", headers=asking(asked))) == shown


def test_a_choice_outweighs_the_browser_and_is_kept_for_mail(world):
    browser, user = world.browser("S1"), world.users["S1"]
    answer = browser.post("/language/", {"language": "es"}, headers={"Referer": "http://testserver/calendar/?a=1"})
    assert answer.url == "http://testserver/calendar/?a=1"
    assert browser.post("/language/", {"language": "es", "next": "https://example.org/"}).url == "/"
    assert browser.post("/language/", {"language": "de"}).status_code == 400
    assert language_of(browser.get("/", headers=asking("pt"))) == "es"
    user.refresh_from_db()
    assert user.language == "es"


@pytest.mark.parametrize(("language", "price"), [("en", "60.00"), ("pt", "60,00"), ("es", "60,00")])
def test_a_rejection_is_worded_for_its_reader_and_its_receipt_is_not(world, language, price):
    run = world.open()
    answer = run.post("S1", "bids", bid(30, {"60.01": 10}), headers=asking(language)).json()
    (reason,) = answer["reasons"]
    assert (reason["code"], price in reason["message"]) == ("price_above_opening", True)
    assert language == "en" or not english_words(reason["message"], language)
    assert reason["message"] not in str(answer["receipt"]) + str(run.journal())


@pytest.mark.parametrize(("language", "subject"), [("pt", "convite"), ("es", "invitación")])
def test_an_invitation_is_in_its_readers_language(world, settings, mailoutbox, language, subject):
    settings.SENDS_MAIL = True
    fields = {"username": "n1", "role": "regulator", "email": "n1@example.org", "language": language}
    answer = world.browser("operator").post("/admin/market/user/add/", fields, follow=True)
    (mail,) = mailoutbox
    assert subject in mail.subject
    assert not english_words(re.sub(r"http\S+", "", mail.body), language)
    assert "mailed to n1@example.org" in answer.text


@pytest.mark.parametrize("language", ["pt", "es"])
def test_the_pdf_is_translated_and_the_dossier_stays_as_it_is(world, language):
    run, _ = pro_rata(world, name="N.º 1")

    def download(document, language):
        return world.api("regulator", "GET", f"auctions/{run.id}/{document}", headers=asking(language)).content

    text = " ".join(pdf_pages(download("report.pdf", language)))
    # 100 contracts of 8,784 hours at 56.00.
    assert "49 190 400,00" in text.replace(NBSP, " ")
    assert english_words(text, language) <= {"operator", "regulator", "report", "verify", "auction", "platform"}
    translated, english = (unzipped(download("report.zip", one)) for one in (language, "en"))
    # The first download is in the second one's journal.
    assert {name for name in english if english[name] != translated[name]} <= {
        name for name in english if name.startswith(("auction.", "downloads", "journal", "manifest"))
    }


def test_an_error_is_worded_anew_for_each_reader(world):
    run = world.open()
    answers = [run.post("S1", "bids", bid(10**7), headers=asking(language)) for language in ("en", "pt", "es")]
    assert [answer.status_code for answer in answers] == [400] * 3
    assert len({answer.text for answer in answers}) == 3
