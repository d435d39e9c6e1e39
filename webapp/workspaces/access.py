"""Who may do what. Outsiders get 404, so they learn nothing; members of too low a role get 403."""

from typing import TypeVar
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404

from webapp.accounts.models import User
from webapp.workspaces.models import Membership, Role, Workspace

Item = TypeVar("Item", bound=Model)  # a `Workspace` or a `WorkspaceItem`


def visible(user: User, model: type[Item]) -> QuerySet[Item]:
    """The rows in this user's workspaces."""
    path = "membership__user" if model is Workspace else "workspace__membership__user"
    return model._default_manager.filter(**{path: user})


def require(user: User, item: Model, role: Role = Role.VIEWER) -> Membership:
    """The user's place in the item's workspace, provided that it is at least `role`."""
    workspace_id = getattr(item, "workspace_id", item.pk)
    memberships = Membership.objects.select_related("workspace")
    membership = get_object_or_404(memberships, user=user, workspace_id=workspace_id)
    if not membership.allows(role):
        raise PermissionDenied(
            f"This needs the {role} role in “{membership.workspace}”, and yours is "
            f"{membership.role}. An owner of the workspace can change it."
        )
    return membership


def fetch(user: User, model: type[Item], pk: UUID, role: Role = Role.VIEWER) -> Item:
    item = get_object_or_404(visible(user, model), pk=pk)
    require(user, item, role)
    return item
