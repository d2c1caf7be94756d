import json
from datetime import datetime

import requests

from tests.faults.cluster import Trial
from tests.support.terms import bid
from tests.support.waiting import wait_until

SELLERS = {f"S{number}": 40 for number in range(1, 10)}


def rush(cluster):
    """None if this machine was too busy for the test itself to send in time."""
    trial = Trial(cluster, sellers=SELLERS)
    waiting = [
        trial.request(f"S{1 + n % 8}", cluster.webs[n % 2], bid(0, {"59.00": 40}), hold_back=1) for n in range(200)
    ]
    slow = trial.request("S9", cluster.first, bid(0, {"58.00": 40}), hold_back=1)
    # They queue behind a lock for longer than a silent process would be tolerated: busy is not down.
    with cluster.holding("SELECT 1 FROM auctions_auction WHERE id = %s FOR UPDATE", trial.run.id):
        wait_until(lambda: trial.seconds_left() <= 0.43, "the last moment")
        for request in waiting:
            request.finish()
        sent_in_time = trial.seconds_left() > 0.05
        wait_until(lambda: trial.seconds_left() < 0, "the deadline")
        slow.finish()
        wait_until(lambda: trial.seconds_left() < -6, "the queue to grow old")
        assert trial.run.view()["phase"] == "submission"
    answers = [request.answer() for request in (*waiting, slow)]
    return (trial, answers) if sent_in_time else None


def test_200_bids_completed_just_in_time_all_count_and_a_late_last_byte_does_not(cluster):
    trial, (*in_time, late) = rush(cluster) or rush(cluster) or rush(cluster)
    assert [status for status, _ in in_time] == [201] * 200
    assert (late[0], [reason["code"] for reason in late[1]["reasons"]]) == (422, ["outside_submission"])
    trial.receipts += [answer["receipt"] for _, answer in (*in_time, late)]
    assert max(datetime.fromisoformat(one["arrived_at"]) for one in trial.receipts[:-1]) < trial.deadline
    trial.check()


def test_one_members_flood_makes_nobody_late_and_the_logs_and_metrics_tell_nothing(cluster):
    trial = Trial(cluster, submission=10)
    flood = [trial.request("S1", cluster.first, bid(30, {"58.77": 10})) for _ in range(400)]
    trial.second_bid(url=cluster.first.url)
    statuses = [request.answer()[0] for request in flood]
    assert (statuses.count(201), statuses.count(429)) == (300, 100)
    trial.check()

    lines = [json.loads(line) for line in cluster.first.output.splitlines() if line.startswith("{")]
    assert any(line.get("auction") == trial.run.id and line["actions"] == ["bid"] for line in lines)
    assert "58.77" not in str([{**line, "time": None} for line in lines])
    address = f"{cluster.first.url}/metrics"
    assert requests.get(address, headers=cluster.site.authorization("S1"), timeout=60).status_code == 403
    scraped = requests.get(address, headers={"Authorization": "Bearer sample"}, timeout=60).text
    figures = dict(line.rsplit(" ", 1) for line in scraped.splitlines() if not line.startswith("#"))
    assert float(figures["auction_bid_latency_seconds_count"]) >= 401
    assert float(figures["auction_timer_lateness_seconds_count"]) >= 2
    assert "auction_sockets" in figures


def test_a_late_retry_on_another_process_does_not_beat_its_own_bid(cluster):
    """A browser that gets no answer sends the bid again, and the proxy may hand it to a process with no queue."""
    trial = Trial(cluster)
    with cluster.holding("SELECT 1 FROM auctions_auction WHERE id = %s FOR UPDATE", trial.run.id):
        ahead = trial.request("S1", cluster.first, bid(30, {"58.00": 10}))
        cluster.wait_for_a_blocked_query("cur_curauction")
        # Queued behind that one in the first process, so that the retry reaches the lock before it.
        original = trial.request("S2", cluster.first, bid(0, {"59.00": 40}), key="once")
        wait_until(lambda: trial.seconds_left() < 0, "the deadline")
        retry = trial.request("S2", cluster.second, bid(0, {"59.00": 40}), key="once")
        late = trial.request("S1", cluster.second, bid(0, {"58.00": 40}), key="never sent in time")
        wait_until(lambda: trial.seconds_left() < -1, "the retry to queue")
    answers = [request.answer() for request in (ahead, original, retry, late)]

    assert [status for status, _ in answers] == [201, 201, 201, 422]
    assert answers[1] == answers[2]
    trial.receipts += [answers[index][1]["receipt"] for index in (0, 1, 3)]
    trial.check()
