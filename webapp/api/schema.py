"""The OpenAPI description, and what it says of every operation."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import (
    OpenApiParameter,
    OpenApiResponse,
    extend_schema,
    inline_serializer,
)
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

ERROR = inline_serializer(
    "Error",
    {
        "detail": serializers.CharField(),
        "fields": serializers.DictField(child=serializers.CharField(), required=False),
    },
)


FILE = {(200, "*/*"): OpenApiResponse(OpenApiTypes.BINARY, "The file, as an attachment.")}


def downloads(names: Iterable[str]) -> Any:
    """Describe a resource's `download`, which gives one of these files."""
    name = OpenApiParameter("name", location=OpenApiParameter.PATH, enum=list(names))
    return extend_schema(parameters=[name], responses=FILE)


class Schema(openapi.AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusal = OpenApiResponse(ERROR, "Refused: `detail` says why, and what to do.")
        return super()._get_response_bodies(direction) | {
            "4XX": self._get_response_for_code(refusal, "4XX", ["application/json"])
        }


class SchemaView(APIView):
    """Open to all, so it is worked out only once."""

    authentication_classes = []
    permission_classes = []
    schema = None

    def get(self, request: Request) -> Response:
        return Response(_description())


@cache
def _description() -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)
