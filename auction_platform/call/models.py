from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from ..auctions.models import Auction, Received
from ..market.models import Member, Side, TradingAccount, trading_calendar
from ..rules.call import blocks, orders
from ..rules.call.clearing import Method, Pricing
from ..rules.call.timing import Occasion, Timing
from ..rules.call.validation import Limits
from ..rules.call.warnings import Usual, usual_order
from ..rules.contracts import parse_contract
from ..rules.limits import MAX_QUANTITY
from . import labels


class Phase(models.TextChoices):
    CALL = "call", _("Call")
    VALIDATION = "validation", _("Validation")


class Book(models.TextChoices):
    OPEN = "open", _("Open: members see the depth, without names")
    CLOSED = "closed", _("Closed: members see only their own orders")


class CallAuction(Auction):
    """Its phase_ends_at, due_at and open_periods hold the latest possible end until the drawn one has passed."""

    occasion = models.CharField(_("kind"), max_length=10, choices=labels.OCCASIONS)
    contracts = models.JSONField()  # several are a strip
    call_seconds = models.PositiveIntegerField()
    book = models.CharField(max_length=6, choices=Book, default=Book.OPEN)
    method = models.CharField(max_length=10, choices=labels.METHODS, default=Method.SYMMETRIC.value)
    shows_indicative = models.BooleanField(default=True)
    notice = models.TextField(blank=True)
    for_last_resort = models.BooleanField(default=False)  # §31
    min_price = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    max_price = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    min_quantity = models.PositiveIntegerField(default=1)
    max_quantity = models.PositiveIntegerField(default=MAX_QUANTITY)
    # The operator's, or else the market's when the call opens.
    reference_price = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    reference_reason = models.TextField(blank=True)  # why the operator gave its own
    market_reference_price = models.DecimalField(max_digits=7, decimal_places=2, null=True)  # when the call opened
    last_trade_price = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    block = models.JSONField(null=True)  # what §22 announces: side, quantity, price and instrumental product
    call_ended_at = models.DateTimeField(null=True)
    result = models.JSONField(null=True)

    class Meta:
        verbose_name = _("call auction")
        verbose_name_plural = _("call auctions")

    @property
    def length(self) -> timedelta:
        return timedelta(seconds=self.call_seconds)

    @property
    def limits(self) -> Limits:
        return Limits(self.min_price, self.max_price, self.min_quantity, self.max_quantity)

    @property
    def usual(self) -> Usual:
        block_quantity = self.block["quantity"] if self.block else 0
        return usual_order(map(parse_contract, self.contracts), self.reference_price, self.limits, block_quantity)

    @property
    def pricing(self) -> Pricing:
        return Pricing(Method(self.method), self.last_trade_price, self.reference_price)

    @property
    def ends_at_random(self) -> bool:
        return self.occasion != Occasion.VOLUME  # §5

    @property
    def is_sealed(self) -> bool:
        """Ours: not even an overseer reads a closed book while an order can still answer it."""
        return self.book == Book.CLOSED and self.result is None and not self.has_ended

    def timing(self) -> Timing:
        return Timing(Occasion(self.occasion), [parse_contract(code) for code in self.contracts], trading_calendar())


class Draw(models.Model):
    """A drawn end. Until it is revealed, only its commitment may leave this table."""

    auction = models.ForeignKey(CallAuction, models.CASCADE, related_name="draws")
    commitment = models.CharField(max_length=64)
    latest_end = models.DateTimeField()
    end = models.DateTimeField()
    salt = models.CharField(max_length=64)
    in_force = models.BooleanField(default=True, db_index=True)
    revealed = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.commitment


class InstructionQuerySet(models.QuerySet["Instruction"]):
    def accepted(self) -> list[orders.Instruction]:
        fields = ("action", "order", "member__code", "arrived_at", "side", "price", "quantity", "fixed")
        rows = self.filter(accepted=True).order_by("pk").values_list(*fields)
        return [
            orders.Instruction(
                orders.Action(action),
                order,
                member,
                at,
                orders.Side(side) if side else None,
                Decimal(price or 0),
                quantity or 0,
                fixed,
            )
            for action, order, member, at, side, price, quantity, fixed in rows
        ]


class Instruction(Received):
    """Entering, changing or withdrawing an order. The book is worked out from those that were accepted."""

    auction = models.ForeignKey(CallAuction, models.CASCADE, related_name="instructions", db_index=False)
    action = models.CharField(max_length=10)
    order = models.CharField(max_length=36)  # the public_id of the instruction that entered it
    side = models.CharField(max_length=4, blank=True)
    price = models.CharField(max_length=50, blank=True)  # as text, since a rejected one may be off the tick
    quantity = models.IntegerField(null=True)
    fixed = models.BooleanField(default=False)

    objects = InstructionQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["auction", "member", "key_digest"], name="one_instruction_for_a_key")
        ]


class Submission(models.Model):
    """What reaches the operator for a decision, and may become an auction."""

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting for the operator")
        ACCEPTED = "accepted", _("Accepted")
        REFUSED = "refused", _("Refused")

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    quantity = models.PositiveIntegerField()
    price = models.DecimalField(max_digits=7, decimal_places=2)
    received_at = models.DateTimeField()
    entered_by = models.CharField(max_length=150)
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    reason = models.TextField(blank=True)  # for refusing, or for waiving a check
    auction = models.OneToOneField(CallAuction, models.PROTECT, null=True, related_name="+")
    cancelled_auction = models.ForeignKey(CallAuction, models.PROTECT, null=True, related_name="+")  # the last

    class Meta:
        abstract = True


class BlockRequest(Submission):
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    contracts = models.JSONField()
    side = models.CharField(max_length=4, choices=Side)
    wanted_start = models.DateTimeField()
    checks = models.JSONField(null=True)  # as they stood when it was decided

    def __str__(self) -> str:
        return " + ".join(self.contracts)

    def get_absolute_url(self) -> str:
        return reverse("block-request", args=[self.pk])

    @property
    def block(self) -> blocks.Block:
        contracts = [parse_contract(code) for code in self.contracts]
        return blocks.Block(contracts, orders.Side(self.side), self.quantity, self.price, self.received_at)


class BilateralDeal(Submission):
    contract = models.CharField(max_length=20)
    buyer = models.ForeignKey(TradingAccount, models.PROTECT, related_name="+")
    seller = models.ForeignKey(TradingAccount, models.PROTECT, related_name="+")
    clearing_date = models.DateField(null=True)  # once accepted, unless it went to a volume auction

    def __str__(self) -> str:
        return self.contract
