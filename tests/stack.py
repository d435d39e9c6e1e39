"""A real site on a free loopback port, with a throw-away database, for tests and benchmarks.

It runs on SQLite and the embedded broker, or on the servers that TEST_DATABASE_URL and
TEST_REDIS_URL name.
"""

import os
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg

SWINGTRACE = [sys.executable, "-m", "solver"]


def wait_for(condition, what, seconds=90, pause=0.05):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause)
    return value


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def clean_environment():
    """This shell's variables, less those that would point a site at anything real."""
    site = re.compile(r"SWINGTRACE_|DJANGO_|DATABASE_URL|REDIS_URL|EMAIL_URL")
    return {name: value for name, value in os.environ.items() if not site.match(name)}


class Stack:
    """`swingtrace serve`. It can be stopped and started again with the same data and address."""

    def __init__(self, folder, program=SWINGTRACE, **variables):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data = self.folder / "data"
        self.program = program
        self.environment = clean_environment() | {"SWINGTRACE_DATA_DIR": str(self.data)} | variables
        self.url = None

    def start(self):
        port = urlsplit(self.url).port if self.url else 0
        earlier = len(self.log())
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                [*self.program, "serve", "--port", str(port)],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

        def announcement():
            assert self.process.poll() is None, self.log()
            return re.search(r"running at (\S+)/\n", self.log()[earlier:])

        try:
            self.url = wait_for(announcement, "the site to start", seconds=300)[1]
        except BaseException:
            self.stop()
            raise
        return self

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(60)

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.stop()

    def log(self):
        log = self.folder / "log"
        return log.read_text() if log.exists() else ""

    def manage(self, *arguments):
        """Run a management command on this site's data, and return what it printed."""
        done = subprocess.run(
            [*self.program, "manage", *arguments],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def child(self, word):
        """The process of "gunicorn", "worker", "sweeper" or "valkey"."""

        def find():
            for child in psutil.Process(self.process.pid).children():
                with suppress(psutil.NoSuchProcess):  # one that was just killed may go at any time
                    if word in " ".join(child.cmdline()):
                        return child
            return None

        return wait_for(find, f"the {word} process")


@contextmanager
def throwaway_database():
    """A DATABASE_URL: a new database on the test server, or "" for SQLite when there is none."""
    server = os.environ.get("TEST_DATABASE_URL")
    if not server:
        yield ""
        return
    name = f"swingtrace_test_{secrets.token_hex(6)}"
    parts = urlsplit(server)
    with psycopg.connect(parts._replace(path="/postgres").geturl(), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield parts._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def shared_broker():
    """A REDIS_URL, or "" for the embedded broker. Each test process has its own number."""
    if not (url := os.environ.get("TEST_REDIS_URL")):
        return ""
    parts = urlsplit(url)
    offset = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    return parts._replace(path=f"/{int(parts.path.strip('/') or 0) + offset}").geturl()
