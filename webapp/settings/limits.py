"""What one user, or one job, may take."""

from webapp.settings.environment import env

WORKERS = env.int("SWINGTRACE_WORKERS", 2)  # jobs that one worker runs at once
JOBS_PER_USER = env.int("SWINGTRACE_JOBS_PER_USER", 25)  # queued or running
JOB_TIME_LIMIT = env.float("SWINGTRACE_JOB_SECONDS", 1800)
JOB_MEMORY_LIMIT_MB = env.int("SWINGTRACE_JOB_MEMORY_MB", 4096)
JOB_ATTEMPTS = 3
# A running job whose worker has been silent for so many seconds is given to another.
JOB_SILENCE_LIMIT = env.float("SWINGTRACE_JOB_SILENCE_SECONDS", 30)

MAX_REQUEST_MB = env.int("SWINGTRACE_MAX_REQUEST_MB", 2048)
STORAGE_PER_USER_MB = env.int("SWINGTRACE_STORAGE_PER_USER_MB", 5120)
# The fields of `solver.formats.Limits` that are set; the others keep the solver's defaults.
FILE_LIMITS = {
    field: limit
    for field in ("file_mb", "values", "channels", "nodes")
    if (limit := env.int(f"SWINGTRACE_MAX_{field.upper()}", 0))
}
# The preview of an upload is a form with four fields for each channel.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 1000 + 4 * FILE_LIMITS.get("channels", 5000)
DATA_UPLOAD_MAX_NUMBER_FILES = 2000  # some exports have a file for each channel
