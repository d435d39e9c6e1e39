"""The environment's variables, and the data folder that holds whatever they leave unsaid."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import environ

env = environ.Env()

PROJECT_DIR = Path(__file__).resolve().parents[2]


def data_folder() -> Path:
    """`data/` in a checkout, or the user's data folder once installed; made private if new."""
    if chosen := env.str("SWINGTRACE_DATA_DIR", ""):
        folder = Path(chosen).expanduser().resolve()
    elif (PROJECT_DIR / "manage.py").exists():
        folder = PROJECT_DIR / "data"
    else:
        folder = Path(env.str("XDG_DATA_HOME", "") or Path.home() / ".local/share") / "swingtrace"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def kept_secret(path: Path) -> str:
    """The secret in this file, made on first use. Processes that start together agree on it."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
