"""The type of each role's view of a CUR auction. A field added here is in the API's schema too."""

from typing import Annotated, Literal, NotRequired, TypedDict

from ...auctions.schema import Choice
from ...auctions.shapes import (
    CitedRule,
    DateText,
    DecimalText,
    DecisionText,
    IdText,
    MessageView,
    ProgressFields,
    PublicFields,
    ReasonView,
    SideText,
    TimeText,
)
from ...live.monitoring.health import Health
from ...rules.cur.terms import Model
from ..models import LotStatus

LotStatusText = Annotated[str, Choice("LotStatus", LotStatus)]

# What everyone is told.


class Notice(PublicFields):
    model: Annotated[str, Choice("CurModel", Model)]
    phase_seconds: dict[str, int]
    band_bounds: list[int]
    admits_suppliers: bool
    allows_plans: bool
    blind_validation: bool
    second_operator: bool
    regulator_validates: bool
    backup_bids: bool
    publish_at: TimeText | None
    has_group_limits: bool
    notice_number: Annotated[int, "1 as announced, and one more with each new notice."]
    on_hold: Annotated[bool, "A notice has taken its start away, and a later one will give another."]
    conditions: str


class LotNotice(TypedDict):
    contract: str
    status: LotStatusText
    load: Annotated[str, "base or peak"]
    maturity: str
    hours: int
    first_delivery_day: DateText
    last_delivery_day: DateText
    reserve_price: DecimalText
    notice_quantity: int | None
    step_quantity: int | None
    seller_limit: int | None
    buyer_limit: int | None
    price: DecimalText | None
    quantity: int | None


class CurPublicView(Notice):
    lots: list[LotNotice]


# What members and overseers share.


class RoundPrices(TypedDict):
    opening_price: DecimalText
    closing_price: Annotated[DecimalText | None, "Null while the round waits for it."]


class BandView(TypedDict):
    """Of the excess supply, in percent of the demand."""

    above: int | None
    up_to: int | None
    label: str


class PricedQuantity(TypedDict):
    price: DecimalText
    quantity: int


class BidContent(TypedDict):
    closing_quantity: int
    exits: list[PricedQuantity]


class PastRound(TypedDict):
    round: int
    opening_price: DecimalText
    closing_price: DecimalText
    demand: int
    excess_band: BandView


# A member's view.


class OwnGroup(TypedDict):
    name: str
    mwh: int


class Application(TypedDict):
    state: DecisionText
    account: str | None
    refusal: str | None
    in_good_standing: bool


class OwnDeclaration(TypedDict):
    side: SideText
    quantity: int
    state: DecisionText
    refusal: str


class Declared(TypedDict):
    side: SideText | None
    declared: Annotated[list[PricedQuantity], "What the operator has accepted."]
    declaration: Annotated[OwnDeclaration | None, "The latest, whatever became of it."]
    limit: int | None


class OwnComplaint(TypedDict):
    state: str
    decision: str | None


class OwnBid(TypedDict):
    id: IdText
    arrived_at: TimeText
    placed_by: str
    status: Annotated[str, "accepted or rejected"]
    content: BidContent
    reasons: list[ReasonView]
    warnings: list[ReasonView]
    complaint: OwnComplaint | None
    may_complain: bool
    is_backup: Annotated[bool, "The desk entered it, from a telephone call."]


class OwnAward(TypedDict):
    in_full: int
    claim: int
    shared: int


class OwnRound(PastRound):
    """A seller also gets what it kept at the closing price, and whether that was by silence."""

    closing_quantity: NotRequired[int]
    by_default: NotRequired[bool]


class ToldOfLot(LotNotice, RoundPrices):
    final: bool
    demand: int | None
    excess_band: BandView | None
    history: list[OwnRound]


class MemberLot(ToldOfLot, Declared):
    opening_quantity: int | None
    bid: Annotated[BidContent | None, "The member's valid bid in this round."]
    bid_details: OwnBid | None
    default_bid: Annotated[BidContent | None, "What silence means."]
    bids: Annotated[list[OwnBid], "The last ten in this round, the newest first."]
    awarded: int | None
    award: OwnAward | None


