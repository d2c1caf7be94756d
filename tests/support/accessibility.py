"""axe-core against WCAG 2.2 AA. It is evaluated through the browser's driver, since the CSP forbids inline script."""

from axe_playwright_python.base import AXE_SCRIPT

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def violations(page):
    """One line for each element that breaks a rule, on the page as it now stands."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    options = {"runOnly": WCAG_22_AA, "resultTypes": ["violations"], "preload": False}
    found = page.evaluate("async (options) => (await axe.run(options)).violations", options)
    return [
        f"{rule['id']} at {' '.join(node['target'])}: {' '.join(node['failureSummary'].split())}"
        for rule in found
        for node in rule["nodes"]
    ]


def assert_accessible(page):
    """In light at the page's own width, then in dark on a 360 px phone, where nothing may scroll sideways."""
    size = page.viewport_size
    found = violations(page)
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 360, "height": 740})
    found += [f"dark, 360 px: {line}" for line in violations(page)]
    if (width := page.evaluate("document.documentElement.scrollWidth")) > 360:
        found.append(f"the page is {width} px wide on a 360 px phone")
    page.emulate_media(color_scheme="light")
    page.set_viewport_size(size)
    assert not found, "\n".join([page.url, *found])
