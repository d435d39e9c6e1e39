from django.urls import reverse


def url(user):
    return reverse("workspaces:remove-member", args=[user.membership_set.get().pk])


def test_only_owners_remove_others(client_of, network, owner, editor, viewer, outsider):
    assert client_of(outsider).post(url(viewer)).status_code == 404
    assert client_of(editor).post(url(viewer)).status_code == 403
    client_of(owner).post(url(viewer))
    assert client_of(viewer).get(network.get_absolute_url()).status_code == 404


def test_anyone_may_leave_but_the_last_owner(client_of, workspace, owner, viewer):
    client_of(viewer).post(url(viewer))
    assert "needs an owner" in client_of(owner).post(url(owner), follow=True).text
    assert [member.user for member in workspace.membership_set.all()] == [owner]
