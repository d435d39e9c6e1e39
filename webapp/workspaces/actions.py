from django.db import transaction
from django.http import Http404

from solver.errors import InputError
from webapp.accounts.models import User
from webapp.workspaces.models import Invitation, Membership, Role, Workspace


@transaction.atomic
def create_workspace(user: User, name: str = "My workspace") -> Workspace:
    workspace = Workspace.objects.create(name=name)
    Membership.objects.create(workspace=workspace, user=user, role=Role.OWNER)
    return workspace


def delete_workspace(workspace: Workspace) -> None:
    """Delete it with all that it holds, files included."""
    workspace.delete()


def invite(workspace: Workspace, user: User, role: Role) -> Invitation:
    return Invitation.objects.create(workspace=workspace, created_by=user, role=role)


def revoke_invitation(invitation: Invitation) -> None:
    invitation.delete()


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> Membership:
    """Use the invitation up. Someone who is a member already keeps their role, and the link."""
    if existing := Membership.objects.filter(workspace=invitation.workspace, user=user).first():
        return existing
    deleted, _ = Invitation.objects.valid().filter(pk=invitation.pk).delete()
    if not deleted:
        raise Http404
    return Membership.objects.create(
        workspace=invitation.workspace,
        user=user,
        role=invitation.role,
        created_by=invitation.created_by,
    )


@transaction.atomic
def change_role(member: Membership, role: Role) -> None:
    if role != Role.OWNER:
        _give_up_ownership(member)
    member.role = role
    member.save(update_fields=["role"])


@transaction.atomic
def remove_member(member: Membership) -> None:
    _give_up_ownership(member)
    member.delete()


def _give_up_ownership(member: Membership) -> None:
    owners = Membership.objects.filter(workspace=member.workspace, role=Role.OWNER)
    if list(owners.select_for_update()) == [member]:
        raise InputError(
            "A workspace needs an owner.",
            remedy="Make someone else an owner first, or delete the workspace.",
        )
    # Or they could let themselves back in.
    Invitation.objects.filter(workspace=member.workspace, created_by=member.user).delete()
