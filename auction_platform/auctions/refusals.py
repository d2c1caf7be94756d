"""How an action says no. Nothing has changed when one of these is raised."""

from collections.abc import Iterable, Sequence

from ..market.wording import cited
from ..rules.procedure.facts import status_reason
from ..rules.reasons import Reason
from .models import Auction


class Refused(Exception):
    """The action does not fit the auction as it stands."""

    def __init__(self, code: str, message: str, reasons: Sequence[Reason] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.reasons = reasons


class Invalid(Exception):
    """What was entered is wrong. Each error is a field's path, such as lots[0].contract, and the cause."""

    def __init__(self, errors: Iterable[tuple[str, str]]) -> None:
        self.errors = list(errors)
        super().__init__("; ".join(f"{field}: {cause}" if field else cause for field, cause in self.errors))


def refuse_if_any(code: str, reasons: Iterable[Reason]) -> None:
    if found := list(reasons):
        raise Refused(code, " ".join(cited(reason) for reason in found), found)


def require_status(auction: Auction, *allowed: str, rule: str = "") -> None:
    if auction.status not in allowed:
        refuse_if_any("wrong_status", [status_reason(auction.status, rule)])
