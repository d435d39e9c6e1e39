"""Jobs that cannot fit the memory limit fail before their work begins."""

import pytest

import solver
from solver import memory
from solver.sensors import PlanRequest
from tests.webapp.planning.conftest import SCENARIO
from webapp.cases.actions import create_case
from webapp.measurements.actions import create_record
from webapp.planning import actions, jobs


@pytest.fixture
def submitters(network, record, owner, workspace):
    def survey():
        return create_case(create_record(workspace, owner, "Alone", record.load()), owner)

    return {
        "Analysing": lambda: create_case(record, owner),
        "Searching": survey,
        "This plan": lambda: actions.create_plan(network, owner, PlanRequest(count=3)),
        "Simulating": lambda: actions.create_scenario_run(network, owner, SCENARIO, analyse=False),
    }


@pytest.mark.parametrize("what", ["Analysing", "Searching", "This plan", "Simulating"])
def test_a_job_that_cannot_fit_is_refused(what, submitters, run_jobs, settings, monkeypatch):
    for module, work in [
        (solver, "analyze"),
        (solver, "find_oscillations"),
        (jobs, "plan_sensors"),
        (jobs, "run_scenario"),
    ]:
        monkeypatch.setattr(module, work, lambda *_, **__: pytest.fail("The work began."))
    settings.JOB_MEMORY_LIMIT_MB = 50
    job = submitters[what]().job
    run_jobs()
    job.refresh_from_db()
    assert job.error.startswith(what)
    assert f"at least {memory.PROCESS_MB} MB of memory, and a job may use 50 MB" in job.error
    assert "SWINGTRACE_JOB_MEMORY_MB" in job.error


def test_a_job_whose_bound_is_within_the_limit_runs(queued_case, run_jobs, settings):
    settings.JOB_MEMORY_LIMIT_MB = memory.PROCESS_MB + 1
    run_jobs()
    queued_case.refresh_from_db()
    assert queued_case.summary["detected"]
