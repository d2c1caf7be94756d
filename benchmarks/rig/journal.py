"""The journal of a large sample auction, made without a site."""

import secrets
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from auction_platform.journal.chain import NO_PREVIOUS, content_hash, entry_hash
from auction_platform.journal.encoding import canonical, time_text
from auction_platform.journal.signatures import signed
from auction_platform.reports.record import Entry, Record
from auction_platform.rules.cur.bands import DEFAULT_BOUNDS, excess_band
from auction_platform.rules.cur.bids import Bid, Exit
from auction_platform.rules.cur.phases import DEFAULT_SECONDS, Phase
from auction_platform.rules.cur.rounds import process_round
from auction_platform.rules.cur.terms import Demand, LotTerms, Model, RoundTerms, Seller, first_holdings
from auction_platform.rules.prices import TICK

CONTRACT, RESERVE = "FPB YR-40", Decimal("80.00")
KEY = Ed25519PrivateKey.generate()


class Journal:
    """A practice auction in which every seller gives up three contracts a round, until supply falls to demand."""

    def __init__(self, sellers: int, rounds: int) -> None:
        self.record = Record("00000000-0000-4000-8000-000000000000", "cur", True, [])
        self.now, self.random = datetime(2027, 3, 18, 9, 30, tzinfo=UTC), Random(sellers)
        demand = Demand("CUR", (100 - 3 * rounds + 1) * sellers, RESERVE, last_resort=True)
        self.lot = LotTerms(Model.CLOCK, RESERVE, (demand,), tuple(Seller(f"S{one}", 100) for one in range(sellers)))
        self.start(rounds)
        holdings = first_holdings(self.lot.sellers)
        for number in range(1, rounds + 1):
            holdings = self.play(RoundTerms(Model.CLOCK, number, RESERVE - number + 1, RESERVE - number), holdings)
        self.add("ended", status="finished")
        self.add_checkpoint(rounds, final=True)

    def add(self, action: str, **content: Any) -> None:
        entries, salt = self.record.entries, secrets.token_hex(16)
        linked: dict[str, Any] = {
            "sequence": len(entries) + 1,
            "at": time_text(self.now),
            "action": action,
            "actor": "",
            "content_hash": content_hash(salt, canonical(content)),
            "previous": entries[-1].hash if entries else NO_PREVIOUS,
        }
        link = entry_hash(auction=self.record.auction, **linked)
        entries.append(Entry(content=content, salt=salt, hash=link, **linked))

    def add_checkpoint(self, round_number: int, *, final: bool) -> None:
        fields = {"auction": self.record.auction, "practice": True, "round": round_number, "final": final}
        now = {"head": self.record.entries[-1].hash, "at": time_text(self.now)}
        self.add("checkpoint", checkpoint=signed(KEY, "checkpoint", {**fields, **now}))

    def start(self, rounds: int) -> None:
        lot = {"contract": CONTRACT, **self.lot.as_json()}
        plan = [str(RESERVE - number) for number in range(1, rounds + 1)]
        terms = {
            "name": "Sample auction",
            "model": "clock",
            "starts_at": time_text(self.now),
            "conditions": "",
            "practice": True,
            "supervised": False,
            "admits_suppliers": False,
            "allows_plans": False,
            "phase_seconds": DEFAULT_SECONDS,
            "band_bounds": list(DEFAULT_BOUNDS),
            "lots": [{**lot, "closing_prices": plan, "seller_limit": None, "buyer_limit": None, "limits": []}],
        }
        self.add("announced", terms=terms)
        members = ["CUR", *(seller.member for seller in self.lot.sellers)]
        named = [
            {"member": code, "name": f"Sample {code}", "account": f"{code}-F", "last_resort": code == "CUR"}
            for code in members
        ]
        self.add("started", participants=named, lots=[lot])

    def play(self, terms: RoundTerms, holdings: dict[str, int]) -> dict[str, int]:
        prices = {"opening_price": str(terms.opening_price), "closing_price": str(terms.closing_price)}
        self.add("round_opened", round=terms.number, lots=[{"contract": CONTRACT, **prices}])
        ids = {member: f"{terms.number}-{member}" for member in holdings}
        bids = {member: self.bid(terms, held) for member, held in holdings.items()}
        result = process_round(self.lot, terms, holdings, bids)
        where = {"round": terms.number, "contract": CONTRACT}
        for phase in Phase:
            ends_at = self.now + timedelta(seconds=DEFAULT_SECONDS[phase])
            self.add("phase_started", round=terms.number, phase=phase.value, ends_at=time_text(ends_at))
            for member, bid in bids.items() if phase is Phase.SUBMISSION else ():
                fields = {"id": ids[member], "auction": self.record.auction, "practice": True, "member": member}
                outcome = {"arrived_at": time_text(self.now), "status": "accepted", "reasons": []}
                receipt = signed(KEY, "receipt", {**fields, **where, "content": bid.as_json(), **outcome})
                self.add("bid", receipt=receipt, during_round=terms.number)
            if phase is Phase.PROCESSING:
                band = excess_band(result.excess, result.demand, DEFAULT_BOUNDS).label
                self.add("round_processed", **where, bids=ids, band=band, **result.as_json())
            if phase is Phase.FINAL_RESULTS:
                if result.clearing:
                    self.add("results_final", round=terms.number, contracts=[CONTRACT])
                self.add_checkpoint(terms.number, final=False)
            self.now = ends_at
        return result.holdings

    def bid(self, terms: RoundTerms, held: int) -> Bid:
        first, second = (terms.closing_price + TICK * ticks for ticks in self.random.sample(range(1, 101), 2))
        return Bid(held - 3, (Exit(first, 1), Exit(second, 2)))
