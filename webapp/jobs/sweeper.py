"""Makes sure that no job is ever stuck, and does the apps' housekeeping."""

import logging
import time
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db.models.functions import Now
from redis import RedisError

from webapp.jobs import broker
from webapp.jobs.claims import Claim
from webapp.jobs.models import Job
from webapp.jobs.registry import CHORES, discover

logger = logging.getLogger(__name__)


def recover_silent_jobs() -> None:
    """Take back the jobs of workers that died. The database's clock is the only one trusted."""
    silent_since = Now() - timedelta(seconds=settings.JOB_SILENCE_LIMIT)
    for job in Job.objects.filter(status=Job.Status.RUNNING, heartbeat_at__lt=silent_since):
        Claim(job).give_back()


def wake_workers() -> None:
    """Top the broker up to one message for each queued job."""
    try:
        missing = Job.objects.filter(status=Job.Status.QUEUED).count() - broker.waiting_messages()
    except RedisError as error:
        logger.debug("The broker cannot be reached: %s", error)
        return
    for _ in range(missing):
        broker.wake_worker()


class Sweeper:
    """Any number of sweepers may run at once."""

    def __init__(self) -> None:
        discover()
        self._due: dict[Callable[[], object], float] = {}

    def sweep(self) -> None:
        _attempt(recover_silent_jobs)
        _attempt(wake_workers)
        for chore, interval in CHORES.items():
            if time.monotonic() >= self._due.get(chore, 0):
                _attempt(chore)
                self._due[chore] = time.monotonic() + interval.total_seconds()
        broker.show_alive("sweeper")


def _attempt(duty: Callable[[], object]) -> None:
    try:
        duty()
    except Exception:
        logger.exception("The sweeper's %s failed", duty.__name__)
