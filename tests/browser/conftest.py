import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

# The headless shell draws no window around a page, and needs much less of the processor.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
WAIT_MS = 60_000
expect.set_options(timeout=WAIT_MS)


@pytest.fixture(scope="module")
def browser():
    """For one module at a time: while Playwright runs, Django's database cannot be used in this thread."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        pytest.skip("Browser tests need Chromium on PATH: `apt-get install chromium`, or `brew install chromium`.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser, request):
    """Each page is another person's browser. A script's error or a blocked resource fails the test."""
    pages, faults = [], []

    def opened(**options):
        page = browser.new_context(**{"viewport": {"width": 1360, "height": 900}, **options}).new_page()
        page.set_default_timeout(WAIT_MS)
        page.on("pageerror", lambda error: faults.append(error.stack or str(error)))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        pages.append(page)
        return page

    yield opened
    for number, page in enumerate(pages):
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{request.node.name}-{number}.png", full_page=True)
        page.context.close()
    assert not faults
