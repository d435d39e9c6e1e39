from datetime import timedelta

from django.utils import timezone

from webapp.jobs import sweeper
from webapp.jobs.claims import claim_next
from webapp.jobs.models import Job


def fall_silent(claim):
    Job.objects.filter(pk=claim.job.pk).update(heartbeat_at=timezone.now() - timedelta(minutes=5))


def test_only_silent_jobs_are_queued_again(queue):
    queue(), queue()
    silent, alive = claim_next(), claim_next()
    fall_silent(silent)
    sweeper.recover_silent_jobs()
    statuses = dict(Job.objects.values_list("pk", "status"))
    assert statuses == {silent.job.pk: "queued", alive.job.pk: "running"}


def test_a_job_that_keeps_killing_its_worker_fails_with_a_reason(queue):
    job = queue()
    while claim := claim_next():
        fall_silent(claim)
        sweeper.recover_silent_jobs()
    job.refresh_from_db()
    assert (job.status, job.attempts) == ("failed", 3)
    assert "stopped unexpectedly each of the 3 times" in job.error


def test_chores_run_when_due_and_one_that_fails_stops_no_other(db, monkeypatch):
    done = []
    chores = {
        lambda: 1 / 0: timedelta(0),
        lambda: done.append("often"): timedelta(0),
        lambda: done.append("daily"): timedelta(days=1),
    }
    running = sweeper.Sweeper()
    monkeypatch.setattr(sweeper, "CHORES", chores)
    running.sweep()
    running.sweep()
    assert done == ["often", "daily", "often"]
