from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from webapp.ops.errors import refusal

View = Callable[[HttpRequest], HttpResponse]


def security_headers(get_response: View) -> View:
    """Add the headers that Django has no setting for, unless the view chose its own."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        for name, value in settings.SECURITY_HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return middleware


def limit_request_size(get_response: View) -> View:
    """Refuse an oversized request before any of it is written to disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length, limit = request.META.get("CONTENT_LENGTH", ""), settings.MAX_REQUEST_MB
        if length.isdecimal() and int(length) > limit * 2**20:
            remedy = f"One request may carry {limit:,} MB. Send a shorter record, or compress it."
            return refusal(request, 413, "That is too large", remedy)
        return get_response(request)

    return middleware
