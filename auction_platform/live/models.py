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
    session = models.CharField(max_length=63, db_default="")  # the name of its sessions in PostgreSQL
    hung_at = models.DateTimeField(null=True, db_index=True)
    probes = models.BooleanField(db_default=False)
    timeline = models.CharField(max_length=8, db_default="")  # PostgreSQL's, which a promotion changes
    synchronous = models.BooleanField(db_default=False)  # commits waited for a standby

    def __str__(self) -> str:
        return self.process


class Reach(models.Model):
    """An unbroken run of one web process's probes through the proxy, all with the same outcome."""

    class Outcome(models.TextChoices):
        PROMPT = "prompt"
        SLOW = "slow"
        FAILED = "failed"

    process = models.CharField(max_length=100)
    since = models.DateTimeField()
    until = models.DateTimeField(db_index=True)
    outcome = models.CharField(max_length=10, choices=Outcome)
    failure = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.process} {self.outcome}"


class Fault(models.TextChoices):
    """Why a web process that is running cannot take bids."""

    NONE = ""
    CLOCK = "clock"
    FILES = "files"
    STUCK = "stuck"


class Service(models.Model):
    """What a web process or a worker last found about its surroundings."""

    name = models.CharField(max_length=100)
    is_worker = models.BooleanField()
    seen_at = models.DateTimeField()
    reaches_broker = models.BooleanField()
    clock_offset_ms = models.BigIntegerField()  # from the database's clock
    open_files = models.PositiveIntegerField(null=True)
    file_limit = models.PositiveBigIntegerField(null=True)
    fault = models.CharField(max_length=10, choices=Fault, db_default="", blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "is_worker"], name="one_row_for_a_service")]

    def __str__(self) -> str:
        return self.name


class Lateness(models.Model):
    """How long after its time a step of an auction was committed. Stored, since workers serve no metrics."""

    microseconds = models.BigIntegerField()

    def __str__(self) -> str:
        return str(self.microseconds)
