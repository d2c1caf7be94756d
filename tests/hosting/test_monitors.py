"""A monitor asks a process by its own address, and cannot choose the Host header."""

import pytest

ITS_OWN_ADDRESS = {"Host": "web1:8000"}


@pytest.fixture(autouse=True)
def behind_a_proxy(settings):
    settings.ALLOWED_HOSTS, settings.SECURE_SSL_REDIRECT = ["localhost", "auctions.example.org"], True
    settings.METRICS_TOKEN = "sample"


@pytest.mark.parametrize(("path", "status"), [("/metrics", 200), ("/health/live", 200), ("/health/ready", 503)])
def test_a_monitors_routes_answer_under_any_name(db, client, path, status):
    assert client.get(path, headers={**ITS_OWN_ADDRESS, "Authorization": "Bearer sample"}).status_code == status


def test_the_metrics_still_need_their_token(db, client):
    assert client.get("/metrics", headers=ITS_OWN_ADDRESS).status_code == 403


@pytest.mark.parametrize("path", ["/", "/password/forgotten/", "/metrics/", "/health/"])
def test_no_other_route_does(db, client, path):
    assert client.get(path, headers=ITS_OWN_ADDRESS).status_code == 400
