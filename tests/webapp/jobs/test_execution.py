import pytest
from django.contrib.auth.models import Group

from solver.errors import InputError
from webapp.jobs.claims import claim_next
from webapp.jobs.models import Job
from webapp.jobs.queue import cancel


def fresh(job):
    return Job.objects.get(pk=job.pk)


def was_saved():
    return Group.objects.filter(name="result").exists()


def save():
    Group.objects.create(name="result")


def test_the_handler_gets_its_target_and_arguments_and_its_results_are_saved(queue, run_jobs):
    job = queue(
        lambda target, progress, size: save if target.name * size == "target" else None, size=1
    )
    run_jobs()
    assert was_saved()
    assert (fresh(job).status, fresh(job).progress) == ("done", 1)


def test_progress_is_visible_while_the_job_runs(queue, run_jobs):
    seen = []

    def work(target, progress):
        for share, step in [(0.4, "Fitting"), (7, "Drawing"), (float("nan"), "Lost")]:
            progress(share, step)
            seen.append(Job.objects.values_list("progress", "step").get())

    queue(work)
    run_jobs()
    assert seen == [(0.4, "Fitting"), (1, "Drawing"), (0, "Lost")]


def test_an_input_error_fails_the_job_with_its_message(queue, run_jobs):
    def work(target, progress):
        raise InputError("No node 9.", remedy="Add it.", file="a.csv", line=3)

    job = queue(work)
    run_jobs()
    assert (fresh(job).status, fresh(job).error) == ("failed", "a.csv, line 3: No node 9. Add it.")


@pytest.mark.parametrize("reports_progress", [True, False])
def test_a_job_cancelled_half_way_saves_nothing(queue, run_jobs, reports_progress):
    def work(target, progress):
        cancel(job)
        if reports_progress:
            progress(0.5, "Fitting")
            pytest.fail("The work went on.")
        return save

    job = queue(work)
    run_jobs()
    assert fresh(job).status == "cancelled"
    assert not was_saved()


def test_results_are_saved_whole_or_not_at_all(queue, run_jobs):
    def save_half():
        save()
        raise InputError("Out of room.")

    job = queue(lambda target, progress: save_half)
    run_jobs()
    assert fresh(job).status == "failed"
    assert not was_saved()


def test_an_attempt_that_was_given_up_on_cannot_finish_the_job(queue):
    job, finishers = queue(), []
    first = claim_next()
    first.give_back()
    second = claim_next()
    first.finish(lambda: finishers.append("first"))
    first.fail("Too late.")
    assert not first.beat()
    for _ in range(2):
        second.finish(lambda: finishers.append("second"))
    assert finishers == ["second"]
    assert fresh(job).status == "done"


def test_a_job_whose_target_is_gone_fails_with_that_reason(queue, run_jobs):
    job = queue()
    job.target.delete()
    run_jobs()
    assert "has been deleted" in fresh(job).error
