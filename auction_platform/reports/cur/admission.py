"""Who takes part and with which quantities, as the journal tells it."""

from collections import defaultdict

from ..record import Entry, Json, Record
from ..shared_tables import flat


def terms_in_force(record: Record) -> Json:
    """The announced terms, as later notices have left them."""
    terms = dict(record.terms)
    for entry in record.of("notice_postponed", "notice_amended"):
        notice = entry.content
        terms.update({name: notice[name] for name in ("starts_at", "publish_at", "conditions") if name in notice})
        amended = {lot["contract"]: lot for lot in notice.get("lots", ())}
        terms["lots"] = [{**lot, **amended.get(lot["contract"], {})} for lot in terms["lots"]]
    return terms


def participants(record: Record) -> list[Json]:
    """Names and codes are on record from the start of the auction."""
    listed = (one for lot in record.terms["lots"] for one in (*lot["demand"], *lot["sellers"]))
    found: dict[str, Json] = {one["member"]: {"state": "accepted"} for one in listed}
    states = {"applied": "pending", "application_accepted": "accepted", "application_refused": "refused"}
    for row in flat(record.of(*states, "account_named")):
        known = found.setdefault(row["member"], {})
        known.update(row, state=states.get(row["action"]) or known["state"], reason=row.get("reason"))
    for entry in record.of("started"):
        for one in entry.content["participants"]:
            found.setdefault(one["member"], {}).update(one)
    return [{**found[member], "member": member} for member in sorted(found)]


class Declarations:
    """Every quantity declared, in order, with what has become of it."""

    def __init__(self, terms: Json) -> None:
        self.rows: list[Json] = []
        self._reserve_prices = {lot["contract"]: lot["reserve_price"] for lot in terms["lots"]}
        self._of_member: dict[str, list[Json]] = defaultdict(list)
        for lot in terms["lots"]:
            for side, part in (("buy", "demand"), ("sell", "sellers")):
                for one in lot[part]:
                    self._add({**one, "contract": lot["contract"], "side": side, "state": "accepted"})

    def read(self, entry: Entry) -> None:
        said = entry.content
        if entry.action == "declared":
            self._move(said, "pending", state="replaced")
            self._add({**said, "state": "pending", "actor": entry.actor})
        elif entry.action == "declaration_accepted":
            self._move(said, "accepted", state="replaced")
            self._move(said, "pending", state="accepted", entered_at=entry.at)
        elif entry.action == "declaration_refused":
            self._move(said, "pending", state="refused", reason=said["reason"])
        elif entry.action == "notice_amended":
            for lot in said["lots"]:
                self._announce_anew(lot, entry)
        elif entry.action == "application_refused":
            self._move(said, "pending", "accepted", state="refused", reason=said["reason"])

    def _announce_anew(self, lot: Json, entry: Entry) -> None:
        contract, the_cur = lot["contract"], {line["member"] for line in lot["demand"]}
        for member in self._of_member:
            lapsed = {"state": "refused", "reason": entry.content["reason"]}
            if member in the_cur:
                lapsed = {"state": "replaced"}
            self._move({"member": member, "contract": contract}, "pending", "accepted", **lapsed)
        self._reserve_prices[contract] = lot["reserve_price"]
        for line in lot["demand"]:
            self._add({**line, "contract": contract, "side": "buy", "state": "accepted", "entered_at": entry.at})

    def _add(self, row: Json) -> None:
        row.setdefault("price", self._reserve_prices[row["contract"]])
        self.rows.append(row)
        self._of_member[row["member"]].append(row)

    def _move(self, said: Json, *states: str, **changes: str) -> None:
        for row in self._of_member[said["member"]]:
            if row["state"] in states and said.get("contract") in (None, row["contract"]):
                row.update(changes)
