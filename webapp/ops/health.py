"""`/healthz`: 200 when the database, the broker and a worker are all up, and 503 if not."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from webapp.jobs import broker
from webapp.jobs.models import Job


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {
        "database": _database_is_up(),
        "broker": broker.is_up(),
        "worker": broker.is_alive("worker"),
    }
    states = {part: "up" if up else "down" for part, up in parts.items()}
    return JsonResponse(states, status=200 if all(parts.values()) else 503)


def _database_is_up() -> bool:
    try:
        Job.objects.exists()
    except DatabaseError:
        return False
    return True
