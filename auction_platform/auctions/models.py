from datetime import datetime
from uuid import UUID, uuid4

from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ..journal.fields import LongJSON
from ..journal.models import Permanent
from ..market.models import Member, TradingAccount, User
from ..rules.procedure.facts import FIRST_EDITION

MOST_IDS_IN_A_QUERY = 200  # past this it is quicker to read all of an auction's rows


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    ANNOUNCED = "announced", _("Announced")
    RUNNING = "running", _("Running")
    SUSPENDED = "suspended", _("Suspended")
    FINISHED = "finished", _("Finished")
    CANCELLED = "cancelled", _("Cancelled")


LIVE = (Status.RUNNING, Status.SUSPENDED)
ENDED = (Status.FINISHED, Status.CANCELLED)


class Decision(models.TextChoices):
    PENDING = "pending", _("Waiting for the operator")
    ACCEPTED = "accepted", _("Accepted")
    REFUSED = "refused", _("Refused")
    REPLACED = "replaced", _("Replaced")


def visible_to(user: User | AnonymousUser) -> models.Q:
    """The auctions that someone may know of. Every route finds its auction through this."""
    published = models.Q(practice=False, announced_at__isnull=False)
    if not isinstance(user, User):
        return published
    not_anothers = models.Q(private_to__isnull=True) | models.Q(private_to=user)
    if not user.is_trader:
        return not_anothers
    admitted = Participant.objects.filter(auction=models.OuterRef("pk"), member=user.member_id, state=Decision.ACCEPTED)
    return published | (not_anothers & models.Q(models.Exists(admitted), announced_at__isnull=False))


def admitted_members(auction_id: UUID) -> set[int]:
    """Members all of whose users may know of the auction: a short cut for a crowd, and never more than `visible_to`."""
    shared = {"auction__announced_at__isnull": False, "auction__private_to__isnull": True}
    admitted = Participant.objects.filter(auction=auction_id, state=Decision.ACCEPTED, **shared)
    return {*admitted.values_list("member", flat=True)}


class Auction(models.Model):
    """Changed only inside `changes.changing`."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    kind = models.CharField(max_length=10, editable=False)
    name = models.CharField(_("name"), max_length=200)
    practice = models.BooleanField(_("practice"), default=False)
    supervised = models.BooleanField(_("supervised"), default=True)
    private_to = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    created_at = models.DateTimeField(default=timezone.now)
    announced_at = models.DateTimeField(null=True)
    starts_at = models.DateTimeField(_("starts"), null=True)  # empty while a practice auction waits for Start
    postponed_to = models.DateTimeField(null=True)  # the new start, once the announced one was missed
    suspended_at = models.DateTimeField(null=True)
    resumes_at = models.DateTimeField(null=True)  # as announced to the members, while suspended
    ended_at = models.DateTimeField(null=True)
    # Why it is suspended or cancelled. The words are public only when they are the operator's.
    stop_cause = models.CharField(max_length=30, blank=True)
    stop_detail = models.TextField(blank=True)

    edition = models.PositiveSmallIntegerField(default=FIRST_EDITION)  # of the procedure, as the journal states it
    round = models.PositiveIntegerField(_("round"), null=True)
    phase = models.CharField(_("phase"), max_length=30, blank=True)
    phase_started_at = models.DateTimeField(null=True)  # or when it was last resumed
    phase_ends_at = models.DateTimeField(null=True)
    waiting_for = models.CharField(max_length=30, blank=True)
    due_at = models.DateTimeField(null=True, db_index=True)  # when a timer should next look at it
    # When this round took bids, as [start, end] pairs: a suspension ends one, and resuming adds one.
    open_periods = models.JSONField(default=list)
    trouble_at = models.DateTimeField(null=True)  # when bids began to fail, while suspended
    checkpoint = models.JSONField(null=True)
    # Moves with everyone's actions, so it is never shown to a member.
    revision = models.PositiveBigIntegerField(default=0)

    class Meta:
        verbose_name = _("auction")
        verbose_name_plural = _("auctions")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("auction", args=[self.pk])

    @property
    def has_ended(self) -> bool:
        return self.status in ENDED

    @property
    def periods(self) -> list[tuple[datetime, datetime]]:
        return [(datetime.fromisoformat(start), datetime.fromisoformat(end)) for start, end in self.open_periods]


class Received(Permanent):
    """A bid or an order as it arrived, with the answer that it got."""

    public_id = models.UUIDField(default=uuid4, unique=True)  # the primary key would count the rivals' bids
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    placed_by = models.CharField(max_length=150)
    arrived_at = models.DateTimeField()
    accepted = models.BooleanField()
    remarks = models.JSONField()  # the reasons for a rejection, or the warnings on what was accepted
    receipt = LongJSON()
    key_digest = models.CharField(max_length=64, null=True)
    body_digest = models.CharField(max_length=64)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.public_id)


class Participant(models.Model):
    """A member's application to an auction, with the account for its trades."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    auction = models.ForeignKey(Auction, models.CASCADE, related_name="participants")
    member = models.ForeignKey(Member, models.PROTECT, related_name="participations")
    account = models.ForeignKey(TradingAccount, models.PROTECT, null=True, related_name="participations")
    state = models.CharField(max_length=10, choices=Decision)
    received_at = models.DateTimeField()
    refusal = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "member"], name="one_application")]

    def __str__(self) -> str:
        return self.member.code


class Message(models.Model):
    """A person's words, a notice of what the operator did, or both."""

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="messages")
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")  # empty: to everyone
    from_member = models.BooleanField(default=False)
    author = models.CharField(max_length=150, blank=True)
    at = models.DateTimeField()
    headline = models.TextField(blank=True)  # translated when shown, with params
    params = models.JSONField(default=dict)
    text = models.TextField(blank=True)
    dealt_with = models.BooleanField(default=False)  # a member's message, once an operator has answered or put it aside

    def __str__(self) -> str:
        return self.headline or self.text


class UsedForm(models.Model):
    """Makes a form that is sent twice act once."""

    token = models.UUIDField(primary_key=True)
    auction = models.ForeignKey(Auction, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.token)
