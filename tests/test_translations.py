"""Every text is marked, translated and compiled. If one of these fails, see docs/languages.md."""

import gettext
import re
from html.parser import HTMLParser

import pytest
from django.conf import settings

from tests.support import catalogues
from tests.support.catalogues import DOMAINS, LANGUAGES, ROOT, forms, is_translated

PLACE = re.compile(r"%\(\w+\)[sd]|%[sd%]|\{\w+\}|§\d+[a-z]?(?:-\d+)?|</?\w+")
SAME_IN_EVERY_LANGUAGE = {"MWh", "MW", "CSV", "JSON", "XLSX", "PDF", "ZIP", "FPB", "YR", "Circular", "Aviso"}
each_catalogue = pytest.mark.parametrize(
    ("language", "domain"), [(language, domain) for language in LANGUAGES for domain in DOMAINS]
)


@pytest.fixture(scope="module")
def marked():
    return {domain: catalogues.marked(domain) for domain in DOMAINS}


def messages(language, domain):
    return [message for message in catalogues.read(language, domain) if message.id]


def test_every_language_of_the_site_has_catalogues():
    assert set(dict(settings.LANGUAGES)) == {"en", *LANGUAGES}


@each_catalogue
def test_every_marked_text_is_translated(language, domain, marked):
    translated = {message.id for message in messages(language, domain) if is_translated(message)}
    assert translated == set(marked[domain])


@each_catalogue
def test_a_translation_keeps_every_placeholder_tag_and_paragraph(language, domain):
    assert [
        (english, translated)
        for message in messages(language, domain)
        for english, translated in zip(forms(message.id), forms(message.string), strict=True)
        if sorted(PLACE.findall(english)) != sorted(PLACE.findall(translated))
    ] == []


@each_catalogue
def test_no_translation_has_the_other_languages_letters(language, domain):
    foreign = {"pt": set("ñ¿¡"), "es": set("ãõçêâôà")}[language]
    assert [one.string for one in messages(language, domain) if foreign & set("".join(one.string).lower())] == []


@each_catalogue
def test_what_is_compiled_is_what_was_translated(language, domain):
    with catalogues.po_file(language, domain).with_suffix(".mo").open("rb") as source:
        compiled = gettext.GNUTranslations(source)

    def looked_up(text):
        return compiled.gettext(text) if isinstance(text, str) else tuple(compiled.ngettext(*text, n) for n in (1, 2))

    assert [message.id for message in messages(language, domain) if looked_up(message.id) != message.string] == []


def test_every_text_that_a_script_asks_for_is_found(marked):
    asked = {
        text
        for path in catalogues.sources("djangojs")
        for text in re.findall(r'\bgettext\(\s*"([^"\\]*)"', path.read_text("utf-8"))
    }
    assert len(asked) > 100
    assert asked <= set(marked["djangojs"])


class BareWords(HTMLParser):
    """The words that a template shows without asking for their translation."""

    def __init__(self, source):
        super().__init__()
        self.words = set()
        markup = (
            r"{% blocktranslate.*?{% endblocktranslate %}|<code>.*?</code>|{% block width %}\w*|{%.*?%}|{{.*?}}|{#.*?#}"
        )
        self.feed(re.sub(markup, " ", source, flags=re.DOTALL))
        self.close()

    def handle_data(self, data):
        self.words |= set(re.findall(r"[A-Za-z]{2,}", data)) - SAME_IN_EVERY_LANGUAGE

    def handle_starttag(self, tag, attrs):
        for name, value in attrs:
            if name in ("alt", "aria-label", "placeholder", "title"):
                self.handle_data(value)


def test_no_template_has_an_unmarked_word():
    assert BareWords('<a title="Open">{% translate "Bid" %} now</a>').words == {"Open", "now"}
    found = {str(path): BareWords(path.read_text("utf-8")).words for path in ROOT.glob("templates/**/*.html")}
    assert {name: words for name, words in found.items() if words} == {}
