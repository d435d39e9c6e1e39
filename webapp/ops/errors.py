"""What a request that could not be served is told: a page, or JSON in the API."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from webapp.disk import DISK_FULL, is_disk_full


def server_error(request: HttpRequest) -> HttpResponse:
    # Here and not in a middleware: an upload can fill the disk before any view is called.
    if is_disk_full(sys.exception()):
        return refusal(request, 507, "There is no room", DISK_FULL)
    if _wants_json(request):
        return JsonResponse({"detail": "Swingtrace hit a fault of its own."}, status=500)
    return defaults.server_error(request)


def refusal(request: HttpRequest, status: int, problem: str, remedy: str) -> HttpResponse:
    if _wants_json(request):
        return JsonResponse({"detail": remedy}, status=status)
    page = render_to_string("ops/refusal.html", {"problem": problem, "remedy": remedy})
    return HttpResponse(page, status=status)


def _wants_json(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")
