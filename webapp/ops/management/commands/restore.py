from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from webapp.ops.backups import restore


class Command(BaseCommand):
    help = "Fill an empty site from an archive that `backup` wrote."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("archive", type=Path)

    def handle(self, *args: Any, archive: Path, **options: Any) -> None:
        try:
            restore(archive)
        except OSError as error:
            raise CommandError(f"{archive} was not restored: {error}") from error
        self.stdout.write(f"Restored {archive}.")
