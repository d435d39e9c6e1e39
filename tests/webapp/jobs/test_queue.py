import pytest

from webapp.jobs import broker
from webapp.jobs.claims import claim_next
from webapp.jobs.queue import QueueFull, cancel, submit


def test_workers_are_woken_only_once_the_job_is_committed(
    queue, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks() as callbacks:
        queue()
    assert callbacks == [broker.wake_worker]


def test_a_kind_with_no_handler_is_a_bug(ann):
    with pytest.raises(LookupError):
        submit("no.such.kind", ann, ann)


def test_the_limit_counts_one_users_unfinished_jobs(queue, ben, settings):
    settings.JOBS_PER_USER = 2
    first = queue()
    queue()
    with pytest.raises(QueueFull, match="2 jobs waiting or running"):
        queue()
    queue(user=ben)
    queue(user=None)
    cancel(first)
    assert queue().status == "queued"


def test_users_take_turns_however_many_jobs_each_has(queue, ben):
    anns = [queue() for _ in range(3)]
    bens = [queue(user=ben) for _ in range(2)]
    order = []
    while claim := claim_next():
        order.append(claim.job)
        claim.finish(None)
    assert order == [anns[0], bens[0], anns[1], bens[1], anns[2]]


def test_a_user_with_a_job_running_waits_for_one_with_none(queue, ben):
    queue()
    claim_next()
    queue()
    first, second = queue(user=ben), queue(user=ben)
    claim = claim_next()
    claim.finish(None)
    assert [claim.job, claim_next().job] == [first, second]


def test_a_cancelled_job_never_starts(queue):
    job = queue()
    assert cancel(job)
    assert job.status == "cancelled"
    assert claim_next() is None


def test_a_finished_job_cannot_be_cancelled(queue, run_jobs):
    job = queue()
    run_jobs()
    assert not cancel(job)
    assert job.status == "done"
