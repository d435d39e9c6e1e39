"""`python -m webapp COMMAND` runs one of Django's management commands, or one of ours."""

import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "webapp.settings")
    execute_from_command_line(["swingtrace", *sys.argv[1:]])


if __name__ == "__main__":
    main()
