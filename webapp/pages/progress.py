from http import HTTPStatus

from django.http import HttpResponse
from django.template.loader import render_to_string

from webapp.jobs.models import Job


def progress_response(job: Job | None) -> HttpResponse:
    """The answer to a `<live-fragment>`: a progress bar, or no content once the job has ended."""
    if job is None or job.is_finished:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    return HttpResponse(render_to_string("items/job_progress.html", {"job": job}))
