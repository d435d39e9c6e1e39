"""Where chunks arrive. It takes the monitor's own token, which is good for nothing else."""

from typing import Any
from uuid import UUID

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from solver.monitoring.chunks import read_chunk
from solver.monitoring.intake import Conflict
from webapp.api.models import digest_of
from webapp.monitors.ingest import Busy, receive
from webapp.monitors.models import Monitor
from webapp.monitors.serializers import ReceiptSerializer

LARGEST_CHUNK_MB = 4


class MonitorToken(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[Any, str]:
        return None, digest_of(key)


class MonitorTokenScheme(OpenApiAuthenticationExtension):
    target_class = MonitorToken
    name = "monitorToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Shown when a monitor is made."}


class Samples(APIView):
    authentication_classes = [MonitorToken]
    permission_classes = []
    throttle_classes = []  # a sensor that catches up after an outage must not be slowed

    @extend_schema(
        request={"text/csv": OpenApiTypes.STR, "application/json": OpenApiTypes.OBJECT},
        responses=ReceiptSerializer,
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Send the next samples: a `time` column, and one for each channel.

        A chunk is taken whole or not at all, and one that is sent twice counts once. 409 means
        that it is late, or contradicts an earlier one.
        """
        monitor = _monitor(pk, request.auth)
        limit = LARGEST_CHUNK_MB * 2**20
        body = request.stream.read(limit + 1) if request.stream else b""
        if len(body) > limit:
            detail = f"A chunk may have {LARGEST_CHUNK_MB} MB. Send shorter ones."
            return Response({"detail": detail}, status.HTTP_413_REQUEST_ENTITY_TOO_LARGE)
        try:
            return Response(ReceiptSerializer(receive(monitor, read_chunk(body))).data)
        except Conflict as error:
            return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
        except Busy as error:
            return Response({"detail": str(error)}, status.HTTP_429_TOO_MANY_REQUESTS)


def _monitor(pk: UUID, digest: Any) -> Monitor:
    if not digest:
        raise NotAuthenticated("Send the monitor’s token, as “Authorization: Bearer swm_…”.")
    if monitor := Monitor.objects.filter(pk=pk, token_digest=digest).first():
        return monitor
    raise AuthenticationFailed("This is not the token of a monitor at this address.")
