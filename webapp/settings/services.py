"""Where things are kept and sent: database, files, e-mail and the log."""

from typing import Any

from webapp.settings.environment import data_folder, env

DATA_DIR = data_folder()
MEDIA_ROOT = DATA_DIR / "files"
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "webapp.disk.TidyUploadHandler",
]


def _database() -> dict[str, Any]:
    if url := env.str("DATABASE_URL", ""):
        database = env.db_url_config(url)
    else:
        database = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}
    if database["ENGINE"].endswith("sqlite3"):
        # Writers then wait their turn at BEGIN, and never fail as "locked" half way through.
        defaults = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL",
            "cached_statements": 0,  # each would keep its last values, such as a whole checkpoint
        }
    else:
        defaults = {"connect_timeout": 5}
    options = defaults | database.get("OPTIONS", {})
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **database, "OPTIONS": options}


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Rate limits count here, so every process must share it, and it must outlive the broker.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

_email = env.email_url_config(env.str("EMAIL_URL", "") or "consolemail://")
globals().update(_email)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("SWINGTRACE_FROM_EMAIL", "") or "Swingtrace <swingtrace@localhost>"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},  # a 404 would log a mistyped share link
        "webapp": {"level": env.str("SWINGTRACE_LOG_LEVEL", "INFO").upper()},
    },
}
