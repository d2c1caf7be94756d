"""The Portuguese keeps to the circular's defined terms."""

import re
import tomllib

import pytest

from tests.support import catalogues

GLOSSARY = tomllib.loads((catalogues.LOCALE / "pt" / "glossary.toml").read_text())
TEXTS = [
    (re.sub(r"%\(\w+\)s", "", catalogues.forms(message.id)[0]), catalogues.forms(message.string)[0])
    for domain in catalogues.DOMAINS
    for message in catalogues.read("pt", domain)
    if message.id
]


@pytest.mark.parametrize(("english", "term"), GLOSSARY.items())
def test_each_term_is_used_wherever_its_english_is(english, term):
    uses = [(text, portuguese) for text, portuguese in TEXTS if re.search(english, text, re.IGNORECASE)]
    assert [use for use in uses if not re.search(term, use[1], re.IGNORECASE)] == []
