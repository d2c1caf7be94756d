"""The type of each role's view of a call auction, and of a block request. A field added here is in the schema too."""

from typing import Annotated, Literal, NotRequired, TypedDict

from ...auctions.shapes import (
    CitedRule,
    DateText,
    DecimalText,
    IdText,
    MessageView,
    ProgressFields,
    PublicFields,
    ReasonView,
    SideText,
    TimeText,
)
from ...live.monitoring.health import Health

# What everyone is told.


class DrawView(TypedDict):
    """The end and the salt are null until they are revealed. They stay text, since the commitment is their hash."""

    commitment: str
    latest_end: TimeText
    end: str | None
    salt: str | None


class Outcome(TypedDict):
    price: DecimalText | None
    quantity: int


class PublishedResult(Outcome):
    status: Annotated[str, "cleared or no_trade"]


class OwnReferencePrice(TypedDict):
    """The operator's, where it differs from the market's."""

    price: DecimalText
    market_price: DecimalText
    reason: str


class Announced(PublicFields):
    model: Literal["call"]
    occasion: str
    occasion_label: str
    contracts: list[str]
    hours: int
    call_seconds: int
    announced_end: TimeText | None
    ends_at_random: bool
    book: Annotated[str, "open or closed"]
    method: str
    shows_indicative: bool
    notice: str
    for_last_resort: bool
    own_reference_price: OwnReferencePrice | None
    draws: list[DrawView]


class CallPublicView(Announced):
    result: PublishedResult | None


# What members and overseers share.


class BlockView(TypedDict):
    side: SideText
    quantity: int
    price: DecimalText
    instrumental_product: str


class UsualOrder(TypedDict):
    """An order outside these bounds is accepted with a warning."""

    min_price: DecimalText | None
    max_price: DecimalText | None
    max_quantity: int


class MembersTerms(TypedDict):
    block: BlockView | None
    min_price: DecimalText | None
    max_price: DecimalText | None
    min_quantity: int
    max_quantity: int
    reference_price: DecimalText | None
    last_trade_price: DecimalText | None
    usual: UsualOrder


class DepthLevel(TypedDict):
    price: DecimalText
    buy: int
    sell: int
    demand: int
    supply: int


class CallResult(PublishedResult):
    step: str | None
    rule: str | None
    explanation: str | None
    firm: bool


class Board(Announced, MembersTerms, ProgressFields):
    waiting_for: str | None
    call_ended_at: TimeText | None
    depth: list[DepthLevel] | None
    indicative: Outcome | None
    result: CallResult | None


class OrderView(TypedDict):
    id: IdText
    side: SideText
    price: DecimalText
    quantity: int
    since: TimeText | None
    fixed: bool
    filled: int | None


# A member's view.


class InstructionView(TypedDict):
    id: IdText
    action: Annotated[str, "enter, change or withdraw"]
    order: str
    side: SideText | None
    price: DecimalText | None
    quantity: int | None
    arrived_at: TimeText
    placed_by: str
    status: Annotated[str, "accepted or rejected"]
    reasons: list[ReasonView]
    warnings: list[ReasonView]


class CallMemberView(Board):
    """For a member."""

    view_type: Literal["call_member"]
    member: str
    account: str | None
    orders: list[OrderView]
    instructions: Annotated[list[InstructionView], "The last thirty, the newest first."]
    messages: list[MessageView]


# The operator's and the regulator's view.


class CallParticipant(TypedDict):
    member: str
    name: str
    account: str | None
    connected: bool
    has_order: bool


class OverseenOrder(OrderView):
    member: str


class RejectionReason(CitedRule):
    """It has no words while the book is sealed."""

    message: NotRequired[str]
    field: NotRequired[str]


class Rejection(TypedDict):
    member: str
    arrived_at: TimeText
    reasons: list[RejectionReason]


class TradeView(TypedDict):
    id: IdText
    contract: str
    member: str
    account: str
    settlement: str
    side: SideText
    quantity: int
    price: DecimalText
    mwh: int
    value: DecimalText
    trading_rate: DecimalText
    clearing_rate: DecimalText
    delivery_rate: DecimalText
    trading_fee: DecimalText
    clearing_fee: DecimalText
    delivery_fee: DecimalText
    trade_date: DateText
    clearing_date: DateText


class CallOverseerView(Board):
    """For the operator and the regulator."""

    view_type: Literal["call_overseer"]
    stop_cause: str | None
    stop_detail: str | None
    sealed: bool
    health: Health
    witness_follows: bool
    readiness: list[ReasonView]
    participants: list[CallParticipant]
    orders: Annotated[list[OverseenOrder] | None, "Null while the book is sealed."]
    rejected: list[Rejection]
    trades: list[TradeView]
    messages: list[MessageView]


# A block request.


class CheckView(ReasonView):
    passed: bool
    waivable: bool


class BlockRequestView(TypedDict):
    id: IdText
    member: str
    contracts: list[str]
    side: SideText
    quantity: int
    price: DecimalText
    wanted_start: TimeText
    received_at: TimeText
    state: str
    decided_at: TimeText | None
    reason: str
    auction: IdText | None
    cancelled_auction: Annotated[IdText | None, "The last one that it led to and that was cancelled."]
    checks: list[CheckView]
    advice: Annotated[str | None, "When it could run, if not at the wanted start."]
