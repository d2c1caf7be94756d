from datetime import datetime, timedelta
from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ..auctions.models import Auction, Decision, Received
from ..journal.models import Permanent
from ..market.models import Member, Side
from ..rules.cur.phases import Phase
from ..rules.cur.terms import Model, RoundTerms
from ..rules.prices import ZERO

MODEL_LABELS = {Model.CLOCK.value: _("Descending clock"), Model.SINGLE_ROUND.value: _("Single round")}
PHASE_LABELS = {
    Phase.INITIAL_INFORMATION.value: _("Initial information"),
    Phase.SUBMISSION.value: _("Submission"),
    Phase.POST_VALIDATION.value: _("Post-validation"),
    Phase.PROCESSING.value: _("Processing"),
    Phase.PROVISIONAL_RESULTS.value: _("Provisional results"),
    Phase.FINAL_RESULTS.value: _("Final results"),
}


def price_field() -> models.DecimalField:
    return models.DecimalField(max_digits=7, decimal_places=2)


class CurAuction(Auction):
    model = models.CharField(_("model"), max_length=20, choices=MODEL_LABELS)
    phase_seconds = models.JSONField()
    band_bounds = models.JSONField()
    admits_suppliers = models.BooleanField(default=False)  # as buyers (§12)
    conditions = models.TextField(blank=True)  # the regulator's (§8f, §14)
    allows_plans = models.BooleanField(default=False)  # Ours: a seller's plan may bid for it
    blind_validation = models.BooleanField(default=False)  # Ours: a round's bids stay sealed until processing
    second_operator = models.BooleanField(default=False)  # Ours: grave actions need a second person's approval
    regulator_validates = models.BooleanField(default=False)  # Ours: a clock auction's result waits as in §58e
    backup_bids = models.BooleanField(default=False)  # Ours: the desk may enter a bid given by telephone
    publish_at = models.DateTimeField(null=True)  # Ours: the public sees no result before this
    group_limits = models.JSONField(default=list)  # Ours: each a name, its members, and the MWh that they may declare
    later_notices = models.JSONField(default=list)  # each with its action, time, reason, and the start before it

    closed_round = models.PositiveIntegerField(default=0)  # bids up to this round are unsealed
    confirmed = models.BooleanField(default=False)  # this phase, by the operator
    validated = models.BooleanField(default=False)  # this phase, by the regulator

    class Meta:
        verbose_name = _("CUR auction")
        verbose_name_plural = _("CUR auctions")

    @property
    def rules_model(self) -> Model:
        return Model(self.model)

    @property
    def round_number(self) -> int:
        """0 before the start."""
        return self.round or 0

    @property
    def notice_number(self) -> int:
        return 1 + len(self.later_notices)

    @property
    def is_on_hold(self) -> bool:
        return self.starts_at is None and bool(self.later_notices) and not self.has_ended

    @property
    def announced_start(self) -> datetime | None:
        """The last start that a notice gave, even if the auction is now on hold."""
        if self.starts_at is None and self.later_notices:
            return datetime.fromisoformat(self.later_notices[-1]["start"])
        return self.starts_at

    @property
    def is_published(self) -> bool:
        """Whether its final results are public (§83)."""
        return self.has_ended and not self.practice and (self.publish_at is None or self.publish_at <= timezone.now())

    def length_of(self, phase: str) -> timedelta:
        return timedelta(seconds=self.phase_seconds[phase])


class LotStatus(models.TextChoices):
    OPEN = "open", _("Open")
    CLEARED = "cleared", _("Cleared")
    NO_TRADE = "no_trade", _("No trade")
    CANCELLED = "cancelled", _("Cancelled")


class Lot(models.Model):
    auction = models.ForeignKey(CurAuction, models.CASCADE, related_name="lots")
    contract = models.CharField(max_length=20)
    reserve_price = price_field()
    # What the call notice says that the CUR buys: at the reserve price, and further at lower prices (§8d).
    notice_quantity = models.PositiveBigIntegerField()
    step_quantity = models.PositiveBigIntegerField()
    seller_limit = models.PositiveIntegerField(null=True)
    buyer_limit = models.PositiveIntegerField(null=True)
    closing_prices = models.JSONField(default=list)  # by round; those to come are secret
    advised_prices = models.JSONField(default=dict)  # the regulator's word (§34b), by round

    status = models.CharField(max_length=10, choices=LotStatus, default=LotStatus.OPEN)
    last_round = models.PositiveIntegerField(null=True)
    price = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    quantity = models.PositiveBigIntegerField(default=0)
    final = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["auction", "contract"], name="one_lot_for_a_contract")]

    def __str__(self) -> str:
        return self.contract

    def prices_before(self, round_number: int) -> list[Decimal]:
        """From the reserve price to this round's opening price (§34)."""
        return [self.reserve_price, *map(Decimal, self.closing_prices[: round_number - 1])]

    def advised_price(self, round_number: int) -> Decimal | None:
        advised = self.advised_prices.get(str(round_number))
        return None if advised is None else Decimal(advised)

    def planned_closing_price(self, model: Model, round_number: int) -> Decimal | None:
        if model is Model.SINGLE_ROUND:
            return ZERO
        if len(self.closing_prices) < round_number:
            return None
        return Decimal(self.closing_prices[round_number - 1])


class MemberLimit(models.Model):
    """The regulator's limit for one member (§14, §47a)."""

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="limits")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lot", "member"], name="one_limit_for_a_member")]

    def __str__(self) -> str:
        return f"{self.member.code} {self.quantity}"


