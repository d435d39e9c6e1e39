"""Building blocks for the apps' serializers."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from webapp.accounts.models import User
from webapp.api.resources import workspaces_where
from webapp.files.models import StoredFile
from webapp.jobs.models import Job
from webapp.workspaces.access import fetch
from webapp.workspaces.models import Role, Workspace


class Strict(serializers.Serializer):
    """Refuses a field that it does not know: a misspelt option must not pass for its default."""

    @property
    def user(self) -> User:
        return self.context["request"].user

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(set(data) - set(self.fields))):
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            problem = f"There is no such field. Use {known}."
            raise serializers.ValidationError({ascii(name)[1:-1]: problem for name in unknown})
        return super().to_internal_value(data)


class ItemSerializer(Strict, serializers.ModelSerializer):
    def update(self, instance: Model, validated_data: dict[str, Any]) -> Model:
        """Write only what was sent: a worker may be writing the row's other fields."""
        type(instance)._default_manager.filter(pk=instance.pk).update(**validated_data)
        instance.refresh_from_db()
        return instance


class Reference(serializers.UUIDField):
    """The id of something that the user may use: 404 for an outsider, 403 for too low a role."""

    def __init__(self, model: type[Model], role: Role = Role.EDITOR, **options: Any) -> None:
        super().__init__(**options)
        self.model, self.role = model, role

    def to_internal_value(self, data: Any) -> Any:
        pk = super().to_internal_value(data)
        return fetch(self.context["request"].user, self.model, pk, self.role)


class WorkspaceReference(Reference):
    def __init__(self) -> None:
        note = "May be left out if you can edit only one."
        super().__init__(Workspace, required=False, help_text=note)


def only_workspace(user: User) -> Workspace:
    """Where something new goes when the request does not say."""
    editable = workspaces_where(user, Role.EDITOR)[:2]
    if len(editable) != 1:
        problem = "Name a workspace in which you are an editor or an owner."
        raise serializers.ValidationError({"workspace": problem})
    return editable[0]


@extend_schema_field(str)
class PageAddress(serializers.ReadOnlyField):
    def __init__(self, help_text: str = "Its page, for a browser.") -> None:
        super().__init__(source="get_absolute_url", help_text=help_text)

    def to_representation(self, value: str) -> str:
        return self.context["request"].build_absolute_uri(value)


@extend_schema_field(dict)
class JsonObject(serializers.ReadOnlyField):
    pass


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = ["status", "progress", "step", "error", "started_at", "finished_at"]
        read_only_fields = fields


class FileSerializer(serializers.ModelSerializer):
    url = serializers.HyperlinkedIdentityField("api:files-detail", help_text="Its bytes.")

    class Meta:
        model = StoredFile
        fields = ["id", "name", "size", "sha256", "url"]
