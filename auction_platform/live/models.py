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


class Service(models.Model):
    """What a web process or a worker last found about its surroundings."""

    name = models.CharField(max_length=100)
    is_worker = models.BooleanField()
    seen_at = models.DateTimeField()
    reaches_broker = models.BooleanField()
    clock_offset_ms = models.BigIntegerField()  # from the database's clock

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "is_worker"], name="one_row_for_a_service")]

    def __str__(self) -> str:
        return self.name


class Lateness(models.Model):
    """How long after its time a step of an auction was committed. Stored, since workers serve no metrics."""

    microseconds = models.BigIntegerField()

    def __str__(self) -> str:
        return str(self.microseconds)
