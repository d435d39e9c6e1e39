from uuid import UUID

from django.http import FileResponse, Http404
from rest_framework import mixins
from rest_framework.request import Request

from solver import Record
from solver.formats import record_csv
from webapp.api.resources import ItemResource, routes
from webapp.api.schema import downloads
from webapp.api.serializers import FileSerializer, ItemSerializer, JsonObject, PageAddress
from webapp.measurements.models import StoredRecord
from webapp.pages.downloads import attachment


class RecordSerializer(ItemSerializer):
    corrections = JsonObject()
    originals = FileSerializer(many=True, read_only=True)
    page = PageAddress()

    class Meta:
        model = StoredRecord
        read_only_fields = [
            *("workspace", "network", "sensor_set", "sample_count", "channel_count"),
            *("start", "end", "started_at", "healthy_until"),
        ]
        fields = ["id", "name", *read_only_fields, "corrections", "originals", "page", "created_at"]


class Records(mixins.UpdateModelMixin, ItemResource):
    """Stored measurements. An upload whose goal is `record` or `case` makes one."""

    queryset = StoredRecord.objects.prefetch_related("originals")
    serializer_class = RecordSerializer
    filterset_fields = ["workspace", "network", "sensor_set"]
    search_fields = ["name", "network__name"]
    ordering_fields = ["created_at", "name", "started_at"]

    @downloads(["record.csv", "forcing.csv", "truth.csv"])
    def download(self, request: Request, pk: UUID, name: str) -> FileResponse:
        """The record as it is analysed, its known forcing, or a simulation's true disturbance."""
        record = self.get_object()
        arrays = {f"{table}.csv": file for table, file in record.tables.items()}.get(name)
        if arrays is None:
            raise Http404("This record has no such file.")
        return attachment(record_csv(arrays.load(Record)), f"{record.name} {name}")


urlpatterns = routes({"records": Records})
