"""A real site is killed in mid-stream, while `swingtrace replay` keeps sending."""

import json
import subprocess
from contextlib import suppress

import psutil
import pytest

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import SWINGTRACE, Stack, shared_broker, throwaway_database, wait_for

pytestmark = pytest.mark.slow

SAMPLES = 1001


def kill(process):
    for one in [process, *process.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            one.kill()


@pytest.fixture
def site(tmp_path):
    with throwaway_database() as database:
        variables = {"DATABASE_URL": database, "REDIS_URL": shared_broker()}
        with Stack(tmp_path / "site", SWINGTRACE_JOB_SILENCE_SECONDS="10", **variables) as stack:
            yield stack


def test_no_acknowledged_sample_is_lost_and_no_alarm_repeated(site, tmp_path):
    api, files = ApiClient.sign_up(site.url), EXAMPLE.write(tmp_path)
    record = api.get(f"records/{api.upload(files, goal='record')['record']}/")
    monitor = api.post(
        "monitors/", sensor_set=record["sensor_set"], sample_rate_hz=10, email_me=True
    )
    command = [*SWINGTRACE, "replay", files.record, "--json", "--patience", "300"]
    command += ["--to", monitor["samples_url"], "--token", monitor["token"]]

    def reception():
        return api.get(f"monitors/{monitor['id']}/")["reception"] or {"samples": 0}

    replay = subprocess.Popen([*command, "--speed", "4"], stdout=subprocess.PIPE)
    try:
        for passed in (40, 110):  # while it learns, and just after the alarm
            wait_for(lambda passed=passed: reception()["samples"] >= passed, "samples")
            for program in ("gunicorn", "worker", "sweeper"):
                kill(site.child(program))
        wait_for(lambda: reception()["samples"] >= 200, "samples")
        assert replay.poll() is None
        site.stop()
        site.start()
        summary = json.loads(replay.communicate(timeout=300)[0])
    finally:
        replay.kill()

    assert summary["accepted"] + summary["duplicates"] == SAMPLES
    assert (reception()["samples"], reception()["missing"]) == (SAMPLES, 0)
    # A repeat is compared with what is stored, so this proves that every value is there.
    again = json.loads(subprocess.check_output([*command, "--speed", "max", "--chunk", "50"]))
    assert (again["accepted"], again["duplicates"]) == (0, SAMPLES)

    [alarm] = api.get("alarms/")["results"]
    assert 10 < alarm["time"] <= 11
    [case] = wait_for(lambda: api.get("cases/")["results"], "the case")
    assert api.finished(case["id"])["result"]["sources"][0]["node"] == "2"
