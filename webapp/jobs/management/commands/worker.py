import os
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from threadpoolctl import threadpool_limits

from webapp.celery import app
from webapp.jobs.registry import discover

# Each job is a fresh fork, which would otherwise spend a second on importing these.
HEAVY_MODULES = ["networkx", "pandas", "scipy.optimize", "scipy.signal", "scipy.sparse.linalg"]


class Command(BaseCommand):
    help = "Run a Celery worker that takes jobs, as many at once as SWINGTRACE_WORKERS says."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError("Set REDIS_URL to the broker that the web server uses.")
        discover()
        for module in HEAVY_MODULES:
            import_module(module)
        threadpool_limits(max(1, (os.cpu_count() or 1) // settings.WORKERS))
        os.environ["CELERY_SKIP_CHECKS"] = "1"  # they would import every view
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        pool = ["--pool=prefork", f"--concurrency={settings.WORKERS}"]
        app.worker_main(["--quiet", "worker", *pool, *alone])
