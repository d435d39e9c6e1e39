import io
import uuid
from typing import TypeVar

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from solver import storage
from solver.monitoring.clock import describe_time
from solver.monitoring.intake import Intake
from solver.monitoring.lookout import Lookout, Sighting
from webapp.cases.models import Case
from webapp.jobs.models import HasJob
from webapp.measurements.models import StoredRecord
from webapp.networks.models import SensorSet, StoredNetwork
from webapp.workspaces.models import NAME_LENGTH, WorkspaceItem

SILENT_AFTER = 30.0  # s with no chunk, or the length of three chunks if that is more

Stored = TypeVar("Stored")


def packed(value: object) -> bytes:
    """A stream's arrays live in rows, so that one transaction keeps samples, state and alarms."""
    content = io.BytesIO()
    storage.save(value, content)
    return content.getvalue()


def _unpacked(cls: type[Stored], content: bytes | memoryview) -> Stored:
    return storage.load(cls, io.BytesIO(content))


def _between(least: float, most: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


class Status(models.TextChoices):
    WAITING = "waiting", "Waiting for data"
    LEARNING = "learning"
    WATCHING = "watching"
    ALARM = "alarm"
    SILENT = "silent", "No data"
    FINISHED = "finished", "Replay ended"


class Monitor(WorkspaceItem):
    """Watches the samples that are sent with its token. Only a hash of that is kept."""

    class FalseAlarms(models.IntegerChoices):
        HOUR = 1, "At most one an hour"
        DAY = 24, "At most one a day"
        WEEK = 168, "At most one a week"
        YEAR = 8760, "At most one a year"

    name = models.CharField(max_length=NAME_LENGTH)
    network = models.ForeignKey(StoredNetwork, on_delete=models.RESTRICT, related_name="monitors")
    sensor_set = models.ForeignKey(SensorSet, on_delete=models.RESTRICT, related_name="monitors")
    token_digest = models.CharField(max_length=64, editable=False)
    token_hint = models.CharField(max_length=8, editable=False)

    sample_rate_hz = models.FloatField("samples a second", validators=_between(0.001, 10_000))
    learning_seconds = models.FloatField(
        "learning period (s)",
        null=True,
        blank=True,
        validators=_between(0.001, 10**7),
        help_text="The first stretch, which must be healthy. Empty: 10 s, at least 100 samples.",
    )
    hours_per_false_alarm = models.PositiveIntegerField(
        "false alarms",
        choices=FalseAlarms,
        default=FalseAlarms.WEEK,
        help_text="On steady noise. Fewer false alarms mean that a faint event is seen later.",
    )
    keep_hours = models.FloatField(
        "keep samples for (hours)",
        default=24,
        validators=_between(0.1, 720),
        help_text="Those of an alarm’s case stay for as long as the case does.",
    )
    subscribers = models.ManyToManyField(settings.AUTH_USER_MODEL, blank=True, related_name="+")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("monitors:detail", args=[self.pk])

    @property
    def samples_url(self) -> str:
        return reverse("api:monitors-samples", args=[self.pk])

    @property
    def status(self) -> Status:
        replay, stream = getattr(self, "replay", None), self.stream
        if replay and replay.is_finished:
            return Status.FINISHED
        is_silent = stream.idle_seconds > max(SILENT_AFTER, 3 * stream.chunk_seconds)
        return Status.SILENT if is_silent else Status(stream.status)


class Stream(models.Model):
    """What a monitor has been sent since it last started."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    monitor = models.OneToOneField(Monitor, on_delete=models.CASCADE, related_name="stream")
    revision = models.PositiveBigIntegerField(default=0)  # a writer must have read the latest
    intake = models.BinaryField(default=b"")

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    next_slot = models.PositiveBigIntegerField(default=0)
    stretch = models.PositiveIntegerField(default=0)  # the samples of one learning period
    threshold = models.FloatField(default=0)
    estimated_nodes = models.JSONField(default=list, blank=True)  # by Algorithm 2
    received_at = models.DateTimeField(null=True, blank=True)
    chunk_seconds = models.FloatField(default=0)

    def __str__(self) -> str:
        return f"Stream of {self.monitor}"

    @property
    def idle_seconds(self) -> float:
        return (timezone.now() - self.received_at).total_seconds() if self.received_at else 0.0

    def load_intake(self) -> Intake | None:
        return _unpacked(Intake, self.intake) if self.intake else None


class Checkpoint(models.Model):
    """The detector as it stood before the stream's open block. Too large to save each time."""

    stream = models.OneToOneField(Stream, on_delete=models.CASCADE, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Checkpoint of {self.stream_id}"

    def load(self) -> Lookout:
        return _unpacked(Lookout, self.content)


class Block(models.Model):
    """A few seconds of samples, and what was seen in them. Chunks are added to the open one."""

    stream = models.ForeignKey(Stream, on_delete=models.CASCADE, related_name="blocks")
    first_slot = models.PositiveBigIntegerField()
    end_slot = models.PositiveBigIntegerField()
    is_open = models.BooleanField()
    received_at = models.DateTimeField()
    size = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        ordering = ["end_slot"]
        constraints = [models.UniqueConstraint(fields=["stream", "end_slot"], name="block_once")]

    def __str__(self) -> str:
        return f"Samples {self.first_slot} to {self.end_slot}"

    def load(self) -> Sighting:
        return _unpacked(Sighting, self.content)


class Alarm(WorkspaceItem, HasJob):
    """One event. Its job sends the e-mails."""

    monitor = models.ForeignKey(Monitor, on_delete=models.CASCADE, related_name="alarms")
    time = models.FloatField(help_text="In seconds, as the samples are stamped.")
    end_time = models.FloatField(null=True, blank=True, help_text="When the monitor re-armed.")
    channel = models.TextField(
        help_text="The one that departed most, which need not be the source."
    )
    suspects = models.JSONField(default=list, blank=True)
    case = models.OneToOneField(Case, null=True, blank=True, on_delete=models.SET_NULL)

    # Its place in the stream, as in `solver.monitoring.events.Event`.
    stream = models.ForeignKey(Stream, null=True, on_delete=models.SET_NULL, related_name="alarms")
    slot = models.PositiveBigIntegerField()
    first_slot = models.PositiveBigIntegerField()
    healthy_slot = models.PositiveBigIntegerField()
    end_slot = models.PositiveBigIntegerField(null=True, blank=True)
    analysed_slot = models.PositiveBigIntegerField(default=0)  # where its case's record ends
    is_settled = models.BooleanField(default=False, db_index=True)  # the case gets no more samples

    class Meta:
        ordering = ["-created_at", "-slot"]
        constraints = [models.UniqueConstraint(fields=["stream", "slot"], name="alarm_once")]

    def __str__(self) -> str:
        return f"Alarm at {self.when}"

    @property
    def when(self) -> str:
        return describe_time(self.time)

    @property
    def duration(self) -> float | None:
        return None if self.end_time is None else self.end_time - self.time


class Replay(models.Model):
    """A stored record on its way into a monitor."""

    monitor = models.OneToOneField(Monitor, on_delete=models.CASCADE, related_name="replay")
    record = models.ForeignKey(StoredRecord, on_delete=models.CASCADE, related_name="replays")
    speed = models.FloatField()
    started_at = models.DateTimeField(default=timezone.now)
    is_finished = models.BooleanField(default=False)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Replay of {self.record}"

    @property
    def progress(self) -> float:
        return self.monitor.stream.next_slot / self.record.sample_count
