"""A case with measurements alone: its analysis, and the files that can be had from it."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import solver
from frontend.oscillations import survey_verdict
from frontend.report import render_survey_report
from solver import Record, Survey, memory
from solver.formats.survey_tables import SURVEY_TABLES
from solver.options import Progress
from solver.wording import counted
from webapp.cases.models import Case
from webapp.jobs.memory import require_memory


def run_survey(case: Case, progress: Progress) -> Survey:
    """Sets the case's summary and verdict, which are not saved yet."""
    record = case.record.load()
    require_memory(
        memory.survey_mb(record),
        f"Searching {size_of(record)} for oscillations",
        "Use a shorter record or fewer channels",
    )
    survey = solver.find_oscillations(record, progress=progress)
    case.summary, case.verdict = survey.summary(), asdict(survey_verdict(survey))
    return survey


def size_of(record: Record) -> str:
    return f"{counted(len(record.times), 'sample')} of {counted(len(record.channels), 'channel')}"


def survey_files(case: Case, survey: Survey) -> dict[str, tuple[str, Callable[[], str]]]:
    """Each file's title and writer, by its name."""
    return {
        "report.html": (
            "Report (HTML)",
            lambda: render_survey_report(survey, title=case.title, notes=case.notes),
        ),
        "result.json": ("Findings (JSON)", lambda: json.dumps(survey.summary(), indent=2)),
        **{
            name: (table.title, partial(table.write, survey))
            for name, table in SURVEY_TABLES.items()
        },
    }
