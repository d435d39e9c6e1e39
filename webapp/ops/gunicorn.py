"""The web server's settings: `gunicorn --config python:webapp.ops.gunicorn`."""

from typing import Any

from django.urls import get_resolver
from threadpoolctl import threadpool_limits

from webapp.settings.environment import env

wsgi_app = "webapp.wsgi"
preload_app = True
workers = env.int("SWINGTRACE_WEB_PROCESSES", 2)
threads = 4  # so that a slow upload holds up nobody else
graceful_timeout = 3
loglevel = "warning"
control_socket_disable = True


def on_starting(server: Any) -> None:
    """Import the views once, before the fork, and not in each process's first request."""
    get_resolver().check()
    threadpool_limits(1)  # requests run side by side, and BLAS's idle threads would spin
