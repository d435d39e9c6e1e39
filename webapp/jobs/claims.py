"""Taking a job, and every change to it while it is held. Each is one conditional UPDATE."""

import logging
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Count, F, Max, Q, QuerySet
from django.db.models.functions import Now

from webapp.jobs.models import Job
from webapp.jobs.registry import Commit

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Claim:
    """One attempt at a job. Once that is cancelled, deleted or retried, it changes nothing."""

    job: Job

    def beat(self, **fields: Any) -> bool:
        """Show that the attempt is alive. False when it should stop."""
        return self._update(heartbeat_at=Now(), **fields)

    @transaction.atomic
    def finish(self, commit: Commit | None) -> None:
        if self._end(Job.Status.DONE, progress=1) and commit:
            commit()

    def fail(self, reason: str) -> None:
        self._end(Job.Status.FAILED, error=reason.replace("\0", ""))

    def give_back(self) -> None:
        """Queue an interrupted job again, unless it keeps taking its worker down."""
        if self.job.attempts >= settings.JOB_ATTEMPTS:
            self.fail(
                f"The worker stopped unexpectedly each of the {self.job.attempts} times that it "
                "tried this. The server may be short of memory: tell its operator."
            )
        elif self._update(status=Job.Status.QUEUED, progress=0, step="Interrupted; starting again"):
            logger.warning("%s was interrupted, and is queued again", self.job)

    def release(self) -> None:
        """Queue the job again at no cost to its attempts. Its process must have ended."""
        waiting = {"progress": 0, "step": "The server was stopped; starting again"}
        self._update(status=Job.Status.QUEUED, attempts=F("attempts") - 1, **waiting)

    def has_succeeded(self) -> bool:
        return self._row().filter(status=Job.Status.DONE).exists()

    def _end(self, status: Job.Status, **fields: Any) -> bool:
        return self._update(status=status, step="", finished_at=Now(), **fields)

    def _update(self, **fields: Any) -> bool:
        return bool(self._row().filter(status=Job.Status.RUNNING).update(**fields))

    def _row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, attempts=self.job.attempts)


def claim_next() -> Claim | None:
    """Take the job whose turn it is, if there is one."""
    while job := _next_in_turn():
        unclaimed = Job.objects.filter(pk=job.pk, status=Job.Status.QUEUED, attempts=job.attempts)
        if unclaimed.update(
            status=Job.Status.RUNNING,
            attempts=F("attempts") + 1,
            step="",
            started_at=Now(),
            heartbeat_at=Now(),
        ):
            job.attempts += 1
            return Claim(job)
    return None


def _next_in_turn() -> Job | None:
    """The oldest job of the user who has the fewest running, and then was served longest ago."""
    oldest: dict[Any, Job] = {}
    for job in Job.objects.filter(status=Job.Status.QUEUED).order_by("created_at"):
        oldest.setdefault(job.user_id, job)
    return min(oldest.values(), key=_service_received, default=None)


def _service_received(job: Job) -> tuple[int, float]:
    served = Job.objects.filter(Q(user_id=job.user_id)).aggregate(
        running=Count("pk", filter=Q(status=Job.Status.RUNNING)), latest=Max("started_at")
    )
    return served["running"], served["latest"].timestamp() if served["latest"] else 0.0
