"""A token is taken after "Bearer", as generated clients send it, and after "Token"."""

import pytest
from websockets.exceptions import InvalidStatus

from tests.support.site import next_view
from tests.support.terms import bid


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ("Bearer {}", 200),
        ("bearer {}", 200),
        ("Token {}", 200),
        ("Bearer wrong", 401),
        ("Bearer", 401),
        ("Basic {}", 401),
    ],
)
def test_the_api_takes_either_word(world, header, status):
    headers = {"Authorization": header.format(world.tokens["S1"])}
    assert world.api(None, "GET", "auctions/", headers=headers).status_code == status


def test_a_running_site_takes_a_bearers_bid_and_socket(site):
    run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
    run.until("submission")
    bearer = {"Authorization": f"Bearer {site.account('S1')['token']}"}
    assert run.post("S2", "bids", bid(40), headers=bearer).json()["receipt"]["member"] == "S1"
    with run.socket(additional_headers=bearer) as socket:
        assert next_view(socket)["lots"][0]["bid"]["closing_quantity"] == 40
    with pytest.raises(InvalidStatus):
        run.socket(additional_headers={"Authorization": "Bearer wrong"})
