from contextlib import suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone

from webapp.files.models import StoredFile
from webapp.jobs.registry import housekeeping
from webapp.workspaces.models import Workspace


@housekeeping(every=timedelta(hours=1))
def remove_abandoned_files() -> None:
    """A job that is cancelled or killed may have stored files that nothing came to use."""
    StoredFile.objects.filter(created_at__lt=_before_any_running_job()).unused().delete()


@housekeeping(every=timedelta(days=1))
def remove_unlisted_content() -> None:
    """A process that is killed while it writes leaves content with no row.

    Only the folders of known workspaces are swept, so the wrong database costs no file.
    """
    for workspace in Workspace.objects.all():
        with suppress(FileNotFoundError):
            _, names = default_storage.listdir(str(workspace.pk))
            listed = workspace.storedfile_set.values_list("content", flat=True)
            for path in {f"{workspace.pk}/{name}" for name in names} - set(listed):
                if default_storage.get_modified_time(path) < _before_any_running_job():
                    default_storage.delete(path)


def _before_any_running_job() -> datetime:
    return timezone.now() - timedelta(hours=1, seconds=settings.JOB_TIME_LIMIT)
