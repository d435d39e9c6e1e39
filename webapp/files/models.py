from functools import partial
from typing import IO, Any, Self, TypeVar

from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver

from solver import storage
from webapp.workspaces.models import WorkspaceItem

Stored = TypeVar("Stored")


class StoredFileQuerySet(models.QuerySet["StoredFile"]):
    def unused(self) -> Self:
        """The files that no row of any app points to."""
        files = self
        for link in self.model._meta.get_fields(include_hidden=True):
            if isinstance(link, models.ManyToOneRel):
                holders = link.field.model._base_manager
                pointing = holders.filter(**{link.field.name: models.OuterRef("pk")})
                files = files.exclude(models.Exists(pointing))
        return files


def storage_path(file: "StoredFile", name: str) -> str:
    """Nothing that a user typed is part of a path."""
    return f"{file.workspace_id}/{file.pk}"


class StoredFile(WorkspaceItem):
    class Kind(models.TextChoices):
        NETWORK = "network"  # or one of its companions: dynamics, a node table
        RECORD = "record", "Measurements"
        FORCING = "forcing", "Known forcing"
        TRUTH = "truth", "True disturbance"
        ARRAYS = "arrays"  # written by `solver.storage`; all others are originals, byte for byte

    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=255)
    content = models.FileField(upload_to=storage_path)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)

    objects = StoredFileQuerySet.as_manager()

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    def open(self) -> IO[bytes]:
        return self.content.storage.open(self.content.name)

    def load(self, cls: type[Stored]) -> Stored:
        with self.open() as stream:
            return storage.load(cls, stream)


def file_field() -> "models.ForeignKey[StoredFile, StoredFile]":
    """A pointer that keeps a stored file from being removed."""
    return models.ForeignKey(StoredFile, on_delete=models.RESTRICT, related_name="+")


def optional_file_field() -> "models.ForeignKey[StoredFile | None, StoredFile | None]":
    return models.ForeignKey(
        StoredFile, null=True, blank=True, on_delete=models.RESTRICT, related_name="+"
    )


@receiver(post_delete, sender=StoredFile)
def remove_content(instance: StoredFile, **_: Any) -> None:
    transaction.on_commit(partial(instance.content.storage.delete, instance.content.name))
