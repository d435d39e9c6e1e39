from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from webapp.files.models import StoredFile
from webapp.jobs.registry import housekeeping


@housekeeping(every=timedelta(hours=1))
def remove_abandoned_files() -> None:
    """A job that is cancelled or killed may have stored files that nothing came to use."""
    longest_job = timedelta(hours=1, seconds=settings.JOB_TIME_LIMIT)
    StoredFile.objects.filter(created_at__lt=timezone.now() - longest_job).unused().delete()
