"""Two documents that the site signed, and that cannot both be true. This needs no dossier."""

from collections.abc import Iterable, Iterator

from ..record import Json, NotSound
from ..signed_documents import HeldFile, described, own_fields

DISCLOSED = ("demand", "band", "status", "price")
PRICES = ("opening_price", "closing_price")


def check_agreement(files: Iterable[HeldFile]) -> None:
    first: dict[tuple[str, str], tuple[object, str]] = {}
    for file in files:
        for document in file.documents:
            source = f"{described(document)} in {file.name}"
            for subject, value in _claims(document):
                earlier, earlier_source = first.setdefault((document["auction"], subject), (value, source))
                if earlier != value:
                    raise NotSound(f"the site signed two histories: {earlier_source} and {source} differ on {subject}")


def _claims(document: Json) -> Iterator[tuple[str, object]]:
    """Each thing of which an auction has only one, with what this document says that it is."""
    # A rejected bid may have come before the terms were amended.
    if document.get("terms") and document.get("status") != "rejected":
        yield "the auction's terms", document["terms"]
    if document["type"] == "receipt":
        yield from _receipt_claims(document)
    elif document["type"] == "checkpoint":
        yield _journal_up_to(document["round"], document["final"]), document["head"]
    else:
        yield from _statement_claims(document)


def _receipt_claims(receipt: Json) -> Iterator[tuple[str, object]]:
    yield f"receipt {receipt['id']}", own_fields(receipt)
    # A rejected bid may have come before a closing price was corrected.
    if receipt["status"] == "accepted" and receipt.get("opening_price"):
        yield _prices_of(receipt["contract"], receipt["round"]), [receipt[name] for name in PRICES]


def _statement_claims(statement: Json) -> Iterator[tuple[str, object]]:
    number, member = statement["round"], statement["member"]
    yield _journal_up_to(number, number is None), statement["head"]
    yield described(statement), own_fields(statement)
    for lot in statement.get("lots", []):
        contract = lot["contract"]
        if lot["status"] != "open":
            yield f"the result of {contract}", (lot["status"], lot["price"])
        if member:
            yield _prices_of(contract, number), [lot[name] for name in PRICES]
            yield f"what round {number} of {contract} disclosed", [lot[name] for name in DISCLOSED]
    if "orders" in statement:
        yield "the result of the call", (statement["price"], statement["quantity"])


def _journal_up_to(round_number: int | None, is_final: bool) -> str:
    if is_final:
        return "the journal up to the end"
    if round_number is None:
        return "the journal up to the call's price"
    return f"the journal up to the results of round {round_number}"


def _prices_of(contract: str, round_number: int) -> str:
    return f"the prices of {contract} in round {round_number}"
