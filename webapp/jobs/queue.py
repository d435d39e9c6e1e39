"""Submitting and cancelling jobs."""

from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models, transaction
from django.db.models.functions import Now

from solver.errors import InputError
from webapp.jobs.broker import wake_worker
from webapp.jobs.models import HasJob, Job
from webapp.jobs.registry import HANDLERS, discover


class QueueFull(InputError):
    """The user has as many unfinished jobs as one user may."""


@transaction.atomic
def submit(kind: str, target: models.Model, user: AbstractBaseUser | None, **arguments: Any) -> Job:
    """Queue work on a saved object, to start once the transaction is committed.

    Work that no user asked for has `user=None`, and is never refused.
    """
    discover()
    if kind not in HANDLERS:
        raise LookupError(f"No handler is registered for jobs of kind {kind!r}.")
    if user is not None:
        _require_room(user)
    job = Job(kind=kind, user_id=user.pk if user else None, arguments=arguments)
    job.target = target
    job.save()
    if isinstance(target, HasJob):
        target.job = job
        target.save(update_fields=["job"])
    transaction.on_commit(wake_worker)
    return job


def cancel(job: Job) -> bool:
    """Stop a job and discard its work. False if it had already finished."""
    unfinished = Job.objects.filter(pk=job.pk, status__in=Job.UNFINISHED)
    cancelled = unfinished.update(status=Job.Status.CANCELLED, step="", finished_at=Now())
    job.refresh_from_db()
    return bool(cancelled)


def _require_room(user: AbstractBaseUser) -> None:
    # Locking the user makes simultaneous requests count one after the other.
    get_user_model().objects.select_for_update(no_key=True).get(pk=user.pk)
    waiting = Job.objects.filter(user_id=user.pk, status__in=Job.UNFINISHED).count()
    if waiting >= settings.JOBS_PER_USER:
        raise QueueFull(
            f"You have {waiting} jobs waiting or running, which is the limit.",
            remedy="Wait for one to finish, or cancel one.",
        )