class ToldToMembers(Notice, ProgressFields):
    waiting_for: Annotated[str | None, "closing_price, operator, regulator or start"]
    next_round: Annotated[dict[str, TimeText] | None, "When each phase is expected to start."]
    takes_complaints: bool
    max_exits: int


class CurMemberView(ToldToMembers):
    """For a member that is admitted."""

    view_type: Literal["cur_member"]
    messages: list[MessageView]
    application: Application
    group_limits: list[OwnGroup]
    lots: list[MemberLot]


class OutsiderLot(LotNotice, Declared):
    """What only those who take part may know is null."""

    opening_price: DecimalText | None
    closing_price: DecimalText | None
    opening_quantity: int | None
    bid: BidContent | None
    excess_band: BandView | None
    awarded: int | None


class CurOutsiderView(Notice):
    """For a member that is not admitted."""

    view_type: Literal["cur_outsider"]
    application: Application | None
    group_limits: list[OwnGroup]
    lots: list[OutsiderLot]


# The operator's and the regulator's view.


class Named(TypedDict):
    member: str
    name: str
    connected: bool


class Group(OwnGroup):
    members: list[str]


class CurParticipant(Named):
    connected_by: Annotated[str | None, "room, polling or api, while it is connected."]
    last_seen_at: Annotated[TimeText | None, "Once it is no longer connected, for an hour."]
    telephone: str
    id: IdText
    account: str | None
    state: DecisionText
    received_at: TimeText


class DeclarationView(Named):
    id: int
    quantity: int
    price: DecimalText
    state: DecisionText


class RejectedBid(TypedDict):
    id: IdText
    arrived_at: TimeText
    reasons: list[CitedRule]
    content: Annotated[BidContent | None, "Null while it is sealed."]


class SellerView(DeclarationView):
    opening_quantity: int | None
    has_bid: bool
    bid: Annotated[BidContent | None, "Null while it is sealed."]
    rejected: list[RejectedBid]


class PriceLevel(TypedDict):
    price: DecimalText
    supply: int
    demand: int


class OverseenRound(PastRound):
    closing_quantity: int
    excess: int
    levels: list[PriceLevel]


class AwardView(TypedDict):
    member: str
    side: SideText
    quantity: int
    in_full: int
    claim: int
    truncated: int
    extra: int


class OverseenLot(LotNotice, RoundPrices):
    status_label: str
    final: bool
    closing_prices: list[DecimalText]
    next_closing_price: DecimalText | None
    advised_price: Annotated[DecimalText | None, "The regulator's word on the next closing price."]
    demand: list[DeclarationView]
    sellers: list[SellerView]
    history: list[OverseenRound]
    awards: list[AwardView]


class ReadinessView(ReasonView):
    blocks: Annotated[str, "The step that it keeps from happening."]
    fix: Annotated[str, "The address of the page that mends it."]


class ComplaintView(TypedDict):
    bid: IdText
    member: str
    contract: str
    round: int
    arrived_at: TimeText
    in_time: bool
    content: Annotated[BidContent | None, "Null while it is sealed and the operator entered the complaint."]
    reasons: list[ReasonView]
    text: str
    replaces_later: bool
    channel: Annotated[str | None, "email or telephone, if the operator entered it."]
    channel_label: str | None
    received_at: TimeText
    state: str
    state_label: str
    decision: str


class CurOverseerView(Notice, ProgressFields):
    """For the operator and the regulator."""

    view_type: Literal["cur_overseer"]
    waiting_for: str | None
    awaited: Annotated[
        str | None, "What the phase waits for: complaints, voided_bid, expired_lot, regulator or confirmation."
    ]
    cautions: Annotated[list[ReasonView], "What the operator should know before it confirms."]
    suspended_at: TimeText | None
    stop_cause: str | None
    stop_detail: str | None
    round_to_price: int | None
    readiness: list[ReadinessView]
    health: Health
    witness_follows: bool
    group_limits: list[Group]
    needs: Annotated[int, "Unanswered messages, and requests that wait for a second person."]
    participants: list[CurParticipant]
    complaints: list[ComplaintView]
    messages: list[MessageView]
    lots: list[OverseenLot]
