from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from webapp.jobs import broker


class Command(BaseCommand):
    help = "Exit 0 if a worker, or a sweeper, is alive on this machine: a container's health check."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("role", choices=["worker", "sweeper"])

    def handle(self, *args: Any, role: str, **options: Any) -> None:
        if not broker.is_alive(role, here=True):
            raise CommandError(f"No {role} on this machine has reported to the broker lately.")
