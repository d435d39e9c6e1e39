"""Whatever breaks, a case ends exactly once, or fails with a reason. All processes are real."""

import signal
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
import requests
from celery import Celery
from redis import Redis

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import Stack, is_gone, throwaway_database, wait_for
from webapp.jobs.broker import TASK
from webapp.ops.embedded_broker import embedded_broker

pytestmark = pytest.mark.slow


class Site:
    """A stack with the probe in it, on a broker that is this module's to break."""

    def __init__(self, stack, broker, broker_url):
        self.stack, self.broker, self.broker_url = stack, broker, broker_url
        self.redis = Redis(unix_socket_path=broker_url.removeprefix("redis+socket://"))
        self.api = ApiClient.sign_up(stack.url)
        self.record = self.api.upload(EXAMPLE.write(stack.folder), goal="record")["record"]

    def submit(self, fate=""):
        return self.api.post("cases/", record=self.record, notes=fate)["id"]

    def events(self, case, event):
        file = self.stack.data / f"{case}.{event}"
        return file.read_text().split() if file.exists() else []

    def process_of(self, case, attempt=1):
        [pid] = wait_for(lambda: self.events(case, "starts")[attempt - 1 : attempt], "a start")
        return psutil.Process(int(pid))

    def release(self, case):
        (self.stack.data / f"{case}.released").touch()

    def assert_done_once(self, case):
        finished = self.api.finished(case)
        assert finished["status"] == "done", finished["job"]
        assert finished["result"]["detected"]
        assert len(self.events(case, "commits")) == 1

    def failure_of(self, case):
        finished = self.api.finished(case)
        assert (finished["status"], finished["result"]) == ("failed", None)
        assert self.events(case, "commits") == []
        return finished["job"]["error"]

    def health(self):
        return requests.get(f"{self.stack.url}/healthz")

    @contextmanager
    def broker_down(self):
        self.broker.signal(signal.SIGKILL)
        wait_for(self.broker.has_exited, "the broker to die")
        try:
            yield
        finally:
            self.broker.start()


@pytest.fixture(scope="module")
def running_site(tmp_path_factory):
    with throwaway_database() as database, embedded_broker() as (broker, broker_url):
        stack = Stack(
            tmp_path_factory.mktemp("faults"),
            DATABASE_URL=database,
            REDIS_URL=broker_url,
            DJANGO_SETTINGS_MODULE="tests.webapp.jobs.probe.settings",
            PYTHONPATH=str(Path(__file__).parents[3]),
            SWINGTRACE_JOB_SILENCE_SECONDS="5",
            SWINGTRACE_JOB_MEMORY_MB="700",
        )
        with stack:
            yield Site(stack, broker, broker_url)


@pytest.fixture
def site(running_site):
    wait_for(lambda: running_site.health().ok, "the site to be well")
    earlier = len(running_site.stack.log())
    yield running_site
    print(running_site.stack.log()[earlier:])


@pytest.mark.parametrize("victim", ["the job's process", "the worker's child", "the worker"])
def test_a_case_outlives_the_killing_of(victim, site):
    case = site.submit("hold")
    job = site.process_of(case)
    child, worker = job.parents()[:2]
    assert worker == site.stack.child("worker")
    {"the job's process": job, "the worker's child": child, "the worker": worker}[victim].kill()
    wait_for(lambda: is_gone(job), "the first attempt to end")
    site.process_of(case, attempt=2)
    site.release(case)
    site.assert_done_once(case)


def test_a_case_that_is_killed_every_time_fails_with_a_reason_and_can_be_retried(site):
    case = site.submit("hold")
    for attempt in (1, 2, 3):
        site.process_of(case, attempt).kill()
    assert "stopped unexpectedly each of the 3 times" in site.failure_of(case)
    site.release(case)
    site.api.post(f"cases/{case}/retry/")
    site.assert_done_once(case)


def test_a_case_is_accepted_while_the_broker_is_down_and_runs_when_it_is_back(site):
    with site.broker_down():
        case = site.submit()
        assert site.api.get(f"cases/{case}/")["status"] == "queued"
        health = site.health()
        assert health.status_code == 503
        assert health.json() == {"database": "up", "broker": "down", "worker": "down"}
    site.assert_done_once(case)


def test_running_and_queued_cases_outlive_a_broker_that_restarts_empty(site):
    held = [site.submit("hold"), site.submit("hold")]
    for case in held:
        site.process_of(case)
    queued = [site.submit(), site.submit()]
    with site.broker_down():
        pass
    for case in held:
        site.release(case)
    for case in held + queued:
        site.assert_done_once(case)
        assert len(site.events(case, "starts")) == 1


def test_a_message_delivered_again_starts_nothing(site):
    def deliver_again():
        with Celery(broker=site.broker_url, set_as_current=False, fixups=[]) as app:
            app.send_task(TASK, queue="swingtrace")
        wait_for(lambda: site.redis.llen("swingtrace") == 0, "the message to be taken")

    case = site.submit("hold")
    site.process_of(case)
    deliver_again()
    wait_for(lambda: site.redis.hlen("unacked") == 1, "the second message to be dealt with")
    site.release(case)
    site.assert_done_once(case)
    deliver_again()
    wait_for(lambda: site.redis.hlen("unacked") == 0, "the third message to be dealt with")
    assert len(site.events(case, "starts")) == len(site.events(case, "commits")) == 1


@pytest.mark.parametrize("method, suffix", [("POST", "cancel/"), ("DELETE", "")])
def test_cancelling_or_deleting_ends_even_work_that_reports_no_progress(site, method, suffix):
    case = site.submit("hold")
    job = site.process_of(case)
    assert site.api.request(method, f"cases/{case}/{suffix}").ok
    wait_for(lambda: is_gone(job), "the work to stop")
    [scratch] = site.events(case, "scratch")
    wait_for(lambda: not Path(scratch).exists(), "its temporary files to go")
    assert site.events(case, "commits") == []


def test_the_memory_limit_stops_a_case_and_spares_the_next(site):
    assert "memory limit of 700 MB" in site.failure_of(site.submit("grow"))
    site.assert_done_once(site.submit())


def test_a_bug_fails_the_case_and_is_logged_under_the_id_that_the_user_is_given(site):
    reason = site.failure_of(site.submit("bug"))
    assert "fault of its own" in reason
    assert reason.rstrip(".").split()[-1] in site.stack.log()
    assert "ZeroDivisionError" in site.stack.log()


def test_stopping_the_site_half_way_leaves_no_process_and_loses_no_case(site):
    case = site.submit("hold")
    site.process_of(case)
    processes = psutil.Process(site.stack.process.pid).children(recursive=True)
    earlier = len(site.stack.log())
    site.stack.stop()
    wait_for(lambda: all(map(is_gone, processes)), "every process to end", seconds=5)
    assert "Traceback" not in site.stack.log()[earlier:]
    site.stack.start()
    for attempt in (2, 3):  # the stop has not used up one of its three
        site.process_of(case, attempt).kill()
    site.process_of(case, attempt=4)
    site.release(case)
    site.assert_done_once(case)


def test_the_time_limit_stops_a_case(site):
    site.stack.stop()
    site.stack.environment["SWINGTRACE_JOB_SECONDS"] = "2"
    try:
        site.stack.start()
        assert "time limit of 2 s" in site.failure_of(site.submit("hold"))
    finally:
        site.stack.stop()
        del site.stack.environment["SWINGTRACE_JOB_SECONDS"]
        site.stack.start()
