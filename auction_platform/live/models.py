from django.db import models


class Uptime(models.Model):
    """An unbroken run of one web process's heartbeats. `rules.outages` says what they mean."""

    process = models.CharField(max_length=100)
    started_at = models.DateTimeField()
    beat_at = models.DateTimeField(db_index=True)
    drained_to = models.DateTimeField()
    stopped = models.BooleanField(default=False)
    broken = models.BooleanField(default=False)
    present = models.JSONField(default=dict)  # for each auction, the members who have it open here

    def __str__(self) -> str:
        return self.process
