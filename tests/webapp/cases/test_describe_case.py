from django.urls import reverse

from webapp.workspaces.models import Role


def test_editors_change_the_title_and_notes(client_of, assert_needs, queued_case, editor):
    url = reverse("cases:describe", args=[queued_case.pk])
    assert_needs(Role.EDITOR, url, {"title": "Taken"})
    client = client_of(editor)
    assert "A long thought" in client.post(url, {"title": "", "notes": "A long thought"}).text
    page = client.post(url, {"title": "Unit 4", "notes": "Called the plant."}, follow=True).text
    assert "Unit 4" in page and "Called the plant." in page
