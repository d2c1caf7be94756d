"""The operator's guide leads from an empty site to an announced real auction in at most ten pages."""

from playwright.sync_api import expect

from tests.support.first_auction import MONDAY, TELEPHONE, open_the_console, walk_through
from tests.support.signing_in import sign_in_fully
from tests.support.site import Site

PHONE = {"width": 360, "height": 740}


def test_nine_sellers_and_three_lots_take_at_most_ten_pages(tmp_path, new_page):
    operator, seller = new_page(), new_page()

    def count(request):
        """A dialog counts as a page, and so does the answer to a form. A redirect is no second page."""
        is_dialog = request.method == "GET" and "x-dialog" in request.headers
        if is_dialog or (request.is_navigation_request() and not request.redirected_from):
            pages.append(request.url)

    def fits_a_phone(name):
        size = operator.viewport_size
        operator.set_viewport_size(PHONE)
        assert operator.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name
        operator.set_viewport_size(size)

    with Site(tmp_path, clock_at=MONDAY) as site:
        server = open_the_console(site, operator)
        pages = [operator.url]
        operator.on("request", count)
        person = walk_through(operator, seller, fits_a_phone)
        assert len(pages) <= 10, pages
        expect(operator.get_by_role("group", name="Participants").get_by_text("Accepted")).to_have_count(10)

        sign_in_fully(seller, server.url, person, f"/auctions/{operator.url.split('/')[-2]}/")
        expect(seller.locator("#connection")).to_contain_text("Live")
        expect(seller.locator("#desk")).to_be_hidden()
        server.kill()
        expect(seller.locator("#desk").get_by_role("link", name=TELEPHONE)).to_be_in_viewport()
        expect(seller.get_by_text("An independent implementation")).to_be_visible()
