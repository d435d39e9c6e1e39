from datetime import timedelta

from django.db import models
from django.urls import reverse

from solver.scenarios import Scenario
from solver.sensors import PlanRequest
from solver.wording import counted
from webapp.cases.models import Case
from webapp.jobs.models import HasJob, Job
from webapp.measurements.models import StoredRecord
from webapp.networks.models import NetworkVersion, SensorSet, StoredNetwork
from webapp.workspaces.models import NAME_LENGTH, WorkspaceItem

CHECK_LIFE = timedelta(days=1)


class Study(WorkspaceItem, HasJob):
    """Work on one version of a network. It goes when the network does."""

    network_version = models.ForeignKey(
        NetworkVersion, on_delete=models.CASCADE, related_name="%(class)ss"
    )

    class Meta:
        abstract = True
        ordering = ["-created_at"]

    @property
    def network(self) -> StoredNetwork:
        return self.network_version.network

    @property
    def status(self) -> str:
        return self.job.status if self.job else Job.Status.DONE

    @property
    def is_finished(self) -> bool:
        return self.status not in Job.UNFINISHED


class Check(Study):
    """A question and its answer, kept only for `CHECK_LIFE`."""

    nodes = models.JSONField()
    summary = models.JSONField(null=True, blank=True)  # `SensorCheck.summary()`

    def __str__(self) -> str:
        return f"Check of {counted(len(self.nodes), 'sensor')}"

    def get_absolute_url(self) -> str:
        return reverse("planning:check", args=[self.pk])


class Plan(Study):
    name = models.CharField(max_length=NAME_LENGTH)
    request = models.JSONField()  # the fields of `PlanRequest`
    summary = models.JSONField(null=True, blank=True)  # `SensorPlan.summary()`
    sensor_set = models.OneToOneField(
        SensorSet, null=True, blank=True, on_delete=models.CASCADE, related_name="plan"
    )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("planning:plan", args=[self.pk])

    def load_request(self) -> PlanRequest:
        return PlanRequest(**self.request)


class ScenarioRun(Study):
    """One run of a scenario. It makes an ordinary record, and a case if that is wanted."""

    name = models.CharField(max_length=NAME_LENGTH)
    scenario = models.JSONField()  # `Scenario.to_json()`
    analyse = models.BooleanField(default=True)
    record = models.OneToOneField(
        StoredRecord, null=True, blank=True, on_delete=models.CASCADE, related_name="scenario_run"
    )
    case = models.ForeignKey(
        Case, null=True, blank=True, on_delete=models.SET_NULL, related_name="+"
    )

    class Meta(Study.Meta):
        verbose_name = "scenario"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("planning:scenario", args=[self.pk])

    def load_scenario(self) -> Scenario:
        return Scenario.from_json(self.scenario)
