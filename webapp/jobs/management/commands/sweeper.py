import time
from typing import Any

from django.core.management.base import BaseCommand
from django.db import close_old_connections

from webapp.jobs.sweeper import Sweeper

SWEEP_INTERVAL = 2  # s


class Command(BaseCommand):
    help = "Requeue the jobs that a worker or the broker lost, and do the housekeeping, for ever."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        sweeper = Sweeper()
        while True:
            close_old_connections()
            sweeper.sweep()
            time.sleep(SWEEP_INTERVAL)
