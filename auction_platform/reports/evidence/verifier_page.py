"""/verify/: a second verifier, in one HTML file that works saved to disk and may load and send nothing."""

import hashlib
import re
from base64 import b64encode
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django.views.i18n import JavaScriptCatalog

from ...journal.keys import published_keys

STYLES = ("css/frame.css", "css/site.css", "css/verify.css")
IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)


@require_safe
def verifier_page(request: HttpRequest) -> HttpResponse:
    style = "\n".join(map(_static_text, STYLES))
    texts = JavaScriptCatalog().get(request).text
    script = "\n".join(_modules("page.js", {}).values())
    policy = f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(texts)} {_hash(script)}"
    parts = {"style": style, "texts": texts, "script": script, "policy": policy, "site_keys": published_keys()}
    page = render(request, "reports/verify.html", parts)
    page["Content-Security-Policy"] = f"{policy}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    return page


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """Each module after those that it imports, and without its imports: they will share one scope."""
    source = _static_text(f"js/verify/{name}")
    for imported in IMPORT.findall(source):
        if imported not in found:
            _modules(imported, found)
    found[name] = IMPORT.sub("", source)
    return found


def _static_text(name: str) -> str:
    return Path(str(finders.find(name))).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
