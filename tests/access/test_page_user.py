"""A page that was drawn for one user cannot act or read as another."""

from urllib.parse import quote

from django.urls import reverse

from tests.support.terms import bid


def test_each_request_of_a_page_drawn_for_another_user_is_refused(world):
    run = world.open(supervised=True)
    browser, routes, stale = world.browser("S2"), f"/api/v1/auctions/{run.id}/", {"X-Page-User": "S1"}
    before = run.journal()
    answers = [
        browser.get(routes, headers=stale),
        browser.get(f"{routes}plans/", headers=stale),
        browser.post(f"{routes}bids/", bid(40), "application/json", headers=stale),
        browser.post(f"{routes}bids/all/", {"bids": [bid(40)]}, "application/json", headers=stale),
    ]
    assert {(answer.status_code, answer.json()["code"]) for answer in answers} == {(403, "other_user")}
    assert browser.get(reverse("send-message", args=[run.id]), headers=stale).status_code == 403
    assert run.journal() == before


def test_a_page_of_the_same_user_is_served_whatever_the_letters_in_its_name(world):
    run = world.open()
    world.add_user("joão+mesa@amostra", member=world.users["S1"].member)
    browser = world.browser("joão+mesa@amostra")
    for headers in ({}, {"X-Page-User": quote("joão+mesa@amostra", safe="")}):
        answer = browser.post(f"/api/v1/auctions/{run.id}/bids/", bid(40), "application/json", headers=headers)
        assert answer.status_code == 201
