"""A real server, with its Celery worker and sockets."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus

from tests.support.site import next_view
from tests.support.terms import lot
from tests.support.waiting import wait_until


def test_timers_run_an_auction_and_each_change_is_pushed(site):
    run = site.announce(seconds=(1, 5, 1, 0, 1, 1))
    with run.socket("S2") as socket:
        next_view(socket, lambda view: view["phase"] == "submission")
        assert run.bid("S1", 30, {"58.00": 10}).status_code == 201
        assert run.bid("S2", 0, {"59.00": 40}).status_code == 201
        own = next_view(socket, lambda view: view["lots"][0]["bid"])
        assert own["lots"][0]["bid"] == {"closing_quantity": 0, "exits": [{"price": "59.00", "quantity": 40}]}
        last = next_view(socket, lambda view: view["status"] == "finished")
    assert (last["lots"][0]["price"], last["lots"][0]["awarded"]) == ("59.00", 10)
    assert {**last, "server_time": None} == {**run.view("S2"), "server_time": None}


def test_each_socket_gets_its_own_language(site):
    run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
    run.until("submission")
    asking = {"pt": {"Accept-Language": "pt-PT"}, "es": {"Accept-Language": "pt-PT", "Cookie": "django_language=es"}}
    pt, es = (run.socket(additional_headers={**site.authorization("S1"), **one}) for one in asking.values())
    with pt, es:
        run.post("operator", "suspend", {"reason": "1"})
        told = [next_view(one, lambda view: view["status"] == "suspended")["messages"] for one in (pt, es)]
    assert ("O leilão está suspenso." in str(told[0]), "La subasta está suspendida." in str(told[1])) == (True, True)


def test_a_rivals_bid_pushes_nothing(site):
    run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
    run.until("submission")
    with run.socket("S2") as socket, run.socket("operator") as overseer:
        next_view(socket)
        run.bid("S1", 40)
        run.bid("S1", 41)
        next_view(overseer, lambda view: view["lots"][0]["sellers"][0]["rejected"])
        run.bid("S2", 40)
        assert next_view(socket)["lots"][0]["bid"] == {"closing_quantity": 40, "exits": []}


def test_an_idle_socket_stays_open_on_keep_alives(site):
    run = site.announce(seconds=(600, 600, 0, 0, 0, 0))
    run.until("initial_information")
    with run.socket("S1") as socket:
        next_view(socket)
        # More than the six seconds after which the other Redis channel layer drops it.
        assert {json.loads(socket.recv(timeout=30))["type"] for _ in range(8)} == {"alive"}
        run.post("operator", "suspend", {"reason": "A test"})
        assert next_view(socket)["status"] == "suspended"


def test_the_operator_sees_who_is_connected(site):
    run = site.announce(seconds=(600, 600, 0, 0, 0, 0))

    def connected(view):
        return {one["member"] for one in view["participants"] if one["connected"]}

    with run.socket("operator") as overseer:
        with run.socket("S1"):
            assert connected(next_view(overseer, connected)) == {"S1"}
        next_view(overseer, lambda view: not connected(view))


@pytest.mark.parametrize("who", [None, "S3"])
def test_a_socket_is_refused_to_strangers(site, who):
    run = site.announce(lot(), seconds=(600, 600, 0, 0, 0, 0))
    with pytest.raises(InvalidStatus, match="403"):
        run.socket(who)


def test_a_request_past_a_megabyte_is_refused(site):
    answer = site.announce().post("S1", "bids", {"contract": "x" * 2**20})
    assert (answer.status_code, answer.json()["code"]) == (413, "too_large")


@pytest.mark.parametrize(
    "headers",
    [
        {"Content-Type": "application/json; name*=unknown''%ff"},
        {"Content-Type": "application/json; charset*=utf-8''%00"},
        {"Content-Type": "application/x-www-form-urlencoded; charset=latin-1"},
        {"Cookie": 'sessionid="with a \\000 in it"'},
    ],
)
def test_an_odd_header_is_no_fault_of_the_servers(site, headers):
    def status(method, path):
        sent = {"Cookie": f"csrftoken={'s' * 32}", **headers}
        return requests.request(method, site.url + path, headers=sent, timeout=60).status_code

    bids = f"/api/v1/auctions/{site.announce().id}/bids/"
    assert [status("POST", bids), status("POST", "/sign-in/"), status("GET", "/")] == [401, 403, 200]


def test_200_simultaneous_bids_are_all_stored(site):
    run = site.announce(lot(sellers={f"S{number}": 40 for number in range(1, 9)}), seconds=(0, 600, 0, 0, 0, 0))
    run.until("submission")
    with ThreadPoolExecutor(200) as threads:
        answers = list(threads.map(lambda number: run.bid(f"S{1 + number % 8}", 40), range(200)))
    assert [answer.status_code for answer in answers] == [201] * 200
    assert len({answer.json()["receipt"]["id"] for answer in answers}) == 200


def test_300_sockets_connect_at_once_and_each_gets_its_view(site):
    run = site.announce(seconds=(600, 600, 0, 0, 0, 0))
    address = f"{site.url.replace('http', 'ws')}/ws/auctions/{run.id}/"

    async def first_message(headers):
        async with connect(address, additional_headers=headers, proxy=None, open_timeout=60) as socket:
            while (message := json.loads(await socket.recv()))["type"] != "view":
                pass
            return message["view"]["id"]

    async def crowd(headers):
        return await asyncio.gather(*(first_message(headers) for _ in range(300)))

    assert asyncio.run(crowd(site.authorization("S1"))) == [run.id] * 300


def test_a_worker_takes_tasks_from_the_broker(site):
    run = site.announce(seconds=(600, 600, 0, 0, 0, 0))
    wait_until(lambda: run.view()["health"]["workers"] and run.view()["health"]["broker"], "the roll call")
