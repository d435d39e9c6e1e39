"""Consistent copies of a running database, in its own format, which later versions can migrate."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.core.management.base import CommandError
from django.db import connection
from django.db.backends.postgresql.client import DatabaseClient


def dump_database(path: Path) -> None:
    if connection.vendor == "sqlite":
        _copy_sqlite(connection.settings_dict["NAME"], path)
    else:
        _run_postgres_tool("pg_dump", "--format=custom", f"--file={path}")


def load_database(path: Path) -> None:
    connection.close()
    if connection.vendor == "sqlite":
        _copy_sqlite(path, connection.settings_dict["NAME"])
    else:
        options = ["--single-transaction", "--no-owner", "--no-privileges"]
        _run_postgres_tool("pg_restore", *options, str(path))


def _copy_sqlite(source: Path, target: Path) -> None:
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


def _run_postgres_tool(tool: str, *arguments: str) -> None:
    # These tools take psql's options, and its variables, which keep the password out of `ps`.
    psql, variables = DatabaseClient.settings_to_cmd_args_env(connection.settings_dict, [])
    *server, name = psql[1:]
    command = [tool, *server, f"--dbname={name}", *arguments]
    try:
        subprocess.run(command, env=os.environ | (variables or {}), check=True)
    except FileNotFoundError as error:
        raise CommandError(f"{tool} is missing. Install PostgreSQL's client programs.") from error
    except subprocess.CalledProcessError as error:
        raise CommandError(f"{tool} failed. Its error is above.") from error
