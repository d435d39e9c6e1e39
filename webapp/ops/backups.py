"""The whole site in one zip archive: the database, the stored files and the secret key."""

import json
import shutil
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection

from solver import __version__
from webapp.ops.database_dumps import dump_database, load_database

FORMAT = 1


def back_up(path: Path) -> None:
    """Safe while the site runs: files never change, so they are copied after the rows."""
    if not connection.introspection.table_names():
        raise CommandError(f"There is no site in {settings.DATA_DIR} yet. Set SWINGTRACE_DATA_DIR.")
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        dump, draft = Path(scratch, "database"), Path(scratch, "draft")
        dump_database(dump)
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            about = {"format": FORMAT, "version": __version__, "database": connection.vendor}
            archive.writestr("backup.json", json.dumps(about))
            archive.write(dump, "database")
            for file in [settings.DATA_DIR / "secret-key", *Path(settings.MEDIA_ROOT).rglob("*")]:
                with suppress(FileNotFoundError):  # its owner has just deleted it
                    archive.write(file, file.relative_to(settings.DATA_DIR))
        draft.replace(path)


def restore(path: Path) -> None:
    """Fill an empty site from a backup, and bring it up to this version."""
    if connection.introspection.table_names():
        raise CommandError(
            "This site already has a database, and nothing was changed. "
            "Restore into a new data folder, and on PostgreSQL into an empty database."
        )
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as scratch:
        unpacked = Path(scratch)
        _unpack(path, unpacked)
        if (unpacked / "files").exists():
            shutil.copytree(
                unpacked / "files",
                settings.MEDIA_ROOT,
                copy_function=shutil.move,
                dirs_exist_ok=True,
            )
        if (key := unpacked / "secret-key").exists():
            key.chmod(0o600)
            key.replace(settings.DATA_DIR / key.name)
        load_database(unpacked / "database")
    call_command("migrate", verbosity=0, interactive=False)


def _unpack(path: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            _require_usable(json.loads(archive.read("backup.json")))
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, KeyError) as error:
        raise CommandError(f"{path} is damaged, or is not a Swingtrace backup: {error}") from error


def _require_usable(about: dict[str, object]) -> None:
    if about["format"] != FORMAT:
        raise CommandError(
            f"Swingtrace {about['version']} made this backup. Upgrade to that first."
        )
    if about["database"] != connection.vendor:
        raise CommandError(
            f"This is a backup of a {about['database']} site, and this site uses "
            f"{connection.vendor}. Set DATABASE_URL to the same kind."
        )
