"""Tells English from a translation, by the words that only the English side of the catalogues has."""

import re
from functools import cache

from django.utils.translation.trans_real import translation

from tests.support import catalogues


def words_in(text):
    return set(re.findall(r"[^\W\d_]{3,}", re.sub(r"%\(\w+\)\w|\{\w+\}|<.*?>", " ", text).lower()))


@cache
def _only_english(language):
    scripts = [(one.id, one.string) for one in catalogues.read(language, "djangojs") if one.id]
    pairs = [*translation(language)._catalog.items(), *scripts]  # Django's and the libraries' too
    english = words_in(" ".join(text for text, _ in pairs if text and isinstance(text, str)))
    return english - words_in(" ".join(text for original, text in pairs if original))


def english_words(text, language):
    without_hashes = re.sub(r"\b[0-9a-f]*[0-9][0-9a-f]*\b", " ", text)  # which now and then spell "add" or "fee"
    return words_in(without_hashes) & _only_english(language)


def english_on(page, language):
    """In a browser page's texts and labels, hidden ones too. Names stay as they are."""
    text = page.evaluate(
        """() => {
          const copy = document.documentElement.cloneNode(true);
          copy.querySelectorAll("script, style, code, [lang]").forEach((one) => one.remove());
          const walker = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT), texts = [];
          while (walker.nextNode()) texts.push(walker.currentNode.data);
          for (const name of ["alt", "aria-label", "placeholder", "title"])
            copy.querySelectorAll(`[${name}]`).forEach((one) => texts.push(one.getAttribute(name)));
          return texts.join("\\n");
        }"""
    )
    return english_words(re.sub(r"Sample .*|\b(operator|regulator|English)\b", "", text), language)
