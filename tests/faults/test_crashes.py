import signal

import requests
from celery import Celery

from tests.faults.cluster import Trial
from tests.support.site import next_view
from tests.support.terms import bid
from tests.support.waiting import wait_until

AUCTION_ROW = "SELECT 1 FROM auctions_auction WHERE id = %s FOR UPDATE"


def test_a_web_process_killed_in_the_last_ten_seconds_suspends_the_auction(cluster):
    trial = Trial(cluster)
    trial.first_bid(url=cluster.second.url)
    cluster.second.kill()
    trial.resume_after_outage()
    trial.second_bid()
    trial.check(suspensions=1)


def test_a_web_process_killed_earlier_is_covered_by_the_other(cluster):
    trial = Trial(cluster, submission=18)
    trial.first_bid(url=cluster.second.url)
    cluster.second.kill()
    trial.second_bid()
    trial.check()


def test_a_worker_killed_in_the_middle_of_processing(cluster):
    trial = Trial(cluster, post_validation=5)
    trial.first_bid()
    trial.second_bid()
    # Storing the result waits here, and the web processes are frozen so that it is the worker that waits.
    with cluster.holding("LOCK TABLE cur_award IN SHARE MODE"):
        trial.run.until("post_validation")
        with cluster.holding(AUCTION_ROW, trial.run.id):
            for web in cluster.webs:
                web.process.send_signal(signal.SIGSTOP)
        timer(cluster, trial, countdown=5)
        cluster.wait_for_a_blocked_query("cur_award")
        cluster.worker.kill()
    for web in cluster.webs:
        web.process.send_signal(signal.SIGCONT)
    trial.check()


def test_everything_killed_at_once(cluster):
    trial = Trial(cluster)
    trial.first_bid()
    for part in (*cluster.webs, cluster.worker, cluster.redis, cluster.postgres):
        part.kill()
    cluster.heal()
    trial.resume_after_outage()
    trial.second_bid()
    trial.check(suspensions=1)


def test_with_no_web_process_the_worker_suspends_the_auction(cluster):
    trial = Trial(cluster)
    trial.first_bid()
    for web in cluster.webs:
        web.kill()
    timer(cluster, trial, countdown=max(0, trial.seconds_left()))
    status = "SELECT status FROM auctions_auction WHERE id = %s"
    wait_until(lambda: cluster.query(status, trial.run.id) != [("running",)], "the worker to act")
    cluster.heal()
    trial.resume_after_outage()
    trial.second_bid()
    trial.check(suspensions=1)


def test_a_restart_of_postgresql(cluster):
    trial = Trial(cluster)
    trial.first_bid()
    cluster.postgres.stop()
    refused = trial.run.bid("S2", 0, {"59.00": 40}, key="retried")
    assert (refused.status_code, refused.json()["code"]) == (503, "unavailable")
    assert requests.get(f"{cluster.first.url}/health/live", timeout=60).ok
    cluster.heal()
    trial.resume_after_outage()
    trial.second_bid(key="retried")
    trial.check(suspensions=1)


def test_without_redis_bids_are_taken_phases_advance_and_pages_update(cluster):
    trial = Trial(cluster, submission=10)
    with trial.run.socket("S1", url=cluster.second.url) as socket:
        next_view(socket)
        cluster.redis.stop()
        trial.first_bid(url=cluster.first.url)
        trial.second_bid(url=cluster.second.url)
        assert next_view(socket)["lots"][0]["bid"]["closing_quantity"] == 30
        assert next_view(socket, lambda view: view["status"] == "finished")["lots"][0]["awarded"] == 40
    trial.check()
    wait_until(lambda: trial.run.view()["health"]["broker"] is False, "the control room to show it")
    cluster.redis.start()
    answered = "SELECT max(seen_at) FROM live_service WHERE is_worker"
    before = cluster.query(answered)
    wait_until(lambda: cluster.query(answered) != before, "the same worker to take a task again")


def test_with_no_worker_the_watchdog_keeps_time(cluster):
    cluster.worker.kill()
    trial = Trial(cluster)
    trial.first_bid()
    trial.second_bid()
    trial.check()
    wait_until(lambda: trial.run.view()["health"]["workers"] is False, "the control room to show it")


def timer(cluster, trial, **options):
    with Celery(broker=cluster.redis.url, set_as_current=False, fixups=[]) as app:
        app.send_task("advance", [trial.run.id], **options)


def test_timers_delivered_early_twice_and_late(cluster):
    trial = Trial(cluster, post_validation=1)
    trial.first_bid()
    trial.second_bid()
    for _ in range(3):
        timer(cluster, trial)
        timer(cluster, trial, eta=trial.deadline)
    trial.run.until("finished")
    timer(cluster, trial)
    trial.check()


def test_a_lost_reply_is_retried_on_another_process(cluster):
    trial = Trial(cluster)
    trial.request("S1", cluster.first, bid(30, {"58.00": 10}), key="once").socket.close()
    stored = wait_until(lambda: trial.run.lot("S1")["bid_details"], "the bid whose reply was lost")
    assert trial.first_bid(key="once", url=cluster.second.url)["receipt"]["id"] == stored["id"]
    trial.second_bid()
    assert len(trial.run.lot("S1")["bids"]) == 1
    trial.check()


def test_a_socket_that_is_cut_is_right_again_on_reconnecting(cluster):
    trial = Trial(cluster)
    with trial.run.socket("S1") as socket:
        assert next_view(socket)["lots"][0]["bid"] is None
        socket.close_socket()
    trial.first_bid()
    trial.second_bid()
    with trial.run.socket("S1", url=cluster.second.url) as socket:
        assert next_view(socket)["lots"][0]["bid"]["closing_quantity"] == 30
    trial.check()


def test_sigterm_finishes_the_bids_received_and_is_no_outage(cluster):
    trial = Trial(cluster)
    trial.first_bid()
    with cluster.holding(AUCTION_ROW, trial.run.id):
        waiting = [trial.request("S2", cluster.second, bid(0, {"59.00": 40})) for _ in range(30)]
        cluster.wait_for_a_blocked_query("cur_curauction")
        cluster.second.process.send_signal(signal.SIGTERM)
        wait_until(lambda: not cluster.second.is_listening(), "it to stop listening")
    answers = [request.answer() for request in waiting]
    assert {status for status, _ in answers} == {201}
    trial.receipts += [answer["receipt"] for _, answer in answers]
    assert cluster.second.process.wait(60) == 0
    trial.check()
