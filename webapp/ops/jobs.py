from datetime import timedelta

from django.core.management import call_command

from webapp.jobs.registry import housekeeping


@housekeeping(every=timedelta(days=1))
def remove_expired_sessions() -> None:
    call_command("clearsessions")
