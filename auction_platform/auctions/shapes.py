"""The types that views of every kind of auction are built from. The API's schema is made of these same types."""

from typing import Annotated, TypedDict

from ..market.models import Side
from .models import Decision, Status
from .schema import Choice, Keyword

IdText = Annotated[str, Keyword("format", "uuid")]
TimeText = Annotated[str, Keyword("format", "date-time")]
DateText = Annotated[str, Keyword("format", "date")]
DecimalText = Annotated[str, Keyword("pattern", r"^-?[0-9]+(\.[0-9]+)?$"), Keyword("example", "57.25")]
SideText = Annotated[str, Choice("Side", Side)]
DecisionText = Annotated[str, Choice("Decision", Decision)]


class CitedRule(TypedDict):
    code: str
    rule: str


class ReasonView(CitedRule):
    message: str
    field: str


class MessageView(TypedDict):
    at: TimeText
    sender: Annotated[str, "member or operator"]
    member: Annotated[str | None, "Null for a message to everyone."]
    headline: str | None
    text: str


class Checkpoint(TypedDict):
    """The journal's head, signed."""

    type: str
    format: int
    auction: IdText
    practice: bool
    round: int | None
    final: bool
    head: str
    at: str
    key: str
    signature: str


class Timing(TypedDict):
    round: int | None
    phase: Annotated[str | None, "The phase under way, such as submission, or call in a call auction."]
    phase_ends_at: Annotated[TimeText | None, "In a call, its latest possible end."]


class PublicFields(Timing):
    id: IdText
    status: Annotated[str, Choice("AuctionStatus", Status)]
    name: str
    status_label: str
    practice: bool
    supervised: bool
    starts_at: TimeText | None
    resumes_at: Annotated[TimeText | None, "When a suspended auction resumes, once that is announced."]
    ended_at: TimeText | None
    stop_reason: str | None


class ProgressFields(Timing):
    checkpoint: Checkpoint | None
