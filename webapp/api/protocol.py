"""How every resource parses, pages and filters. See `settings.api`."""

from datetime import UTC, datetime
from typing import Any

from django.db import models
from django_filters import rest_framework as filters
from rest_framework import negotiation, pagination, parsers
from rest_framework.exceptions import ParseError


class JsonParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


class IgnoreAccept(negotiation.DefaultContentNegotiation):
    """Each address has one format, so a client that asks for CSV still gets errors as JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 200


class MomentFilter(filters.IsoDateTimeFilter):
    """Compares in UTC, since PostgreSQL refuses offsets that ISO 8601 allows."""

    def filter(self, qs: models.QuerySet, value: datetime | None) -> models.QuerySet:
        try:
            return super().filter(qs, value and value.astimezone(UTC))
        except OverflowError:
            raise ParseError("That time is out of range.") from None


class FilterSet(filters.FilterSet):
    # By plain id: a choice among rows would tell an outsider which ids exist.
    FILTER_DEFAULTS = filters.FilterSet.FILTER_DEFAULTS | {
        models.ForeignKey: {"filter_class": filters.UUIDFilter}
    }
    created_after = MomentFilter("created_at", "gte")
    created_before = MomentFilter("created_at", "lt")


class FilterBackend(filters.DjangoFilterBackend):
    filterset_base = FilterSet
