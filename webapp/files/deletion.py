"""Deleting things: refused while others depend on them, and their files go with them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import models, transaction
from django.utils.text import get_text_list

from solver.errors import InputError
from webapp.files.models import StoredFile
from webapp.workspaces.models import WorkspaceItem

MOST_NAMED = 5


class InUse(InputError):
    def __init__(self, item: models.Model, dependents: Iterable[models.Model]) -> None:
        self.dependents = sorted(dependents, key=_describe)
        names = [_describe(dependent) for dependent in self.dependents[:MOST_NAMED]]
        if others := len(self.dependents[MOST_NAMED:]):
            names.append(f"{others} more")
        super().__init__(
            f"“{item}” is used by {get_text_list(list(names), 'and')}.",
            remedy="Delete what uses it first.",
        )


def _describe(item: models.Model) -> str:
    return f"the {item._meta.verbose_name} “{item}”"


def delete_item(item: WorkspaceItem) -> None:
    """Delete a network, a record, a case or anything else of a workspace. Raises `InUse`."""
    try:
        with releasing_files(item.workspace_id):
            item.delete()
    except models.RestrictedError as error:
        raise InUse(item, error.restricted_objects) from None


@contextmanager
def releasing_files(workspace_id: UUID) -> Iterator[None]:
    """A transaction that ends by removing the files that it has put out of use.

    Files that were not in use before are spared: a job may be about to use them.
    """
    files = StoredFile.objects.filter(workspace_id=workspace_id).order_by()
    with transaction.atomic():
        in_use = set(files.exclude(pk__in=files.unused()).values_list("pk", flat=True))
        yield
        unused = set(files.unused().values_list("pk", flat=True))
        files.filter(pk__in=in_use & unused).delete()
