import os
import signal
import socket
import sys
import threading
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connections

from webapp.jobs import broker
from webapp.ops.embedded_broker import embedded_broker
from webapp.ops.processes import Program, stop


class Command(BaseCommand):
    help = "Migrate, then run the web server, a worker, the sweeper and a broker until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        stopping = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stopping.set())

        with ExitStack() as cleanup:
            listener = cleanup.enter_context(_listen(host, port))
            _migrate()
            programs = []
            if not settings.REDIS_URL:
                program, settings.REDIS_URL = cleanup.enter_context(embedded_broker())
                programs.append(program)
            elif not broker.is_up():
                raise CommandError(
                    "The broker at REDIS_URL does not answer. Start it, or unset it."
                )
            url = os.environ.get("SWINGTRACE_URL") or _address_of(listener)
            site: list[Program] = []
            cleanup.callback(stop, site)
            for program in _site_programs(listener, url):
                program.start()
                site.append(program)
            programs += site

            if _wait_until_ready(programs, stopping):
                self.stdout.write(f"Swingtrace is running at {url}/")
                self.stdout.write(f"Its data are in {settings.DATA_DIR}. Ctrl-C stops it.")
                self.stdout.flush()
            while not stopping.wait(0.2):
                for program in filter(Program.has_exited, programs):
                    program.restart()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port}: {error}. "
            "Choose another port, with --port or `make run PORT=…`.",
            returncode=2,
        ) from error


def _address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _migrate() -> None:
    try:
        call_command("migrate", verbosity=0, interactive=False)
    except DatabaseError as error:
        raise CommandError(f"The database cannot be set up: {error}") from error
    connections.close_all()


def _site_programs(listener: socket.socket, url: str) -> list[Program]:
    environment = os.environ | {"REDIS_URL": settings.REDIS_URL, "SWINGTRACE_URL": url}
    python = [sys.executable, "-P", "-u", "-m"]  # -P: nothing is imported from the current folder
    gunicorn = ["gunicorn", "--config=python:webapp.ops.gunicorn"]
    descriptor = listener.fileno()
    return [
        Program(
            "web server",
            [*python, *gunicorn, f"--bind=fd://{descriptor}"],
            environment,
            [descriptor],
        ),
        Program("worker", [*python, "webapp", "worker"], environment),
        Program("sweeper", [*python, "webapp", "sweeper"], environment),
    ]


def _wait_until_ready(programs: list[Program], stopping: threading.Event) -> bool:
    while not stopping.wait(0.05):
        for program in filter(Program.has_exited, programs):
            raise CommandError(f"The {program.name} did not start. Its error is above.")
        if broker.is_alive("worker", here=True):
            return True
    return False
