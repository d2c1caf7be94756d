"""docs/standby.md, followed from top to bottom under a running auction."""

from concurrent.futures import ThreadPoolExecutor

import requests

from tests.support.servers import Postgres, new_database
from tests.support.site import Site, run_command
from tests.support.standby import Standby, ask, guide_commands
from tests.support.waiting import wait_until

WAITING_COMMITS = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'SyncRep'"


def test_the_guide_keeps_every_acknowledged_bid_through_a_promotion(tmp_path):
    with Postgres() as primary, Standby(primary) as standby:
        url = standby.failover_url(new_database(primary.url("postgres")))
        with Site(tmp_path, DATABASE_URL=url) as site:
            web = site.web()
            run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
            run.until("submission")

            standby.stop()
            with ThreadPoolExecutor(1) as threads:
                commit = threads.submit(ask, primary, "CREATE TABLE waits_for_the_standby ()")
                wait_until(lambda: ask(primary, WAITING_COMMITS), "a commit to wait for the standby")
                assert not commit.done()
                standby.go_on_without()
                commit.result(60)
            standby.start()
            standby.make_synchronous()

            wait_until(lambda: requests.get(f"{web.url}/health/ready", timeout=60).ok, "the web process")
            receipt = run.bid("S1", 40, key="kept").json()["receipt"]
            standby.stop_primary()
            standby.promote()

            wait_until(lambda: requests.get(f"{web.url}/health/ready", timeout=60).ok, "the web process")
            assert run.bid("S1", 40, key="kept").json()["receipt"] == receipt
            dossier = site.api("regulator", "GET", f"auctions/{run.id}/report.zip")
            (tmp_path / "report.zip").write_bytes(dossier.content)
            assert run_command("verify", tmp_path / "report.zip").returncode == 0
    assert standby.followed == set(guide_commands())


def test_an_asynchronous_standby_can_lose_commits():
    with Postgres() as primary, Standby(primary, synchronous=False) as standby:
        ask(primary, "CREATE TABLE bids AS SELECT 1 AS number")
        standby.cut_off()
        ask(primary, "INSERT INTO bids VALUES (2)")
        primary.kill()
        standby.promote()
        ask(standby, "INSERT INTO bids VALUES (3)")
        assert ask(standby, "SELECT number FROM bids ORDER BY 1") == [(1,), (3,)]
