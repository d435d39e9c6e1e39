"""Running a job in a process of its own, and watching that process.

From outside, limits and cancellation hold even in the middle of a long factorisation, the
heartbeat does not wait for the interpreter's lock, and all of the job's memory is returned.
"""

import logging
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import psutil
from django.conf import settings
from django.db import InterfaceError, OperationalError, connections

from webapp.disk import DISK_FULL, is_disk_full
from webapp.jobs.claims import Claim
from webapp.jobs.execution import execute
from webapp.jobs.registry import HANDLERS, discover

logger = logging.getLogger(__name__)

WATCH_INTERVAL = 0.1  # s
HEARTBEAT_INTERVAL = 1.0  # s, which is also how soon a cancelled job stops

SMALLER = "Try a shorter record or fewer channels, or ask the operator to raise"


def supervise(claim: Claim) -> None:
    """Leave the job finished, or queued again if its process was killed."""
    discover()
    breach = None
    with _catching_shutdown() as shutdown:
        try:
            with _process_for(claim) as process:
                breach = _watch(process, claim, shutdown)
        finally:  # none of these does anything to a job that has ended
            if breach:
                claim.fail(breach)
            elif shutdown.is_set():
                claim.release()
            else:
                claim.give_back()


@contextmanager
def _catching_shutdown() -> Iterator[threading.Event]:
    """Being told to stop is no fault of the job's, and no crash for Celery to report."""
    shutdown = threading.Event()
    usual = signal.signal(signal.SIGTERM, lambda *_: shutdown.set())
    try:
        yield shutdown
    finally:
        signal.signal(signal.SIGTERM, usual)


@contextmanager
def _process_for(claim: Claim) -> Iterator[psutil.Process]:
    """The job's process. However it ends, neither it nor its temporary files outlast the block."""
    connections.close_all()  # two processes must not share one
    with tempfile.TemporaryDirectory(prefix="swingtrace-job-") as scratch:
        lifeline, held_end = os.pipe()
        pid = os.fork()
        if pid == 0:
            os.close(held_end)
            tempfile.tempdir = scratch
            _run_and_exit(claim, lifeline)
        os.close(lifeline)
        process = psutil.Process(pid)
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()
                process.wait()
            os.close(held_end)


def _watch(process: psutil.Process, claim: Claim, shutdown: threading.Event) -> str | None:
    """Wait until the process ends or is no longer wanted, or say which limit it broke."""
    handler = HANDLERS.get(claim.job.kind)
    time_limit = (handler and handler.time_limit) or settings.JOB_TIME_LIMIT
    started = beaten = time.monotonic()
    while not (_has_exited(process) or shutdown.is_set()):
        now = time.monotonic()
        if now - started > time_limit:
            return f"Stopped at the time limit of {time_limit:g} s. {SMALLER} the limit."
        if _megabytes(process) > (memory_limit := settings.JOB_MEMORY_LIMIT_MB):
            return f"Stopped at the memory limit of {memory_limit:,} MB. {SMALLER} the limit."
        if now - beaten > HEARTBEAT_INTERVAL:
            beaten = now
            if not _is_wanted(claim):
                break
    return None


def _has_exited(process: psutil.Process) -> bool:
    try:
        process.wait(WATCH_INTERVAL)
    except psutil.TimeoutExpired:
        return False
    return True


def _megabytes(process: psutil.Process) -> float:
    try:
        return process.memory_info().rss / 2**20
    except psutil.NoSuchProcess:
        return 0


def _is_wanted(claim: Claim) -> bool:
    try:
        # A job that is done may still be sending its e-mail.
        return claim.beat() or claim.has_succeeded()
    except (InterfaceError, OperationalError) as error:
        logger.warning("The database cannot be reached; %s carries on: %s", claim.job, error)
        connections.close_all()
        return True


def _run_and_exit(claim: Claim, lifeline: int) -> NoReturn:
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        threading.Thread(target=_die_with_supervisor, args=[lifeline], daemon=True).start()
        _run(claim)
        connections.close_all()
    finally:
        os._exit(0)


def _die_with_supervisor(lifeline: int) -> None:
    os.read(lifeline, 1)  # returns when the other end closes
    os._exit(1)


def _run(claim: Claim) -> None:
    try:
        execute(claim)
    except MemoryError:
        claim.fail(f"The server ran out of memory. {SMALLER} its memory.")
    except Exception as error:
        logger.exception("%s failed", claim.job)
        if is_disk_full(error):
            claim.fail(DISK_FULL)
        elif not isinstance(error, InterfaceError | OperationalError):  # those are tried again
            claim.fail(
                "Swingtrace hit a fault of its own; your data are intact. "
                f"The operator will find the details in the log, under {claim.job.pk}."
            )
