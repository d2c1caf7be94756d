"""Running a CUR auction again from its bids' receipts, and comparing each result with the journal's."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal

from ...rules.cur.bands import excess_band
from ...rules.cur.bids import Bid, bid_faults, corrected, quantity_at_minimum
from ...rules.cur.clearing import Clearing
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ...rules.cur.rounds import process_round
from ...rules.cur.standing import Valid, standing_bids
from ...rules.cur.terms import Demand, LotTerms, Model, RoundTerms, Seller, first_holdings, seller_cap
from ...rules.prices import ZERO, price_text
from ..record import Entry, Json, Record, require
from ..trade_checks import Fill
from .admission import Declarations
from .timetable import Timetable


def lot_terms(model: Model, started: Json) -> LotTerms:
    demand = tuple(Demand(**{**one, "price": Decimal(one["price"])}) for one in started["demand"])
    return LotTerms(
        model, Decimal(started["reserve_price"]), demand, tuple(Seller(**one) for one in started["sellers"])
    )


@dataclass
class _Lot:
    terms: LotTerms
    holdings: dict[str, int]
    round: RoundTerms | None = None
    processed_round: int = 0
    clearing: Clearing | None = None
    final: bool = False
    bids: list["_Bid"] = field(default_factory=list)  # this round's, in the journal's order


@dataclass
class _Bid:
    receipt: Json
    in_time: bool
    valid: bool
    replaces_later: bool | None = None  # None until there is a complaint
    replaces_until: datetime | None = None


class CurReplay:
    def __init__(self, record: Record) -> None:
        self.practice, self.terms = record.practice, record.terms
        self.model = Model(self.terms["model"])
        self.clock = Timetable(timedelta(seconds=self.terms["phase_seconds"][Phase.SUBMISSION]))
        self.declarations = Declarations(self.terms)
        self.announced = {lot["contract"]: lot for lot in self.terms["lots"]}
        self.limits = {
            (lot["contract"], one["member"]): one["quantity"] for lot in self.terms["lots"] for one in lot["limits"]
        }
        self.lots: dict[str, _Lot] = {}  # from the start, and without those cancelled
        self.accounts: dict[str, str] = {}
        self.bids: dict[str, _Bid] = {}  # this round's
        self.counts: Counter[str] = Counter()

    def read(self, entry: Entry) -> None:
        require(not self.clock.round or entry.action not in ("drafted", "announced", "started"), "it has started")
        self.clock.read(entry)
        self.declarations.read(entry)
        if step := getattr(self, f"_on_{entry.action}", None):
            step(entry, entry.content)

    def fills(self) -> list[Fill]:
        return [
            Fill(contract, member, self.accounts[member], side, quantity, price_text(result.price))
            for contract, lot in self.lots.items()
            if lot.final and (result := lot.clearing) and result.price is not None
            for side, awards in (("sell", result.sold), ("buy", result.bought))
            for member, quantity in awards.items()
        ]

    def checked(self) -> list[str]:
        counts = self.counts
        said = [
            f"Bids: {counts['bids']} judged again by content and time of arrival, each with the same outcome.",
            f"Rounds: {counts['rounds']} computed again, lot by lot, with the same prices and awards.",
        ]
        if counts["standing"]:
            said.append(f"Not checked: the member's standing (§11), for which {counts['standing']} were rejected.")
        return said

    def _on_started(self, entry: Entry, said: Json) -> None:
        self.accounts = {one["member"]: one["account"] for one in said["participants"]}
        require([lot["contract"] for lot in said["lots"]] == list(self.announced), "the lots are not those announced")
        declared: dict[str, Json] = {contract: {} for contract in self.announced}
        for row in self.declarations.rows:
            if row["state"] == "accepted" and row["quantity"] and row["contract"] in declared:
                key = f"{row['side']} {row['member']} {row['quantity']} {row['price']}"
                declared[row["contract"]][key] = row.get("entered_at", "")
        for lot in said["lots"]:
            contract, reserve = lot["contract"], self.announced[lot["contract"]]["reserve_price"]
            buying = [f"buy {one['member']} {one['quantity']} {one['price']}" for one in lot["demand"]]
            selling = [f"sell {one['member']} {one['quantity']} {reserve}" for one in lot["sellers"]]
            as_declared = lot["reserve_price"] == reserve and sorted(buying + selling) == sorted(declared[contract])
            require(as_declared, f"{contract} does not start with the price announced and the quantities accepted")
            entered = [declared[contract][key] for key in buying]
            require(entered == sorted(entered), f"the buyers of {contract} are not in their order of entry")
            terms = lot_terms(self.model, lot)
            self.lots[contract] = _Lot(terms, first_holdings(terms.sellers))

    def _on_declaration_accepted(self, entry: Entry, said: Json) -> None:
        if self.clock.round:
            correctable = self.clock.round == 1 and self.clock.phase in BEFORE_PROCESSING and said["side"] == "sell"
            require(correctable, "only a seller's quantity can be corrected, and only until round 1 is processed")
            self.lots[said["contract"]].holdings[said["member"]] = said["quantity"]

    def _on_round_opened(self, entry: Entry, said: Json) -> None:
        self.bids = {}
        running = [contract for contract, lot in self.lots.items() if lot.clearing is None]
        require([one["contract"] for one in said["lots"]] == running, "the round's lots are not those still running")
        for one in said["lots"]:
            lot = self.lots[one["contract"]]
            opening = lot.round.closing_price if lot.round else lot.terms.reserve_price
            require(Decimal(one["opening_price"]) == opening, f"{one['contract']} must open at {opening} (§34)")
            require(lot.processed_round == self.clock.round - 1, f"{one['contract']} has a round without a result")
            lot.bids = []
            self._price(lot, RoundTerms(self.model, self.clock.round, opening, Decimal(one["closing_price"])))

    def _on_closing_price_corrected(self, entry: Entry, said: Json) -> None:
        require(self.clock.phase == Phase.INITIAL_INFORMATION, "a closing price is corrected after submission opened")
        lot = self.lots[said["contract"]]
        self._price(lot, replace(self._round_of(said["contract"]), closing_price=Decimal(said["price"])))

    def _price(self, lot: _Lot, terms: RoundTerms) -> None:
        allowed = (
            terms.closing_price < terms.opening_price if self.model is Model.CLOCK else terms.closing_price == ZERO
        )
        require(allowed, f"the closing price {terms.closing_price} is not allowed (§34b, §60)")
        lot.round = terms

    def _round_of(self, contract: str) -> RoundTerms:
        terms = self._running(contract)
        if terms is None:
            raise LookupError(f"{contract} is not in this round")
        return terms

    def _running(self, contract: str) -> RoundTerms | None:
        terms = self.lots[contract].round if contract in self.lots else None
        return terms if terms and terms.number == self.clock.round else None

    def _on_bid(self, entry: Entry, said: Json) -> None:
        receipt = said["receipt"]
        require(said["during_round"] == self.clock.round, f"it is filed under another round than {self.clock.round}")
        accepted = receipt["status"] == "accepted"
        require(accepted != bool(receipt["reasons"]), "a bid has reasons exactly when it is rejected")
        bid = _Bid(receipt, self.clock.was_open_at(datetime.fromisoformat(receipt["arrived_at"])), accepted)
        faults = [] if bid.in_time and not self.clock.is_closed else ["outside_submission"]
        faults += self._content_faults(receipt, entry.withheld)
        whose = f"the bid of {receipt['member']}"
        require(not (accepted and faults), f"{whose} was accepted, and the rules reject it: {', '.join(faults)}")
        if entry.withheld:
            return
        if not accepted and not faults:
            codes = [reason["code"] for reason in receipt["reasons"]]
            require(codes == ["not_in_good_standing"] and not self.practice, f"{whose} was valid, and was rejected")
            self.counts["standing"] += 1
        self.counts["bids"] += 1
        self.bids[receipt["id"]] = bid
        if self._running(receipt["contract"]):
            self.lots[receipt["contract"]].bids.append(bid)

    def _content_faults(self, receipt: Json, sealed: bool = False) -> list[str]:
        contract, member = receipt["contract"], receipt["member"]
        faults = [] if receipt["round"] == self.clock.round else ["wrong_round"]
        terms = self._running(contract)
        if terms is None:
            return [*faults, "lot_not_running"]
        if sealed:
            return faults
        lot = self.lots[contract]
        limits = (self.announced[contract]["seller_limit"], self.limits.get((contract, member)))
        cap = seller_cap(lot.terms.whole_demand, min((one for one in limits if one is not None), default=None))
        found = bid_faults(Bid.from_json(receipt["content"]), terms, lot.holdings.get(member), cap)
        return [*faults, *(reason.code for reason in found)]

    def _on_complained(self, entry: Entry, said: Json) -> None:
        if bid := self.bids.get(said["bid"]):
            bid.replaces_later = said["replaces_later"]

    def _on_complaint_upheld(self, entry: Entry, said: Json) -> None:
        require(said["bid"] in self.bids, "the bid is not one of this round")
        bid = self.bids[said["bid"]]
        require(bid.replaces_later is not None and not bid.valid, "nobody has complained of this bid's rejection")
        require(self.clock.phase in BEFORE_PROCESSING, "post-validation has ended (§49b)")
        faults = ([] if bid.in_time else ["outside_submission"]) + self._content_faults(bid.receipt)
        require(not faults, f"the bid was entered, and the rules reject it: {', '.join(faults)}")
        bid.valid, bid.replaces_until = True, datetime.fromisoformat(entry.at) if bid.replaces_later else None

    def _on_minimum_price_reset(self, entry: Entry, said: Json) -> None:
        bid, terms = Bid.from_json(self.bids[said["bid"]].receipt["content"]), self._round_of(said["contract"])
        due = quantity_at_minimum(bid, terms), corrected(bid, terms).as_json()
        require((said["quantity"], said["corrected"]) == due, "this is not the correction that §63c gives")

    def _on_round_processed(self, entry: Entry, said: Json) -> None:
        contract = said["contract"]
        terms, lot = self._round_of(contract), self.lots[contract]
        require(self.clock.phase == Phase.PROCESSING and lot.processed_round < terms.number, "it is not due")
        valid = sorted((_valid(bid) for bid in lot.bids if bid.valid), key=lambda one: one.arrived_at)
        standing = standing_bids(valid, lot.holdings)
        holdings = {member: quantity for member, quantity in lot.holdings.items() if quantity}
        bids = {member: Bid.from_json(receipt["content"]) for member, receipt in standing.items()}
        result = process_round(lot.terms, terms, holdings, bids)
        due = {
            "round": terms.number,
            "bids": {member: receipt["id"] for member, receipt in standing.items()},
            **result.as_json(),
            "band": excess_band(result.excess, result.demand, self.terms["band_bounds"]).label,
        }
        for name, value in due.items():
            part = "price or awards" if name == "result" else name.replace("_", " ")
            require(
                said[name] == value, f"round {terms.number} of {contract}: the bids do not give the recorded {part}"
            )
        lot.holdings, lot.clearing, lot.processed_round = result.holdings, result.clearing, terms.number
        self.counts["rounds"] += 1

    def _on_results_final(self, entry: Entry, said: Json) -> None:
        ended = [contract for contract, lot in self.lots.items() if lot.clearing and not lot.final]
        require(said["contracts"] == ended, "these are not the lots that have a provisional result")
        for contract in ended:
            self.lots[contract].final = True

    def _on_lot_cancelled(self, entry: Entry, said: Json) -> None:
        del self.announced[said["contract"]]
        lot = self.lots.pop(said["contract"], None)
        require(not (lot and lot.final), "a final result is firm (§79)")

    def _on_cancelled(self, entry: Entry, said: Json) -> None:
        self.lots = {contract: lot for contract, lot in self.lots.items() if lot.final}

    def _on_ended(self, entry: Entry, said: Json) -> None:
        require(all(lot.final for lot in self.lots.values()), "a lot is neither final nor cancelled")


def _valid(bid: _Bid) -> Valid[str, Json]:
    receipt = bid.receipt
    arrived_at, total = datetime.fromisoformat(receipt["arrived_at"]), Bid.from_json(receipt["content"]).total
    return Valid(receipt["member"], arrived_at, receipt, total, bid.replaces_until)
