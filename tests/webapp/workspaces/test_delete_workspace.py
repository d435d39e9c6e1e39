from django.urls import reverse

from webapp.jobs.models import Job
from webapp.workspaces.models import Role, Workspace


def test_an_owner_deletes_it_by_name_with_all_its_files(
    client_of, assert_needs, workspace, owner, case, files_on_disk, committing
):
    url = reverse("workspaces:delete", args=[workspace.pk])
    assert_needs(Role.OWNER, url, {"name": workspace.name})
    assert "Its name is" in client_of(owner).post(url, {"name": "Control"}).text
    assert files_on_disk()

    with committing():
        client_of(owner).post(url, {"name": workspace.name})
    assert [one.name for one in Workspace.objects.all()] == ["Elsewhere"]
    assert not files_on_disk() and not Job.objects.exists()
