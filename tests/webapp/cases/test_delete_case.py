from django.urls import reverse

from webapp.cases.actions import share_case
from webapp.workspaces.models import Role


def test_deleting_removes_the_result_and_the_links_but_not_the_inputs(
    client, client_of, assert_needs, case, editor, files_on_disk, committing
):
    link, before = share_case(case, editor), files_on_disk()
    url = reverse("cases:delete", args=[case.pk])
    assert_needs(Role.EDITOR, url, {})
    with committing():
        client_of(editor).post(url)
    assert [path.name for path in before - files_on_disk()] == [str(case.result_id)]
    assert client.get(link.get_absolute_url()).status_code == 404
