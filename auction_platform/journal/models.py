from django.db import models
from django.utils import timezone

from .fields import LongText


class Permanent(models.Model):
    """A row that the database refuses to update, and to delete unless it belongs to a practice auction."""

    practice = models.BooleanField(editable=False)

    class Meta:
        abstract = True


class Entry(Permanent):
    auction_id = models.UUIDField()
    sequence = models.PositiveIntegerField()
    at = models.DateTimeField()
    action = models.CharField(max_length=40)
    actor = models.CharField(max_length=150, blank=True)  # a username; empty for the platform itself
    content = LongText()  # canonical JSON, exactly as it was hashed
    salt = models.CharField(max_length=32)
    content_hash = models.CharField(max_length=64)
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction_id", "sequence"], name="journal_has_one_line")]

    def __str__(self) -> str:
        return f"{self.sequence} {self.action}"


class PublicKey(models.Model):
    fingerprint = models.CharField(max_length=64, primary_key=True)
    pem = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.fingerprint
