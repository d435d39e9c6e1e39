import signal
import subprocess
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.stack import SWINGTRACE, Stack, is_gone, wait_for


def test_the_site_is_well_as_soon_as_it_is_announced(live_stack):
    health = requests.get(f"{live_stack.url}/healthz")
    assert health.status_code == 200
    assert health.json() == {"database": "up", "broker": "up", "worker": "up"}


def test_plotly_is_served_by_the_site_itself(live_stack):
    assert "plotly.js" in requests.get(f"{live_stack.url}/static/plotly/plotly.min.js").text[:100]


@pytest.mark.slow
def test_a_port_in_use_is_named(live_stack):
    port = urlsplit(live_stack.url).port
    command = [*SWINGTRACE, "serve", f"--port={port}"]
    done = subprocess.run(command, env=live_stack.environment, capture_output=True, text=True)
    assert done.returncode == 2
    assert f"Cannot listen on 127.0.0.1:{port}" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_no_process_is_left_behind(tmp_path, number):
    with Stack(tmp_path / "a folder with spaces") as site:
        processes = psutil.Process(site.process.pid).children(recursive=True)
        assert site.child("valkey") in processes
        site.process.send_signal(number)
        site.process.wait(30)
        wait_for(lambda: all(map(is_gone, processes)), "every process to end", seconds=10)
    assert "Traceback" not in site.log()


@pytest.mark.slow
def test_each_part_is_started_again_when_it_dies(tmp_path):
    with Stack(tmp_path) as site:
        for part in ("valkey", "gunicorn", "sweeper"):
            victim = site.child(part)
            victim.kill()
            wait_for(lambda: not victim.is_running(), f"{part} to be reaped")  # noqa: B023
            assert site.child(part) != victim
        wait_for(lambda: requests.get(f"{site.url}/healthz").ok, "the site to be well")
