from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from webapp.api.resources import Resource, routes
from webapp.api.schema import FILE
from webapp.api.serializers import (
    Strict,
    WorkspaceReference,
    only_workspace,
)
from webapp.pages.downloads import attachment
from webapp.uploads.actions import open_example
from webapp.uploads.api import UploadSerializer
from webapp.uploads.examples import EXAMPLES_BY_SLUG, example_named, example_zip


class ExampleSerializer(serializers.Serializer):
    slug = serializers.SlugField()
    title = serializers.CharField()
    description = serializers.CharField()


class OpeningSerializer(Strict):
    workspace = WorkspaceReference()


SLUG = OpenApiParameter("slug", location=OpenApiParameter.PATH, enum=list(EXAMPLES_BY_SLUG))


class Examples(Resource):
    """The examples that come with Swingtrace."""

    serializer_class = ExampleSerializer
    filter_backends = []
    lookup_field = lookup_value_converter = "slug"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(tuple(EXAMPLES_BY_SLUG.values()))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(parameters=[SLUG], request=OpeningSerializer, responses={202: UploadSerializer})
    @action(["POST"], detail=True, serializer_class=UploadSerializer)
    def open(self, request: Request, slug: str) -> Response:
        """Upload the example's files as a new case."""
        workspace = self.read(OpeningSerializer).get("workspace") or only_workspace(self.user)
        upload = open_example(workspace, self.user, example_named(slug))
        return self.show(upload, status.HTTP_202_ACCEPTED)

    @extend_schema(parameters=[SLUG], responses=FILE)
    @action(["GET"], detail=True)
    def files(self, request: Request, slug: str) -> HttpResponseBase:
        """The example's files, in a zip archive."""
        return attachment(example_zip(example_named(slug).slug), f"{slug}.zip")


urlpatterns = routes({"examples": Examples})
