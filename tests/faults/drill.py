"""One round on a rig, with sellers who bid as the room does, and the property that must hold of it."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import uuid4

import requests

from auction_platform.commands import verify as verifier
from tests.support import terms as shapes
from tests.support.waiting import wait_until

# As in static/js/room/api.js.
ATTEMPT_SECONDS = 4
RETRY_SECONDS = 0.4
GIVE_UP_SECONDS = 180
LAST_SENT = 1.5  # seconds before the deadline: a shorter delay on the way cannot be told from the network's
MOST_RESUMES = 3
SELLERS = ("S1", "S2", "S3", "S4", "S5", "S6")
# Each offers 10 MW down to its exit price and 25 are wanted, so the third cheapest sets the price.
EXIT_PRICES = dict(zip(SELLERS, ("55.00", "54.00", "53.00", "56.00", "57.00", "58.00"), strict=True))
PRICE = "55.00"
STATE = "SELECT status, phase, stop_cause, phase_ends_at FROM auctions_auction WHERE id = %s"


@dataclass(frozen=True)
class Verdict:
    stop_cause: str  # empty if the round closed
    without_a_bid: list[str]  # of the sellers who sent one in time

    @property
    def suspended(self):
        return bool(self.stop_cause)


class Drill:
    def __init__(self, rig, seconds):
        self.rig, self.site, self.receipts = rig, rig.site, []
        self._threads, self._sending = ThreadPoolExecutor(2 * len(SELLERS)), {}
        lot = shapes.lot(demand={"CUR": 25}, sellers=dict.fromkeys(SELLERS, 10), closing_prices=("50.00",))
        self.run = self.site.announce(lot, seconds=(0, seconds, 0, 0, 0, 0))
        wait_until(lambda: self.state()[1], "the auction to start")
        self.deadline = self.state()[3]

    def state(self):
        return self.rig.query(STATE, self.run.id)[0]

    def seconds_left(self):
        return (self.deadline - datetime.now(UTC)).total_seconds()

    def wait_till(self, seconds_left):
        time.sleep(max(0, self.seconds_left() - seconds_left))

    def send(self, who):
        """Until it has an answer, always with the same key."""
        body, key = shapes.bid(0, {EXIT_PRICES[who]: 10}), {"Idempotency-Key": str(uuid4())}
        give_up_at = time.monotonic() + GIVE_UP_SECONDS
        while time.monotonic() < give_up_at:
            try:
                answer = self.run.post(who, "bids", body, headers=key, timeout=ATTEMPT_SECONDS)
                if answer.status_code < 500:
                    self.receipts.append(answer.json()["receipt"])
                    return answer
            except requests.RequestException:
                pass
            time.sleep(RETRY_SECONDS)
        raise TimeoutError(f"{who}'s bid was never answered.")

    def schedule(self, seconds_left, sellers=SELLERS):
        """Each seller sends its bid when so many seconds are left."""
        for who, left in zip(sellers, seconds_left, strict=True):
            self._sending[who] = self._threads.submit(self._send_at, who, left)

    def _send_at(self, who, seconds_left):
        self.wait_till(seconds_left)
        is_in_time = self.seconds_left() > LAST_SENT - 0.25  # unless this machine kept the seller itself waiting
        self.send(who)
        return is_in_time

    def in_the_background(self, work, *arguments):
        return self._threads.submit(work, *arguments)

    def is_decided(self):
        return self.state()[:2] != ("running", "submission")

    def await_decision(self):
        wait_until(self.is_decided, "the round to close or to be suspended", 120)

    def verdict(self):
        """The property: every bid sent in time counts, or the auction is suspended with the phase still open."""
        self.await_decision()
        in_time = {who for who, sending in self._sending.items() if sending.result()}
        status, phase, stop_cause, _ = self.state()
        verdict = Verdict(stop_cause, sorted(in_time - self.counted()))
        if status == "suspended":
            assert phase == "submission", verdict
        else:
            assert not verdict.without_a_bid, f"The round closed, and forced out {verdict.without_a_bid}."
        return verdict

    def counted(self):
        accepted = "SELECT receipt FROM cur_bid WHERE auction_id = %s AND accepted"
        return {receipt["member"] for (receipt,) in self.rig.query(accepted, self.run.id)}

    def hand_in_receipts(self):
        """As each room does after a suspension. Returns those that the journal lacks, and holds on to the rest."""
        lost = []
        for receipt in self.receipts:
            answer = self.run.post(receipt["member"], "receipts", {"receipts": [receipt]})
            assert answer.status_code == 200, answer.text
            if answer.json()["missing"]:
                lost.append(receipt)
        self.receipts = [receipt for receipt in self.receipts if receipt not in lost]
        return lost

    def finish(self):
        """On a healed rig: resume if need be, let the missing sellers bid, and check the result and the dossier."""
        # A drill's whole phase lies in the last ten seconds, so the fault's last trace may rightly suspend it again.
        for _attempt in range(MOST_RESUMES):
            if self.state()[0] == "suspended":
                self._resume()
            wait_until(lambda: self.state()[0] != "running", "the auction's end", 120)
        assert self.state()[:3:2] == ("finished", "")
        if self.counted() == set(SELLERS):
            assert self.run.lot("operator")["price"] == PRICE
        self.verify()
        self._threads.shutdown()

    def _resume(self):
        self.rig.heal()
        self.hand_in_receipts()
        resumed = self.run.post("operator", "resume", {"reason": "The site is well again"})
        assert resumed.status_code == 200, resumed.text
        assert resumed.json()["phase"] == "submission"
        answers = self._threads.map(self.send, set(SELLERS) - self.counted())
        assert [answer.text for answer in answers if answer.status_code != 201] == []

    def verify(self):
        dossier = self.site.folder / "report.zip"
        dossier.write_bytes(self.site.api("regulator", "GET", f"auctions/{self.run.id}/report.zip").content)
        held = []
        for receipt in self.receipts:
            held.append(self.site.folder / f"receipt-{len(held)}.json")
            held[-1].write_text(json.dumps(receipt))
        assert verifier.verify(dossier, held, None) == 0

    def journal(self, action):
        entries = "SELECT content FROM journal_entry WHERE auction_id = %s AND action = %s ORDER BY sequence"
        return [json.loads(content) for (content,) in self.rig.query(entries, self.run.id, action)]
