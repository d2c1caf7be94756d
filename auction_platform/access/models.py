from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ..journal.models import Permanent
from ..market.models import Member, User


class RecordEntry(Permanent):
    """One link in the record of changes: a row of admin's log, hashed as a journal's entry is."""

    sequence = models.PositiveIntegerField(unique=True)
    log_id = models.PositiveBigIntegerField(unique=True)
    at = models.DateTimeField(db_index=True)
    action = models.CharField(max_length=40)
    actor = models.CharField(max_length=150, blank=True)  # a username; empty for a command on the server
    about_type = models.CharField(max_length=100)
    about = models.CharField(max_length=200)
    member = models.CharField(max_length=20, blank=True, db_index=True)  # the code of the member that it concerns
    detail = models.TextField(blank=True)
    salt = models.CharField(max_length=32)
    content_hash = models.CharField(max_length=64)
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"{self.sequence} {self.action}"

    @property
    def content(self) -> dict[str, str]:
        return {"about_type": self.about_type, "about": self.about, "member": self.member, "detail": self.detail}


class SignIn(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="sign_ins")
    at = models.DateTimeField(default=timezone.now)
    address = models.GenericIPAddressField(null=True)
    browser = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"{self.user} {self.at}"


class Approval(models.Model):
    """A request that waits for a second person, and what became of it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for a second person")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        LAPSED = "lapsed", _("Lapsed")

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    matter = models.CharField(max_length=20)  # a key of approvals.MATTERS, which knows how to read the details
    about = models.CharField(max_length=200)
    details = models.JSONField()
    # The member whose access is asked for. Its users see the request, and may approve it.
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="approvals")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    link_owed_to = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.about

    def get_absolute_url(self) -> str:
        return reverse("approval", args=[self.pk])


class Unjournalled(models.Model):
    """News of access that an auction's journal has yet to take, because the auction was busy."""

    auction_id = models.UUIDField()
    change = models.ForeignKey(RecordEntry, models.PROTECT, null=True, related_name="+")
    sign_in = models.ForeignKey(SignIn, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return str(self.change or self.sign_in)
