from django.urls import reverse
from django.utils import timezone

from tests.webapp.inputs import both_files
from webapp.cases.models import Case
from webapp.uploads.jobs import remove_old_uploads
from webapp.uploads.models import UPLOAD_LIFE, Upload
from webapp.workspaces.models import Role


def test_discarding_removes_the_files(new_case, assert_needs, files_on_disk, committing):
    url = reverse("uploads:discard", args=[new_case.check(**both_files()).page.upload.pk])
    assert_needs(Role.EDITOR, url, {})
    with committing():
        new_case.client.post(url)
    assert not Upload.objects.exists() and not files_on_disk()


def test_old_uploads_go_and_what_came_of_them_stays(new_case, files_on_disk, committing):
    url = new_case.url
    new_case.check(**both_files()).save(method="direct", healthy_until="9")
    kept = files_on_disk()
    new_case.open(url).check(**both_files())
    remove_old_uploads()
    assert Upload.objects.count() == 2

    Upload.objects.update(updated_at=timezone.now() - UPLOAD_LIFE)
    with committing():
        remove_old_uploads()
    assert not Upload.objects.exists() and files_on_disk() == kept and Case.objects.exists()