class Declaration(models.Model):
    """A quantity to sell or buy at the reserve price, or a step of the CUR's demand (§46, §63a)."""

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="declarations")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    side = models.CharField(max_length=4, choices=Side)
    quantity = models.PositiveIntegerField()
    price = price_field()
    state = models.CharField(max_length=10, choices=Decision)
    received_at = models.DateTimeField()
    entered_at = models.DateTimeField(null=True)
    # The buyers' time priority, fixed at the start. An auction that started without it ranks them by entry.
    ranks_from = models.DateTimeField(null=True)
    refusal = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["lot", "member", "price"], condition=models.Q(state="accepted"), name="one_quantity_counts"
            )
        ]

    def __str__(self) -> str:
        return f"{self.member.code} {self.side} {self.quantity}"


class LotRound(models.Model):
    lot = models.ForeignKey(Lot, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    opening_price = price_field()
    closing_price = price_field()
    # Empty until the round is processed.
    closing_quantity = models.PositiveBigIntegerField(null=True)
    demand = models.PositiveBigIntegerField(null=True)
    levels = models.JSONField(default=list)  # [price, supply, demand] at each candidate price

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["lot", "number"], name="a_round_opens_once")]

    def __str__(self) -> str:
        return f"{self.lot} {self.number}"

    def terms(self, model: Model) -> RoundTerms:
        return RoundTerms(model, self.number, self.opening_price, self.closing_price)


class BidManager(models.Manager["Bid"]):
    def get_queryset(self) -> "models.QuerySet[Bid]":
        return super().get_queryset().filter(superseded=False)


class Bid(Received):
    """Every bid that arrived, accepted or not.

    A superseded request is no bid, and has no receipt. It is kept here, out of sight, so that it uses up its
    idempotency key and its share of the round's limit as a bid does.
    """

    auction = models.ForeignKey(CurAuction, models.CASCADE, related_name="bids", db_index=False)
    contract = models.CharField(max_length=20)
    round = models.IntegerField()  # as the bid names it
    during_round = models.PositiveIntegerField()
    content = models.JSONField()
    in_time = models.BooleanField()
    is_backup = models.BooleanField(default=False)
    decided_at = models.DateTimeField(null=True)  # if its sender said so, and never after its arrival
    superseded = models.BooleanField(db_default=False, default=False)

    objects = BidManager()
    with_superseded = models.Manager()

    class Meta:
        indexes = [models.Index(fields=["auction", "during_round", "member"], name="bids_of_a_round")]
        constraints = [models.UniqueConstraint(fields=["auction", "member", "key_digest"], name="a_key_bids_once")]


class Complaint(models.Model):
    class State(models.TextChoices):
        OPEN = "open", _("Open")
        UPHELD = "upheld", _("Upheld")
        DISMISSED = "dismissed", _("Dismissed")

    class Channel(models.TextChoices):
        EMAIL = "email", _("By e-mail")
        TELEPHONE = "telephone", _("By recorded telephone")

    bid = models.OneToOneField(Bid, models.CASCADE, related_name="complaint")
    text = models.TextField(blank=True)
    replaces_later = models.BooleanField()
    filed_at = models.DateTimeField()
    # How and when it came, if the operator entered it (§49c).
    channel = models.CharField(max_length=10, choices=Channel, blank=True)
    received_at = models.DateTimeField(null=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    decided_at = models.DateTimeField(null=True)
    decision = models.TextField(blank=True)

    def __str__(self) -> str:
        return str(self.bid)


class Offer(Permanent):
    """What counted for a seller in a processed round: its last valid bid, or the default."""

    lot_round = models.ForeignKey(LotRound, models.CASCADE, related_name="offers", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    rank = models.PositiveIntegerField()
    by_default = models.BooleanField()
    closing_quantity = models.PositiveIntegerField()
    exits = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lot_round", "member"], name="one_offer_counts")]

    def __str__(self) -> str:
        return f"{self.lot_round} {self.member.code}"


class Award(Permanent):
    lot = models.ForeignKey(Lot, models.CASCADE, related_name="awards", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    side = models.CharField(max_length=4, choices=Side)
    quantity = models.PositiveBigIntegerField()
    # The working of §75-77.
    in_full = models.PositiveBigIntegerField()
    claim = models.PositiveBigIntegerField()
    truncated = models.PositiveBigIntegerField()
    extra = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lot", "member"], name="one_award_for_a_member")]

    def __str__(self) -> str:
        return f"{self.lot} {self.member.code}"


class Plan(models.Model):
    """A seller's private supply curve. It is never journalled, and only its member is ever shown it."""

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    steps = models.JSONField()  # each a price, and the quantity sold at that price or above
    automatic = models.BooleanField(default=False)  # it bids when each submission opens
    saved_by = models.CharField(max_length=150)
    saved_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lot", "member"], name="one_plan_for_a_lot")]

    def __str__(self) -> str:
        return f"{self.lot} {self.member.code}"


class BackupCode(models.Model):
    """The hash of a member's unused one-time code."""

    auction = models.ForeignKey(CurAuction, models.CASCADE, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest


class PriceProposal(models.Model):
    """The operator's own rule for proposing closing prices. It decides nothing, so it is not journalled."""

    auction = models.OneToOneField(CurAuction, models.CASCADE, related_name="+")
    least_percent = models.DecimalField(max_digits=4, decimal_places=2)
    most_percent = models.DecimalField(max_digits=4, decimal_places=2)

    def __str__(self) -> str:
        return f"{self.least_percent}-{self.most_percent} %"
