"""How an app plugs in: it decorates functions in its own `jobs.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import TypeVar

from django.utils.module_loading import autodiscover_modules

# Saves a job's results. It runs at most once, in the transaction that marks the job done.
Commit = Callable[[], object]

Work = TypeVar("Work", bound=Callable[..., Commit | None])
Chore = TypeVar("Chore", bound=Callable[[], object])


@dataclass(frozen=True)
class Handler:
    work: Callable[..., Commit | None]
    time_limit: float | None


HANDLERS: dict[str, Handler] = {}
CHORES: dict[Callable[[], object], timedelta] = {}


@cache
def discover() -> None:
    """Import the apps' `jobs.py`. Not at start-up: most commands have no use for the solver."""
    autodiscover_modules("jobs")


def handler(kind: str, *, time_limit: float | None = None) -> Callable[[Work], Work]:
    """Register `work(target, progress, **arguments)` for the jobs of this kind.

    The work may be interrupted and started again, so it saves nothing itself: it returns a
    `Commit`. An `InputError` fails the job with its message. `time_limit`, in seconds, replaces
    the site's.
    """

    def register(work: Work) -> Work:
        HANDLERS[kind] = Handler(work, time_limit)
        return work

    return register


def housekeeping(*, every: timedelta) -> Callable[[Chore], Chore]:
    """Have the sweeper call this short function when it starts, and then at this interval."""

    def register(chore: Chore) -> Chore:
        CHORES[chore] = every
        return chore

    return register
