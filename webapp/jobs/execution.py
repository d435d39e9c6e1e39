"""Running a claimed job's handler, in this process."""

import time

from solver.errors import InputError
from solver.options import Progress
from webapp.jobs.claims import Claim
from webapp.jobs.registry import HANDLERS, discover

PROGRESS_INTERVAL = 0.25  # s between writes, however often the solver reports


class Stopped(BaseException):
    """The job was cancelled. Not an `Exception`, so that no handler swallows it."""


def execute(claim: Claim) -> None:
    """Do the work and record how it ended. A bug in the handler is left to the caller."""
    discover()
    job = claim.job
    try:
        if job.target is None:
            raise InputError("What this job was to work on has been deleted.")
        work = HANDLERS[job.kind].work
        claim.finish(work(job.target, _progress_of(claim), **job.arguments))
    except InputError as error:
        claim.fail(str(error))
    except Stopped:
        pass


def _progress_of(claim: Claim) -> Progress:
    written_at, written_step = 0.0, None

    def progress(share: float, step: str) -> None:
        nonlocal written_at, written_step
        if step == written_step and time.monotonic() - written_at < PROGRESS_INTERVAL:
            return
        written_at, written_step = time.monotonic(), step
        if not claim.beat(progress=min(1.0, max(0.0, float(share))), step=step[:200]):
            raise Stopped

    return progress
