from uuid import UUID

from django.http import FileResponse, Http404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from webapp.api.resources import ItemResource, routes
from webapp.api.schema import downloads
from webapp.api.serializers import (
    FileSerializer,
    ItemSerializer,
    JsonObject,
    PageAddress,
    Reference,
    Strict,
)
from webapp.networks.actions import create_sensor_set
from webapp.networks.facts import network_facts
from webapp.networks.models import SensorSet, StoredNetwork
from webapp.networks.views import TABLES
from webapp.pages.downloads import attachment
from webapp.workspaces.models import NAME_LENGTH


class NetworkSerializer(ItemSerializer):
    version = serializers.IntegerField(source="current.number", read_only=True)
    options = JsonObject(source="current.options")
    originals = FileSerializer(source="current.originals", many=True, read_only=True)
    page = PageAddress()

    class Meta:
        model = StoredNetwork
        read_only_fields = ["workspace", "kind", "node_count", "edge_count"]
        fields = [
            *("id", "name", *read_only_fields, "version", "options", "originals"),
            *("page", "created_at"),
        ]


class Networks(mixins.UpdateModelMixin, ItemResource):
    """Stored networks. An upload whose goal is `network` makes one, or a new version of one."""

    queryset = StoredNetwork.objects.all()
    serializer_class = NetworkSerializer
    filterset_fields = ["workspace", "kind"]
    search_fields = ["name"]
    ordering_fields = ["created_at", "name", "node_count"]

    @extend_schema(responses=dict)
    @action(["GET"], detail=True)
    def facts(self, request: Request, pk: UUID) -> Response:
        """Its islands, the values that were assumed, and the reader's warnings."""
        return Response(network_facts(self.get_object().current.load()))

    @downloads(f"{table}.csv" for table in TABLES)
    def download(self, request: Request, pk: UUID, name: str) -> FileResponse:
        """The network as a plain table."""
        network = self.get_object()
        write = {f"{table}.csv": write for table, write in TABLES.items()}.get(name)
        if write is None:
            raise Http404("A network has no such file.")
        return attachment(write(network.current.load()), f"{network.name} {name}")


class SensorSetSerializer(ItemSerializer):
    nodes = serializers.ListField(child=serializers.CharField(), read_only=True)
    corrections = JsonObject(help_text="How the next file from these devices will be read.")
    page = PageAddress()

    class Meta:
        model = SensorSet
        read_only_fields = ["workspace", "network"]
        fields = ["id", "name", *read_only_fields, "nodes", "corrections", "page", "created_at"]


class NewSensorSetSerializer(Strict):
    network = Reference(StoredNetwork)
    nodes = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    name = serializers.CharField(max_length=NAME_LENGTH, required=False)


class SensorSets(mixins.UpdateModelMixin, ItemResource):
    """The observed nodes of a network. Uploading a record makes its set."""

    queryset = SensorSet.objects.all()
    serializer_class = SensorSetSerializer
    filterset_fields = ["workspace", "network"]
    search_fields = ["name"]
    ordering_fields = ["created_at", "name"]

    @extend_schema(request=NewSensorSetSerializer)
    def create(self, request: Request) -> Response:
        sensor_set = create_sensor_set(user=self.user, **self.read(NewSensorSetSerializer))
        return self.show(sensor_set, status.HTTP_201_CREATED)


urlpatterns = routes({"networks": Networks, "sensor-sets": SensorSets})
