from django.urls import reverse

from webapp.workspaces.actions import change_role, invite
from webapp.workspaces.models import Invitation, Role


def url(user):
    return reverse("workspaces:change-role", args=[user.membership_set.get().pk])


def test_only_owners_change_roles(client_of, assert_needs, owner, viewer):
    assert_needs(Role.OWNER, url(viewer), {"role": "owner"})
    assert client_of(owner).post(url(viewer), {"role": "king"}).status_code == 400
    client_of(owner).post(url(viewer), {"role": "editor"})
    assert viewer.membership_set.get().role == Role.EDITOR


def test_the_last_owner_cannot_step_down(client_of, workspace, owner):
    assert (
        "needs an owner" in client_of(owner).post(url(owner), {"role": "viewer"}, follow=True).text
    )
    assert owner.membership_set.get().is_owner


def test_an_owner_who_steps_down_loses_their_invitations(client_of, workspace, owner, editor):
    change_role(editor.membership_set.get(), Role.OWNER)
    invite(workspace, owner, Role.OWNER)
    client_of(editor).post(url(owner), {"role": "viewer"})
    assert not owner.membership_set.get().can_edit
    assert not Invitation.objects.exists()
