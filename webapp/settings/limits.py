"""What one user, or one job, may take."""

from webapp.settings.environment import env

JOBS_PER_USER = env.int("SWINGTRACE_JOBS_PER_USER", 25)  # queued or running
JOB_TIME_LIMIT = env.float("SWINGTRACE_JOB_SECONDS", 1800)
JOB_MEMORY_LIMIT_MB = env.int("SWINGTRACE_JOB_MEMORY_MB", 4096)
JOB_ATTEMPTS = 3
# A running job whose worker has been silent for so many seconds is given to another.
JOB_SILENCE_LIMIT = env.float("SWINGTRACE_JOB_SILENCE_SECONDS", 30)
