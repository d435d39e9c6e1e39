"""Keeping a few programs running, and leaving none behind."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from celery.platforms import set_pdeathsig

logger = logging.getLogger(__name__)

GRACE_SECONDS = 6
RESTART_PAUSE_SECONDS = 1


@dataclass
class Program:
    """A process in a group of its own, so that it and its children can be stopped as one."""

    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    inherited_files: Sequence[int] = ()

    def start(self) -> None:
        self._process = subprocess.Popen(
            self.command,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self.inherited_files,
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )

    def has_exited(self) -> bool:
        return self._process.poll() is not None

    def restart(self) -> None:
        logger.error("The %s exited with %s; restarting it", self.name, self._process.returncode)
        self.signal(signal.SIGKILL)
        time.sleep(RESTART_PAUSE_SECONDS)
        self.start()

    def signal(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):  # the group has gone already
            os.killpg(self._process.pid, number)


def stop(programs: Sequence[Program]) -> None:
    """Ask these programs to stop, then kill whatever is left of them."""
    for program in programs:
        program.signal(signal.SIGTERM)
    deadline = time.monotonic() + GRACE_SECONDS
    while time.monotonic() < deadline and not all(program.has_exited() for program in programs):
        time.sleep(0.05)
    for program in programs:
        program.signal(signal.SIGKILL)


def _die_with_parent() -> None:
    """On Linux, even a parent that is killed outright takes its programs with it."""
    if sys.platform == "linux":
        set_pdeathsig("SIGKILL")
