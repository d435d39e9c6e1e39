"""A case's notes say what befalls it. Each start and each commit is written down."""

import os
import tempfile
import time

from django.conf import settings

from webapp.cases.jobs import run_case
from webapp.jobs.registry import handler


@handler("cases.run")
def run_watched_case(case, progress):
    def note(event):
        with (settings.DATA_DIR / f"{case.pk}.{event}").open("a") as file:
            print(os.getpid(), file=file)

    (settings.DATA_DIR / f"{case.pk}.scratch").write_text(tempfile.mkdtemp())
    note("starts")
    ballast = []
    while case.notes == "grow" and len(ballast) < 40:
        ballast.append(b"x" * 50_000_000)
        time.sleep(0.05)
    while case.notes == "hold" and not (settings.DATA_DIR / f"{case.pk}.released").exists():
        time.sleep(0.05)
    if case.notes == "bug":
        raise ZeroDivisionError
    commit = run_case(case, progress)
    return lambda: (commit(), note("commits"))
