import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.workspaces.actions import invite
from webapp.workspaces.models import Invitation, Role


@pytest.fixture
def invitation(workspace, owner):
    return invite(workspace, owner, Role.EDITOR)


def test_only_owners_make_and_see_links(client_of, assert_needs, workspace, owner, editor):
    url = reverse("workspaces:invite", args=[workspace.pk])
    assert_needs(Role.OWNER, url, {"role": "viewer"})
    page = client_of(owner).post(url, {"role": "viewer"}, follow=True)
    token = Invitation.objects.get(role=Role.VIEWER).token
    assert token in page.text
    assert token not in client_of(editor).get(page.request["PATH_INFO"]).text


def test_a_link_lets_one_person_join_when_they_say_so(client_of, invitation, outsider, workspace):
    client, link = client_of(outsider), invitation.get_absolute_url()
    assert "Control room" in client.get(link).text
    assert client.get(workspace.get_absolute_url()).status_code == 404
    assert client.post(link, follow=True).context["membership"].role == Role.EDITOR
    assert client.get(link).status_code == 404


def test_a_member_neither_changes_role_nor_uses_the_link_up(client_of, invitation, viewer):
    client_of(viewer).post(invitation.get_absolute_url())
    assert viewer.membership_set.get().role == Role.VIEWER
    assert Invitation.objects.exists()


def test_an_expired_link_is_dead(client_of, invitation, outsider):
    Invitation.objects.update(expires_at=timezone.now())
    assert client_of(outsider).post(invitation.get_absolute_url()).status_code == 404


def test_a_revoked_link_is_dead(client_of, assert_needs, invitation, owner, outsider):
    url = reverse("workspaces:revoke-invitation", args=[invitation.pk])
    assert_needs(Role.OWNER, url, {})
    client_of(owner).post(url)
    assert client_of(outsider).post(invitation.get_absolute_url()).status_code == 404
