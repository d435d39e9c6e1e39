from django.urls import reverse

from webapp.measurements.models import StoredRecord
from webapp.workspaces.models import Role


def test_deleting_removes_its_files_and_leaves_the_networks(
    client_of, assert_needs, record, editor, files_on_disk, committing
):
    url = reverse("measurements:delete", args=[record.pk])
    assert_needs(Role.EDITOR, url, {})
    with committing():
        client_of(editor).post(url)
    version = record.network.current
    assert {path.name for path in files_on_disk()} == {str(version.data_id), str(version.layout_id)}


def test_one_in_use_stays_and_names_its_cases(client_of, record, queued_case, editor):
    response = client_of(editor).post(reverse("measurements:delete", args=[record.pk]))
    assert response.status_code == 409 and queued_case.get_absolute_url() in response.text
    assert StoredRecord.objects.exists()
