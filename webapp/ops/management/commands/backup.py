from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from webapp.ops.backups import back_up


class Command(BaseCommand):
    help = "Write the database, the files and the secret key to one archive. The site may run."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("archive", type=Path)

    def handle(self, *args: Any, archive: Path, **options: Any) -> None:
        try:
            back_up(archive)
        except OSError as error:
            raise CommandError(f"{archive} was not written: {error}") from error
        self.stdout.write(f"Wrote {archive}. It holds everyone's data: keep it private.")
