from datetime import timedelta

from django.db import models
from django.urls import reverse

from webapp.cases.models import NOTES_LENGTH, Case
from webapp.files.models import StoredFile
from webapp.jobs.models import HasJob, Job
from webapp.measurements.models import StoredRecord
from webapp.networks.models import StoredNetwork
from webapp.workspaces.models import NAME_LENGTH, WorkspaceItem

UPLOAD_LIFE = timedelta(days=1)  # after its last change


class Upload(WorkspaceItem, HasJob):
    """Files and choices on their way to becoming a network, a record or a case.

    `network` and `record` are first the stored ones to build on, if any, and once the upload is
    saved, those that came of it.
    """

    class Goal(models.TextChoices):
        NETWORK = "network"
        RECORD = "record"
        CASE = "case"

    class Status(models.TextChoices):
        READING = "reading"
        REFUSED = "refused"  # see `problems`
        PREVIEWED = "previewed"
        SAVED = "saved"

    goal = models.CharField(max_length=10, choices=Goal)
    example = models.SlugField(blank=True)  # its files stand in for uploaded ones
    files = models.ManyToManyField(StoredFile, blank=True, related_name="+")

    network = models.ForeignKey(
        StoredNetwork, null=True, blank=True, on_delete=models.CASCADE, related_name="+"
    )
    network_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    network_options = models.JSONField(null=True, blank=True)  # None keeps the stored network's

    record = models.ForeignKey(
        StoredRecord, null=True, blank=True, on_delete=models.CASCADE, related_name="+"
    )
    record_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    corrections = models.JSONField(null=True, blank=True)  # None looks for a sensor set's

    case = models.ForeignKey(
        Case, null=True, blank=True, on_delete=models.CASCADE, related_name="+"
    )
    title = models.CharField(max_length=NAME_LENGTH, blank=True)
    notes = models.TextField(max_length=NOTES_LENGTH, blank=True)
    options = models.JSONField(default=dict, blank=True)  # as `Case.options`

    preview = models.JSONField(default=dict, blank=True)  # see `webapp.uploads.preview`
    refusal = models.JSONField(null=True, blank=True)  # the `field`, `file` and `message` at fault
    is_saved = models.BooleanField(default=False)
    updated_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Upload of a {self.goal}"

    def get_absolute_url(self) -> str:
        return reverse("uploads:detail", args=[self.pk])

    @property
    def status(self) -> Status:
        if self.is_saved:
            return self.Status.SAVED
        if self.job and not self.job.is_finished:
            return self.Status.READING
        return self.Status.REFUSED if self.problems else self.Status.PREVIEWED

    @property
    def problems(self) -> dict[str | None, str]:
        """What is wrong, by the form field at fault; under None when no field is."""
        if self.job and self.job.status == Job.Status.FAILED:
            return {None: self.job.error}
        return {self.refusal["field"]: self.refusal["message"]} if self.refusal else {}

    @property
    def outcome(self) -> StoredNetwork | StoredRecord | Case | None:
        return getattr(self, self.goal) if self.is_saved else None
